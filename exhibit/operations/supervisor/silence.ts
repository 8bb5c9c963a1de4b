import { BEAT_MS, QUICK_BEAT_MS } from "./protocol.ts";
import type { Run } from "./subprocess.ts";

/** How often a supervisor looks at each silence. */
export const LOOK_MS = 100;

/**
 * The time since a process was last heard. It is counted in looks and not by the clock, so that a pause of the
 * supervisor is not held against the process. Nor is its wait for a processor: on an overloaded PC, restarts would
 * only add to the load. The system is asked about that wait only once two heartbeats have been missed.
 */
export class Silence {
  /** The whole silence, less the time that the process's main thread has spent in the run queue. */
  unexcused_ms = 0;
  /** The part in which the process was certainly at fault: it was stopped or asleep, or its main thread was running. */
  stalled_ms = 0;
  #whole_ms = 0;
  #starvedBefore_ms: number | undefined;
  #ranBefore_ms: number | undefined;

  /** A process that holds outputs has the quicker heartbeat. */
  look(run: Run, holdsOutputs: boolean): void {
    this.#whole_ms += LOOK_MS;
    const beat_ms = holdsOutputs ? QUICK_BEAT_MS : BEAT_MS;
    if (this.#whole_ms < 2 * beat_ms) {
      this.stalled_ms = this.#whole_ms;
      return;
    }

    const activity = run.activity?.();
    const ran_ms = activity ? activity.ran_ms - (this.#ranBefore_ms ?? activity.ran_ms) : 0;
    this.#ranBefore_ms = activity?.ran_ms;
    if (activity) this.stalled_ms += activity.isBusy ? ran_ms : LOOK_MS;

    if (this.#whole_ms <= 2 * BEAT_MS) return;
    const starved_ms = run.starved_ms();
    this.#starvedBefore_ms ??= starved_ms;
    // Linux counts a wait in the run queue only once it has ended, so nothing can be judged during one.
    const isQueued = activity?.isRunnable && ran_ms === 0;
    if (!isQueued) this.unexcused_ms = this.#whole_ms - (starved_ms - this.#starvedBefore_ms);
  }
}
