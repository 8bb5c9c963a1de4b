// The numbers in a payload, for plots. A field is the JSON of the keys that lead to one.
import type { Content } from "./reading.ts";
import { visible } from "./text.ts";

export interface Field {
  readonly field: string;
  /** Such as `tracks[0].x_m`. */
  readonly label: string;
}

type Path = readonly (string | number)[];

const MAX_FIELDS = 2000;
export const MAX_FIELD = 400;
const STAMP_KEYS: readonly unknown[] = ["seq", "t_ms", "epoch", "answers_ms"];

/** Nearest the top first, so that a long list hides no other key, and with the stamp last. */
export function fieldsIn(content: Content): Field[] {
  const paths: Path[] = [];
  const queue: [Path, unknown][] = [[[], rootOf(content)]];
  for (const [path, value] of queue) {
    if (asNumber(value) !== undefined) paths.push(path);
    if (typeof value !== "object" || value === null) continue;
    const keys = isList(value)
      ? ["length", ...Array(Math.min(value.length, MAX_FIELDS)).keys()]
      : Object.keys(value).slice(0, MAX_FIELDS);
    for (const key of keys) if (queue.length < 2 * MAX_FIELDS) queue.push([[...path, key], Reflect.get(value, key)]);
  }
  const isStamp = ([key]: Path): number => Number(STAMP_KEYS.includes(key));
  return paths.slice(0, MAX_FIELDS).sort((a, b) => isStamp(a) - isStamp(b))
    .map((path) => ({ field: JSON.stringify(path), label: labelOf(path) }))
    .filter(({ field }) => field.length <= MAX_FIELD);
}

/** The field with its label, and a function that finds it in a payload. Undefined if it is no field at all. */
export function follow(field: string): Field & { find(content: Content): number | undefined } | undefined {
  let path: unknown;
  try {
    path = JSON.parse(field);
  } catch {
    return undefined;
  }
  if (!Array.isArray(path) || !path.every((key) => typeof key === "string" || typeof key === "number")) {
    return undefined;
  }
  const keys: Path = path;
  const step = (value: unknown, key: string | number): unknown =>
    typeof value === "object" && value !== null ? Reflect.get(value, key) : undefined;
  return { field, label: labelOf(keys), find: (content) => asNumber(keys.reduce(step, rootOf(content))) };
}

function rootOf(content: Content): unknown {
  return "value" in content ? content.value : "text" in content ? content.text : undefined;
}

function isList(value: object): value is ArrayLike<unknown> {
  return Array.isArray(value) || ArrayBuffer.isView(value);
}

/** Sensors also write `"21.5"`, `21,5 °C` and `ON`. */
function asNumber(value: unknown): number | undefined {
  if (typeof value === "boolean") return Number(value);
  if (typeof value === "number") return Number.isFinite(value) ? value : undefined;
  if (typeof value !== "string" || value.length > 40) return undefined;
  if (/^(on|off)$/i.test(value)) return Number(value.length === 2);
  const [, digits] = /^\s*([+-]?\d+(?:[.,]\d+)?)\s*[^\d\s]{0,8}\s*$/.exec(value) ?? [];
  return digits === undefined ? undefined : Number(digits.replace(",", "."));
}

function labelOf(path: Path): string {
  const label = path.map((key) => typeof key === "number" ? `[${key}]` : `.${key}`).join("").replace(/^\./, "");
  return visible(label, 80) || "value";
}
