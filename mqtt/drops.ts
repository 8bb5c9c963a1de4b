import type { Clock } from "../core/clock.ts";
import type { Log } from "../core/log.ts";

export type DropReason = "malformed" | "stale" | "retained" | "superseded" | "excess";

/** A flood of bad messages must not become a flood of log lines. */
const QUIET_MS = 60_000;

/** Counts the messages that an agent received and did not act on. */
export class Drops {
  readonly counts: Record<DropReason, number> = { malformed: 0, stale: 0, retained: 0, superseded: 0, excess: 0 };
  readonly #logged_ms = new Map<DropReason, number>();
  readonly #clock: Clock;
  readonly #log: Log;

  constructor(clock: Clock, log: Log) {
    this.#clock = clock;
    this.#log = log;
  }

  count(reason: DropReason, topic: string, cause: string): void {
    this.counts[reason]++;
    const now_ms = this.#clock.now_ms();
    if (now_ms - (this.#logged_ms.get(reason) ?? -Infinity) < QUIET_MS) return;
    this.#logged_ms.set(reason, now_ms);
    this.#log.warn(`dropped ${reason === "excess" ? "an" : "a"} ${reason} message on ${topic.slice(0, 200)}: ${cause}`);
  }
}
