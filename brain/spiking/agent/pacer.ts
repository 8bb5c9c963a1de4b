import type { AgentContext } from "../../../mqtt/agent.ts";

/** One period is submitted while the last is being read back. */
const IN_FLIGHT = 2;
/** A network this far behind gives the time up, since racing to make it good would be no more real. */
const GIVE_UP_MS = 1000;
/** The alert ends when no time has been given up for this long. */
const RECOVERED_MS = 10_000;

/** Runs periods of model time as the clock makes them due. */
export class Pacer {
  /** From the end of the last period on the clock to its result. */
  lag_ms = 0;
  /** Time that was given up. */
  lost_ms = 0;
  #due_ms: number;
  #running = 0;
  #gaveUp_ms = -Infinity;

  constructor(
    private readonly context: AgentContext,
    private readonly period_ms: number,
    private readonly run: () => Promise<void>,
  ) {
    this.#due_ms = context.clock.now_ms() + period_ms;
    context.clock.every(period_ms, () => this.#submit());
  }

  #submit(): void {
    const { clock, alerts, signal, fail } = this.context;
    // A timer may fire a little early.
    while (!signal.aborted && this.#running < IN_FLIGHT && this.#due_ms <= clock.now_ms() + this.period_ms / 4) {
      const now_ms = clock.now_ms();
      if (now_ms - this.#due_ms > GIVE_UP_MS) {
        this.lost_ms += now_ms - this.#due_ms;
        this.#due_ms = now_ms;
        this.#gaveUp_ms = now_ms;
        alerts.raise(
          "lagging",
          "The network cannot keep up with the clock, so it answers late. Make it smaller, or give it more cores.",
        );
      } else if (now_ms - this.#gaveUp_ms > RECOVERED_MS && this.lag_ms < GIVE_UP_MS / 4) alerts.clear("lagging");
      const due_ms = this.#due_ms;
      this.#due_ms += this.period_ms;
      this.#running++;
      this.run().then(() => {
        this.#running--;
        this.lag_ms = Math.max(0, clock.now_ms() - due_ms);
        this.#submit();
      }, (error) => signal.aborted || fail(error));
    }
  }
}
