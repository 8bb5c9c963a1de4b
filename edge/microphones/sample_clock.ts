/** How fast two clocks may drift apart. */
const DRIFT = 1e-3;
/** Audio that is late by `least_s` or more all through `for_s`, of both the clock and the audio, has lost samples. */
const LOSS = { least_s: 0.02, for_s: 0.5 };
/** A block that comes this late shows that some process on its way is being held up. */
const LATE_S = 0.08;

/**
 * Tells when an input's samples were taken, from when they arrive. Blocks are often late and never early, so the earliest
 * tells the time. A card that overruns loses samples, which makes every later block seem late by their length.
 */
export class SampleClock {
  /** The time of the input's first sample, had none been lost. It is infinite until a block has come. */
  start_s = Infinity;
  /** When a block last came late. */
  late_s = -Infinity;
  #taken_s = 0;
  /** The run of late blocks that ends with the newest: when it began, and the earliest start that any of them implies. */
  #run: { readonly arrived_s: number; readonly taken_s: number; start_s: number } | undefined;

  /** Takes note of a block. One from a file has no time of arrival. */
  count(length_s: number, arrived_s: number | undefined): void {
    this.#taken_s += length_s;
    if (arrived_s === undefined) {
      this.start_s = 0;
      return;
    }
    const implied_s = arrived_s - this.#taken_s;
    this.start_s = Math.min(this.start_s + DRIFT * length_s, implied_s);
    const lateness_s = implied_s - this.start_s;
    if (lateness_s >= LATE_S) this.late_s = arrived_s;
    if (lateness_s < LOSS.least_s) {
      this.#run = undefined;
      return;
    }
    this.#run ??= { arrived_s, taken_s: this.#taken_s, start_s: implied_s };
    const run = this.#run;
    run.start_s = Math.min(run.start_s, implied_s);
    if (arrived_s - run.arrived_s < LOSS.for_s || this.#taken_s - run.taken_s < LOSS.for_s) return;
    this.start_s = run.start_s;
    this.#run = undefined;
  }
}
