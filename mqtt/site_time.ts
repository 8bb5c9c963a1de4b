import type { Clock } from "../core/clock.ts";

/** How many measurements are kept. The one with the shortest round trip is the most exact. */
const SAMPLES = 8;
/** The calendar clock counts whole milliseconds. A larger gap to the monotonic clock means that it was adjusted. */
const ADJUSTED_MS = 3;

/** The timekeeper's clock, as well as this agent knows it. Until it has been measured, this host's own stands in. */
export class SiteTime {
  readonly #clock: Clock;
  /** Site time less monotonic time. */
  #base_ms: number;
  #samples: { readonly base_ms: number; readonly error_ms: number }[] = [];

  constructor(clock: Clock) {
    this.#clock = clock;
    this.#base_ms = clock.wall_ms() - clock.now_ms();
  }

  /** Milliseconds since 1970. */
  now_ms(): number {
    const now_ms = this.#clock.now_ms();
    if (this.#samples.length === 0) {
      const base_ms = this.#clock.wall_ms() - now_ms;
      if (Math.abs(base_ms - this.#base_ms) > ADJUSTED_MS) this.#base_ms = base_ms;
    }
    return now_ms + this.#base_ms;
  }

  /** How far this host's calendar clock is ahead of site time, and how exactly that is known; once measured. */
  offset(): { offset_ms: number; error_ms: number } | undefined {
    if (this.#samples.length === 0) return undefined;
    const error_ms = Math.min(...this.#samples.map((sample) => sample.error_ms));
    return { offset_ms: this.#clock.wall_ms() - this.now_ms(), error_ms };
  }

  /** Takes in one exchange (Cristian 1989): the timekeeper said `site_ms` between two readings of our clock. */
  measured(asked_ms: number, site_ms: number, answered_ms: number): void {
    const sample = { base_ms: site_ms - (asked_ms + answered_ms) / 2, error_ms: (answered_ms - asked_ms) / 2 };
    // Measurements that cannot both be true mean that a clock was set in between.
    const agreeing = this.#samples.filter(({ base_ms, error_ms }) =>
      Math.abs(base_ms - sample.base_ms) <= error_ms + sample.error_ms
    );
    this.#samples = [...agreeing, sample].slice(-SAMPLES);
    this.#base_ms = this.#samples.reduce((best, next) => next.error_ms <= best.error_ms ? next : best).base_ms;
  }
}
