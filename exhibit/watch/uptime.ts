import { z } from "zod";
import { rounded } from "../../core/arithmetic.ts";
import { type UptimeDay, uptimeDay } from "../../mqtt/topics/watch.ts";

const KEPT_DAYS = 366;
/** A calendar clock that has gone back is given this long to be put right, as after a boot, and is then believed. */
const DOUBT_MS = 600_000;

/** When the room is to be open. Before the first change, it is. */
const plan = z.array(z.object({ at_ms: z.number(), open: z.boolean() }));
export type Plan = z.infer<typeof plan>;

export const uptimeState = z.object({ until_ms: z.number(), plan, days: z.array(uptimeDay) });
type State = z.infer<typeof uptimeState>;

export type Condition = "down" | "alerted" | "well";

/** Accounts for every moment once, by day. A moment that nobody watched is down. */
export class UptimeRecord {
  #plan: Plan;
  readonly #days: Map<string, UptimeDay>;
  #until_ms: number;
  #doubted_ms = 0;
  #date = { day: "", start_ms: 0, end_ms: 0 };

  constructor(private readonly time_zone: string, { until_ms, plan, days }: State) {
    this.#plan = plan;
    this.#until_ms = until_ms;
    this.#days = new Map(days.map((day) => [day.day, day]));
  }

  /**
   * Brings the record up to now, of which the last `watched_ms` were seen. Before those the last plan holds, and for
   * how long nobody watched is returned.
   */
  advance(now_ms: number, watched_ms: number, condition: Condition, plan: Plan): number {
    const passed_ms = now_ms - this.#until_ms;
    this.#doubted_ms = passed_ms < 0 ? this.#doubted_ms + watched_ms : 0;
    // A leap of more than the whole record is a clock being set, and would wipe the record out.
    if (this.#doubted_ms > DOUBT_MS || passed_ms > KEPT_DAYS * 86_400_000) this.#until_ms = now_ms - watched_ms;
    const gap_ms = Math.max(0, now_ms - watched_ms - this.#until_ms);
    this.#enter(now_ms - watched_ms, "down");
    this.#plan = plan;
    this.#enter(now_ms, condition);
    return gap_ms;
  }

  save(): State {
    const days = [...this.#days.values()].map(({ day, due_s, working_s, alerted_s }) => (
      { day, due_s: rounded(due_s, 1), working_s: rounded(working_s, 1), alerted_s: rounded(alerted_s, 1) }
    ));
    return { until_ms: this.#until_ms, plan: this.#plan, days };
  }

  #enter(to_ms: number, condition: Condition): void {
    while (this.#until_ms < to_ms) {
      const from_ms = this.#until_ms;
      const day = this.#dayAt(from_ms);
      const change_ms = this.#plan.find(({ at_ms }) => at_ms > from_ms)?.at_ms ?? Infinity;
      this.#until_ms = Math.min(to_ms, change_ms, this.#date.end_ms);
      if (this.#plan.findLast(({ at_ms }) => at_ms <= from_ms)?.open === false) continue;
      const length_s = (this.#until_ms - from_ms) / 1000;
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
