import type { Pair } from "../../core/plane_transform.ts";

/** What a tracker has said, whatever its format. Keys are its own names for people, and places are in its own units. */
export interface Reports {
  place(key: string, place: Pair): void;
  gone(key: string): void;
  /** Of those whose keys start with the prefix, these are still there, and all others have gone. */
  only(prefix: string, keys: ReadonlySet<string>): void;
  /** Something that it sent could not be used. */
  dropped(cause: string): void;
}

/** Longer than any id of a tracker's, which may be a UUID. */
const MAX_ID_LENGTH = 100;

/** A tracker's id as text, unless it is neither a number nor a short text. */
export function idOf(value: unknown): string | undefined {
  const isId = Number.isFinite(value) || (typeof value === "string" && value.length <= MAX_ID_LENGTH);
  return isId ? String(value) : undefined;
}

/** Reports a place, or drops it if its id or its numbers are not sound. */
export function reportPlace(reports: Reports, prefix: string, id: unknown, x: unknown, y: unknown): void {
  const name = idOf(id);
  if (name === undefined) return reports.dropped("a position has no id");
  if (!Number.isFinite(x) || !Number.isFinite(y)) return reports.dropped("a position is not two finite numbers");
  reports.place(prefix + name, [x as number, y as number]);
}
