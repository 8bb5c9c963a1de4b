// Calendar clocks leap: a flat battery, a wrong time server, a typing mistake. Nothing may be deleted on the word of one
// that has, so ages are counted in steady time, which a leap does not move. It is kept as a list of stretches, in each
// of which the calendar clock ran on without a break.
import { z } from "zod";

const HOUR_MS = 3_600_000;
const DAY_MS = 24 * HOUR_MS;

/** A clock that is earlier than this has not been set. */
export const EARLIEST_MS: number = Date.UTC(2002, 0);
/** A larger jump is a leap, and never counts as time that has passed. A smaller one may be a PC that was off. */
export const LEAP_MS: number = 7 * DAY_MS;
/** A smaller jump counts at once. A larger one begins a new stretch. */
const BREAK_MS = HOUR_MS;
/** A new stretch that is no leap counts once it has lasted this long, so that a time server can first put it right. */
const PROBATION_MS = 600_000;
/** A leap is no longer news once the clock has kept to it for this long. */
const ESTABLISHED_MS = DAY_MS;
/** A clock that has gone back this far has lost its battery, and starts from a date that its maker chose. */
const RESET_MS = 366 * DAY_MS;
const MAX_STRETCHES = 30;

const stretch = z.object({
  from_ms: z.number(),
  to_ms: z.number(),
  /** Calendar time less steady time. */
  offset_ms: z.number(),
});
type Stretch = z.infer<typeof stretch>;

export const clockRecord = z.object({
  /** When the record began, in steady time. */
  began_ms: z.number(),
  /** The latest reading of the calendar clock. */
  read_ms: z.number(),
  /** In the order in which they were last the current one. */
  stretches: z.array(stretch).min(1),
});
export type ClockRecord = z.infer<typeof clockRecord>;

/** From a calendar time up to, and not including, another. */
export type TimeRange = readonly [from_ms: number, to_ms: number];

/** What a calendar clock has read, from which the true age of anything that it has dated follows. */
export class ClockHistory {
  #began_ms: number;
  #read_ms: number;
  #stretches: Stretch[];
  #jumps = 0;

  constructor({ began_ms, read_ms, stretches }: ClockRecord) {
    this.#began_ms = began_ms;
    this.#read_ms = read_ms;
    this.#stretches = structuredClone(stretches);
  }

  /** Where no record has been kept, the dates of what is stored say what the clock has read. */
  static inferred(dates_ms: readonly number[], wall_ms: number): ClockHistory {
    const plausible = dates_ms.filter((date_ms) => date_ms >= EARLIEST_MS).sort((a, b) => a - b);
    const past = plausible.filter((date_ms) => date_ms <= wall_ms + BREAK_MS);
    const [first_ms = wall_ms, ...later] = past.length > 0 ? past : plausible;
    const history = new ClockHistory({ began_ms: 0, read_ms: first_ms, stretches: [] });
    history.#begin(first_ms, 0);
    for (const date_ms of later) {
      const gap_ms = date_ms - history.#read_ms;
      history.observe(date_ms, gap_ms <= LEAP_MS ? gap_ms : 0);
    }
    history.#began_ms = history.#steady_ms;
    return history;
  }

  /** Takes in a reading of the calendar clock, of which `ran_ms` are known to have passed since the last. */
  observe(wall_ms: number, ran_ms: number): void {
    const current = this.#current;
    const jump_ms = wall_ms - this.#read_ms - ran_ms;
    this.#read_ms = wall_ms;
    if (Math.abs(jump_ms) > BREAK_MS) return this.#begin(wall_ms, Math.round(current.offset_ms + jump_ms));
    const home = this.#home;
    current.from_ms = Math.min(current.from_ms, wall_ms);
    current.to_ms = Math.max(current.to_ms, wall_ms);
    if (home === current || lengthOf(current) < PROBATION_MS) return;
    home.from_ms = Math.min(home.from_ms, current.from_ms);
    home.to_ms = Math.max(home.to_ms, current.to_ms);
    this.#stretches = [...this.#stretches.filter((other) => other !== home && other !== current), home];
  }

  /** How long ago the clock read this. Where that is in doubt, it is the shortest time that it can be. */
  age_ms(date_ms: number): number {
    // The record may not have been saved up to the very end of a stretch.
    const fitting = this.#stretches.filter(({ from_ms, to_ms }) => from_ms <= date_ms && date_ms < to_ms + BREAK_MS);
    if (fitting.length === 0) return this.#steady_ms - this.#began_ms;
    return this.#steady_ms - date_ms + Math.min(...fitting.map(({ offset_ms }) => offset_ms));
  }

  /** All the dates whose age is over this. */
  olderThan(age_ms: number): TimeRange[] {
    const inner = this.#stretches.flatMap((
      { from_ms, to_ms, offset_ms },
    ) => [from_ms, to_ms + BREAK_MS, this.#steady_ms - age_ms + offset_ms]);
    const edges = [...new Set([Number.MIN_SAFE_INTEGER, ...inner, Number.MAX_SAFE_INTEGER])].sort((a, b) => a - b);
    return edges.slice(1)
      .map((to_ms, i): TimeRange => [edges[i], to_ms])
      .filter(([from_ms, to_ms]) => this.age_ms((from_ms + to_ms) / 2) > age_ms);
  }

  /** How many jumps of over an hour it has seen, since it was made or loaded. */
  get jumps(): number {
    return this.#jumps;
  }

  /** The sum of the leaps that part the clock from steady time. Smaller jumps are not in it. */
  get leaps_ms(): number {
    return this.#home.offset_ms;
  }

  /** How far the clock is from the last that was established, while that is a leap and news. */
  get recentLeap_ms(): number | undefined {
    const established = this.#stretches.findLast(isEstablished);
    return established && !isEstablished(this.#home) ? this.#home.offset_ms - established.offset_ms : undefined;
  }

  /** Whether the clock cannot be right: it has not been set, or it is a year behind all that is known. */
  get isBehind(): boolean {
    const known = this.#stretches.filter((other) => other !== this.#home && isEstablished(other));
    const isEarlier = known.length > 0 && known.every(({ to_ms }) => this.#read_ms < to_ms - RESET_MS);
    return this.#read_ms < EARLIEST_MS || isEarlier;
  }

  /** A person says that the clock is right, so every earlier reading that disagrees with it is forgotten. */
  confirm(): void {
    const { offset_ms } = this.#home;
    this.#stretches = [];
    this.#begin(this.#read_ms, offset_ms);
  }

  save(): ClockRecord {
    return { began_ms: this.#began_ms, read_ms: this.#read_ms, stretches: structuredClone(this.#stretches) };
  }

  get #current(): Stretch {
    return this.#stretches.at(-1)!;
  }

  get #steady_ms(): number {
    return this.#read_ms - this.#current.offset_ms;
  }

  /** The stretch that the current one is to join when its probation ends, or else the current one itself. */
  get #home(): Stretch {
    const current = this.#current;
    if (lengthOf(current) >= PROBATION_MS || current.to_ms < EARLIEST_MS) return current;
    const isNear = (other: Stretch): boolean => Math.abs(other.offset_ms - current.offset_ms) <= LEAP_MS;
    return this.#stretches.findLast((other) => lengthOf(other) >= PROBATION_MS && isNear(other)) ?? current;
  }

  /** The first clock that has been set is believed, and so is all that was dated before it. */
  #begin(wall_ms: number, offset_ms: number): void {
    this.#jumps++;
    const isFirst = wall_ms >= EARLIEST_MS && !this.#stretches.some(isEstablished);
    this.#stretches.push({ from_ms: isFirst ? EARLIEST_MS - ESTABLISHED_MS : wall_ms, to_ms: wall_ms, offset_ms });
    if (this.#stretches.length <= MAX_STRETCHES) return;
    const brief = this.#stretches.slice(0, -1).findIndex((other) => !isEstablished(other));
    this.#stretches.splice(Math.max(0, brief), 1);
  }
}

function lengthOf({ from_ms, to_ms }: Stretch): number {
  return to_ms - from_ms;
}

function isEstablished(stretch: Stretch): boolean {
  return stretch.to_ms >= EARLIEST_MS && lengthOf(stretch) >= ESTABLISHED_MS;
}

/** Such as `360 days ahead`. */
export function describeLeap(leap_ms: number): string {
  return `${Math.round(Math.abs(leap_ms) / DAY_MS)} days ${leap_ms > 0 ? "ahead" : "back"}`;
}
