import { z } from "zod";
import { clockRecord, LEAP_MS } from "../../../core/clock_history.ts";
import type { Format } from "../../../core/store.ts";
import { type Calendar, joined, type Span } from "./calendar.ts";

const instant = z.number().min(0).max(8e15);
const operated = z.object({
  override: z.object({ to: z.enum(["open", "closed"]), since_ms: instant, until_ms: instant }).optional(),
  /** When an opening was ended by other means than the calendar. The house lights come on then too. */
  ended_ms: z.number().optional(),
});

/** What an operator has done. */
export type Operated = z.infer<typeof operated>;

const stored = operated.extend({
  /** What site time has ever read, by which a clock that has lost its battery is known. */
  clock: clockRecord.optional(),
  /** What it has read since the last command. It is in this file so that no power cut can part it from the override. */
  since_command: clockRecord.optional(),
  /** The ids of the latest commands, by which a brain and its standby tell which has heard the last. */
  commands: z.array(z.string()).optional(),
});
export type StoredOverride = z.infer<typeof stored>;

export const OVERRIDE_FORMAT: Format<StoredOverride> = {
  name: "override",
  version: 1,
  isIrreplaceable: true,
  schema: stored,
};

/** How far a clock can have been set back since the room was opened by hand, and that still hold. */
const SET_BACK_MS = 2 * 3_600_000;

/**
 * Less an override whose time is up. It is the same object if there is none. A closure is remembered for a while
 * longer, so that it holds again if it was a wrong clock that ended it.
 */
export function lapsed(operated: Operated, now_ms: number): Operated {
  const { override } = operated;
  if (override === undefined || now_ms < override.until_ms) return operated;
  if (override.to === "open") return { ended_ms: override.until_ms };
  return now_ms > override.until_ms + LEAP_MS ? { ended_ms: operated.ended_ms } : operated;
}

/** For a step of the clock that it was timed by, so that it still lasts as long as was asked. */
export function shifted({ override, ended_ms }: Operated, step_ms: number): Operated {
  const moved = (at_ms: number): number => Math.max(0, Math.round(at_ms + step_ms));
  return {
    ended_ms: ended_ms && moved(ended_ms),
    override: override && { to: override.to, since_ms: moved(override.since_ms), until_ms: moved(override.until_ms) },
  };
}

/** An opening from the future was timed by a clock that was wrong, or is read by one, and might last for days. */
export function holding({ override }: Operated, now_ms: number): Operated["override"] {
  if (override === undefined || now_ms >= override.until_ms) return undefined;
  return override.to === "closed" || now_ms >= override.since_ms - SET_BACK_MS ? override : undefined;
}

/** The calendar's openings, if it can be followed, as the operator has changed them. */
export function openings(calendar: Calendar | undefined, operated: Operated, now_ms: number): Span[] {
  const override = holding(operated, now_ms);
  let spans = calendar?.around(override?.until_ms ?? now_ms) ?? [];
  if (override?.to === "open") spans = [{ from_ms: -Infinity, to_ms: override.until_ms }, ...spans];
  if (override?.to === "closed") {
    spans = spans.filter(({ to_ms }) => to_ms > override.until_ms)
      .map(({ from_ms, to_ms }) => ({ from_ms: Math.max(from_ms, override.until_ms), to_ms }));
  }
  const { ended_ms = Infinity } = operated;
  return joined(ended_ms <= now_ms ? [{ from_ms: ended_ms, to_ms: ended_ms }, ...spans] : spans);
}
