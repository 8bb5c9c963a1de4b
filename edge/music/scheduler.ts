import type { Cancel, Clock } from "../../core/clock.ts";

/** Runs tasks in the order of their times, which separate timers do not promise when they are under 1 ms apart. */
export class Scheduler {
  /** Latest first. */
  readonly #entries: { readonly due_ms: number; readonly task: () => void }[] = [];
  #cancel: Cancel = () => {};
  #isRunning = false;

  constructor(private readonly clock: Clock) {}

  get length(): number {
    return this.#entries.length;
  }

  at(due_ms: number, task: () => void): void {
    const place = this.#entries.findLastIndex((entry) => entry.due_ms > due_ms) + 1;
    this.#entries.splice(place, 0, { due_ms, task });
    if (place === this.#entries.length - 1 && !this.#isRunning) this.#arm();
  }

  #arm(): void {
    this.#cancel();
    const next = this.#entries.at(-1);
    if (next === undefined) return;
    this.#cancel = this.clock.after(next.due_ms - this.clock.now_ms(), () => {
      const until_ms = Math.max(next.due_ms, this.clock.now_ms());
      this.#isRunning = true;
      while ((this.#entries.at(-1)?.due_ms ?? Infinity) <= until_ms) this.#entries.pop()!.task();
      this.#isRunning = false;
      this.#arm();
    });
  }
}
