import { clamp } from "../../core/arithmetic.ts";

/** How far from its expected place the artefact of a pulse after a pause is looked for, and that of any other. */
const REACH_S = { lone: 0.06, usual: 0.001 };
const KEPT_S = 1;
/** An artefact is a step of this many thresholds, which a spike is not. */
const STEP = 4;
/** The share of each error that is corrected. */
const GAIN = 0.2;

/**
 * Finds how much later than the clocks say a pulse shows in the recording, from the artefacts themselves. The arrivals
 * cannot tell that, since each device has a least delay of its own.
 */
export class Lag {
  /** The lag, in samples. */
  samples: number;
  /** Whether an artefact has been found. */
  isLocked = false;
  /** The larger of the electrodes' steps to each sample, in their thresholds. */
  readonly #steps: Float32Array;
  readonly #last = [0, 0];
  readonly #pulses: { at: number; isLone: boolean }[] = [];
  #latestPulse = -Infinity;
  #count = 0;
  #doubt = Infinity;

  constructor(private readonly rate_hz: number, known_s = 0) {
    this.#steps = new Float32Array(Math.ceil(KEPT_S * rate_hz));
    this.samples = known_s * rate_hz;
  }

  /** `at` is the sample that the clocks give. */
  pulse(at: number): void {
    this.#pulses.push({ at, isLone: at - this.#latestPulse > 2 * REACH_S.lone * this.rate_hz });
    this.#latestPulse = at;
  }

  push(raw: readonly Float32Array[], thresholds: readonly number[]): void {
    const steps = this.#steps;
    const last = this.#last;
    const [left, right] = raw;
    for (let i = 0; i < left.length; i++) {
      const step = Math.max(Math.abs(left[i] - last[0]) / thresholds[0], Math.abs(right[i] - last[1]) / thresholds[1]);
      steps[this.#count++ % steps.length] = step;
      last[0] = left[i];
      last[1] = right[i];
    }
    while (this.#pulses[0]?.at + this.samples + REACH_S.lone * this.rate_hz < this.#count) {
      const { at, isLone } = this.#pulses.shift()!;
      if (isLone) this.#acquire(this.#onset(at + this.samples, REACH_S.lone) - at);
      else if (this.isLocked) {
        this.samples += GAIN * (this.#onset(at + this.samples, REACH_S.usual) - at - this.samples || 0);
      }
    }
  }

  /** In a train, the wrong pulse's artefact would fit as well as the right one. A large change must be seen twice. */
  #acquire(found: number): void {
    if (Number.isNaN(found)) return;
    const isNear = (lag: number): boolean => Math.abs(found - lag) <= REACH_S.usual * this.rate_hz;
    if (!this.isLocked || isNear(this.samples) || isNear(this.#doubt)) {
      this.samples = found;
      this.isLocked = true;
    }
    this.#doubt = found;
  }

  /** The first step there that is a fair share of the largest, or NaN. The pulse began in the sample before it. */
  #onset(around: number, reach_s: number): number {
    const steps = this.#steps;
    const reach = reach_s * this.rate_hz;
    const first = clamp(Math.floor(around - reach), Math.max(1, this.#count - steps.length), Infinity);
    let largest = 0;
    for (let at = first; at <= around + reach; at++) largest = Math.max(largest, steps[at % steps.length]);
    for (let at = first; largest > STEP && at <= around + reach; at++) {
      if (steps[at % steps.length] > largest / 4) return at - 0.5;
    }
    return NaN;
  }
}
