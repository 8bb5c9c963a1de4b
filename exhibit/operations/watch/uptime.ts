import { z } from "zod";
import { rounded } from "../../../core/arithmetic.ts";
import { EARLIEST_MS, LEAP_MS } from "../../../core/clock_history.ts";
import { type UptimeDay, uptimeDay } from "../../../mqtt/topics/watch.ts";

const KEPT_DAYS = 366;
const DAY_MS = 86_400_000;
/** A calendar clock that has gone back is given this long to be put right, as after a boot, and is then believed. */
const DOUBT_MS = 600_000;
/**
 * A leap up to this long counts as down once the clock has kept to it for a day of watching. A longer one is a closed
 * season or a wrong clock, and is left out, since it would push out what was watched.
 */
const MAX_GAP_MS = 31 * DAY_MS;

/** When the room is to be open. Before the first change, it is. */
const plan = z.array(z.object({ at_ms: z.number(), open: z.boolean() }));
export type Plan = z.infer<typeof plan>;

const gap = z.object({ from_ms: z.number(), to_ms: z.number(), plan, watched_ms: z.number() });
type Gap = z.infer<typeof gap>;

export const uptimeState = z.object({
  until_ms: z.number(),
  plan,
  days: z.array(uptimeDay),
  /** Those that do not count yet. */
  gaps: z.array(gap).optional(),
  /** How far the record had come when the clock went back. */
  reached_ms: z.number().optional(),
});
type State = z.infer<typeof uptimeState>;

export type Condition = "down" | "alerted" | "well";

/** Accounts for every moment once, by day. A moment that nobody watched is down. */
export class UptimeRecord {
  #plan: Plan;
  readonly #days: Map<string, UptimeDay>;
  #until_ms: number;
  #gaps: Gap[];
  #reached_ms: number | undefined;
  #doubted_ms = 0;
  #date = { day: "", start_ms: 0, end_ms: 0 };

  constructor(private readonly time_zone: string, { until_ms, plan, days, gaps = [], reached_ms }: State) {
    this.#plan = plan;
    this.#until_ms = until_ms;
    this.#gaps = gaps;
    this.#reached_ms = reached_ms;
    this.#days = new Map(days.map((day) => [day.day, day]));
  }

  /**
   * Brings the record up to now, of which the last `watched_ms` were seen. Before those the last plan holds, and for
   * how long nobody watched is returned.
   */
  advance(now_ms: number, watched_ms: number, condition: Condition, plan: Plan): number {
    const seen_ms = now_ms - watched_ms;
    this.#doubted_ms = now_ms < this.#until_ms ? this.#doubted_ms + watched_ms : 0;
    this.#gaps = this.#gaps.filter(({ to_ms }) => to_ms <= now_ms || now_ms < EARLIEST_MS);
    if (this.#doubted_ms > DOUBT_MS) {
      this.#reached_ms ??= this.#until_ms;
      this.#until_ms = seen_ms;
    }
    // A clock that was put back and is now put right has skipped only days that are in the record already.
    if (this.#reached_ms !== undefined && this.#reached_ms <= seen_ms) {
      this.#until_ms = Math.max(this.#until_ms, this.#reached_ms);
      this.#reached_ms = undefined;
    }
    const gap_ms = Math.max(0, seen_ms - this.#until_ms);
    if (gap_ms <= LEAP_MS) this.#enter(this.#until_ms, seen_ms, "down", this.#plan);
    else if (gap_ms <= MAX_GAP_MS) {
      this.#gaps.push({ from_ms: this.#until_ms, to_ms: seen_ms, plan: this.#plan, watched_ms: 0 });
    }
    this.#plan = plan;
    this.#enter(Math.max(this.#until_ms, seen_ms), now_ms, condition, plan);
    this.#until_ms = Math.max(this.#until_ms, now_ms);
    this.#settleGaps(watched_ms);
    return gap_ms;
  }

  /** Leaves the time up to an instant out of the record, if that is more than a takeover can take. */
  skipLongGap(to_ms: number): void {
    if (to_ms - this.#until_ms > DOUBT_MS) this.#until_ms = to_ms;
  }

  save(): State {
    const days = [...this.#days.values()].map(({ day, due_s, working_s, alerted_s }) => (
      { day, due_s: rounded(due_s, 1), working_s: rounded(working_s, 1), alerted_s: rounded(alerted_s, 1) }
    ));
    days.sort((a, b) => a.day.localeCompare(b.day));
    return { until_ms: this.#until_ms, plan: this.#plan, days, gaps: this.#gaps, reached_ms: this.#reached_ms };
  }

  #settleGaps(watched_ms: number): void {
    for (const gap of this.#gaps) {
      gap.watched_ms += watched_ms;
      if (gap.watched_ms >= DAY_MS) this.#enter(gap.from_ms, gap.to_ms, "down", gap.plan);
    }
    this.#gaps = this.#gaps.filter((gap) => gap.watched_ms < DAY_MS);
  }

  #enter(start_ms: number, end_ms: number, condition: Condition, plan: Plan): void {
    if (start_ms < EARLIEST_MS) return;
    for (let to_ms = start_ms; to_ms < end_ms;) {
      const from_ms = to_ms;
      const day = this.#dayAt(from_ms);
      const change_ms = plan.find(({ at_ms }) => at_ms > from_ms)?.at_ms ?? Infinity;
      to_ms = Math.min(end_ms, change_ms, this.#date.end_ms);
      if (plan.findLast(({ at_ms }) => at_ms <= from_ms)?.open === false) continue;
      const length_s = (to_ms - from_ms) / 1000;
      day.due_s += length_s;
      if (condition !== "down") day.working_s += length_s;
      if (condition === "alerted") day.alerted_s += length_s;
    }
  }

  #dayAt(t_ms: number): UptimeDay {
    if (t_ms < this.#date.start_ms || t_ms >= this.#date.end_ms) {
      const date = Temporal.Instant.fromEpochMilliseconds(Math.floor(t_ms)).toZonedDateTimeISO(this.time_zone)
        .toPlainDate();
      const [start_ms, end_ms] = [date, date.add({ days: 1 })].map((it) =>
        it.toZonedDateTime(this.time_zone).epochMilliseconds
      );
      this.#date = { day: date.toString(), start_ms, end_ms };
    }
    const { day } = this.#date;
    if (!this.#days.has(day)) this.#days.set(day, { day, due_s: 0, working_s: 0, alerted_s: 0 });
    if (this.#days.size > KEPT_DAYS) this.#days.delete(this.#days.keys().next().value!);
    return this.#days.get(day)!;
  }
}
