import { nextTick } from "node:process";
import { setImmediate } from "node:timers/promises";
import { type Cancel, Clock } from "./clock.ts";

interface Timer {
  readonly due_ms: number;
  task: (() => void) | undefined;
}

/** A fixed morning, so that a rehearsal does not depend on when it is run: the first day of Ada at Expo.02. */
export const DEFAULT_START_MS: number = Date.UTC(2002, 4, 15, 8);

/** A turn of the event loop lets signals and sockets in. It costs more than most instants, so only one in so many has it. */
const INSTANTS_PER_TURN = 32;

/**
 * A clock that jumps from one timer to the next. Timers due together run in the order in which they were set. It counts
 * whole nanoseconds, as a recording does, so that a replay meets the very same instants.
 */
export class VirtualClock extends Clock {
  readonly #start_ms: number;
  #now_ms = 0;
  /** Latest first. Most new timers are due soon, so they go in near the end. */
  readonly #timers: Timer[] = [];
  readonly #work = new Set<Promise<unknown>>();

  constructor({ start_ms = DEFAULT_START_MS }: { start_ms?: number } = {}) {
    super();
    this.#start_ms = start_ms;
  }

  now_ms(): number {
    return this.#now_ms;
  }

  wall_ms(): number {
    return this.#start_ms + this.#now_ms;
  }

  after(delay_ms: number, task: () => void): Cancel {
    const timer: Timer = { due_ms: this.#later(delay_ms), task };
    const timers = this.#timers;
    let place = timers.length;
    for (; place > 0 && timers[place - 1].due_ms <= timer.due_ms; place--) timers[place] = timers[place - 1];
    timers[place] = timer;
    return () => timer.task = undefined;
  }

  waitFor<T>(work: Promise<T>): Promise<T> {
    const done = (): boolean => this.#work.delete(settled);
    const settled: Promise<unknown> = work.then(done, done);
    this.#work.add(settled);
    return work;
  }

  /** Runs everything that falls due within the duration, its end included. */
  async advance(duration_ms: number): Promise<void> {
    const end_ms = this.#later(duration_ms);
    for (let instants = 0;; instants++) {
      // Promises that the last timers resolved must run on at this instant, before time moves. This loop runs as a
      // microtask, so its next tick comes only when no other microtask is left.
      await (instants % INSTANTS_PER_TURN === 0 ? setImmediate() : new Promise((resolve) => nextTick(resolve)));
      if (this.#work.size > 0) {
        await Promise.all(this.#work);
        continue;
      }
      const next = this.#timers.at(-1);
      if (next === undefined || next.due_ms > end_ms) break;
      this.#now_ms = next.due_ms;
      while (this.#timers.at(-1)?.due_ms === this.#now_ms) this.#timers.pop()?.task?.();
    }
    this.#now_ms = end_ms;
  }

  /** Any delay at all moves time on, or whoever waits for the rest of one would wait for ever. */
  #later(delay_ms: number): number {
    if (!(delay_ms > 0)) return this.#now_ms;
    return (Math.round(1e6 * this.#now_ms) + Math.max(1, Math.round(1e6 * delay_ms))) / 1e6;
  }
}
