// Gathers samples into whole turns. A turn is cut behind the scanner, where a wall is likelier than a leg.
import { MAX_BEAMS } from "../../mqtt/topics/scanners.ts";
import type { Sample, Scan } from "./scan.ts";

export interface Turn extends Scan {
  /** When its last sample was taken. */
  readonly end_ms: number;
}

/** Fewer samples are the end of a turn that began before the link opened, or are garbage. */
const LEAST_SAMPLES = 90;
const DURATION_MS = { first: 100, least: 20, most: 500 };
/** Each turn moves the estimate of a turn's duration by this share, since bytes come in bursts. */
const SMOOTHING = 0.2;

export class Turns {
  #angles_deg: number[] = [];
  #ranges_m: number[] = [];
  /** The turn is in its last half, so its end can be told from its beginning, even if angles jitter. */
  #isEnding = false;
  #isWhole = false;
  #cut_ms = -Infinity;
  #duration_ms = DURATION_MS.first;

  constructor(private readonly isUpsideDown: boolean) {}

  /** Takes samples whose last came at this time, and gives the turns that they complete. */
  take(samples: readonly Sample[], now_ms: number): Turn[] {
    const turns: Turn[] = [];
    for (const [i, { clockwise_deg, range_m }] of samples.entries()) {
      if (clockwise_deg > 45 && clockwise_deg < 135) this.#isEnding = true;
      if ((this.#isEnding && clockwise_deg >= 180 && clockwise_deg < 315) || this.#ranges_m.length === MAX_BEAMS) {
        const turn = this.#cut(now_ms, samples.length - i);
        if (turn) turns.push(turn);
      }
      const signed_deg = clockwise_deg >= 180 ? clockwise_deg - 360 : clockwise_deg;
      this.#angles_deg.push(this.isUpsideDown ? signed_deg : -signed_deg);
      this.#ranges_m.push(range_m);
    }
    return turns;
  }

  #cut(now_ms: number, samplesSince: number): Turn | undefined {
    const angles_deg = this.#angles_deg;
    const ranges_m = this.#ranges_m;
    const isGood = this.#isWhole && ranges_m.length >= LEAST_SAMPLES && ranges_m.length < MAX_BEAMS;
    const end_ms = now_ms - (isGood ? this.#duration_ms * samplesSince / ranges_m.length : 0);
    const took_ms = end_ms - this.#cut_ms;
    if (took_ms > DURATION_MS.least && took_ms < DURATION_MS.most) {
      this.#duration_ms += SMOOTHING * (took_ms - this.#duration_ms);
    }
    this.#cut_ms = end_ms;
    this.#angles_deg = [];
    this.#ranges_m = [];
    this.#isEnding = false;
    this.#isWhole = true;
    return isGood ? { angles_deg, ranges_m, duration_ms: this.#duration_ms, end_ms } : undefined;
  }
}
