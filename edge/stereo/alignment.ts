import type { Pair } from "./retina.ts";

/** The largest misalignment that is looked for, as a share of the picture's height. */
const MAX_MISALIGNMENT = 0.1;
/** In pairs. A camera that has been knocked is followed after about this many. */
const MEMORY = 300;

/**
 * Finds how much lower things appear in the right picture. It compares how much horizontal edge each row has, which does
 * not depend on how far away things are.
 */
export class Alignment {
  vertical_px = 0;
  readonly #scores: Float64Array;

  constructor(private readonly width: number, private readonly height: number) {
    this.#scores = new Float64Array(2 * Math.ceil(MAX_MISALIGNMENT * height) + 1);
  }

  add(pair: Pair): void {
    const left = this.#edges(pair, 0);
    const right = this.#edges(pair, 1);
    const scores = this.#scores;
    const reach = scores.length >> 1;
    for (let shift = -reach; shift <= reach; shift++) {
      const match = left.reduce((sum, edge, y) => sum + edge * (right[y + shift] ?? 0), 0);
      scores[reach + shift] += match - scores[reach + shift] / MEMORY;
    }
    const best = scores.indexOf(Math.max(...scores));
    if (scores[best] > scores[reach + this.vertical_px]) this.vertical_px = best - reach;
  }

  /** For each row, how much more it has than the row above. */
  #edges(pair: Pair, eye: number): number[] {
    const { width, height } = this;
    const sums = Array.from({ length: height - 1 }, (_, y) => {
      let sum = 0;
      for (let i = (eye * height + y) * width, end = i + width; i < end; i++) {
        sum += Math.abs(pair[i + width] - pair[i]);
      }
      return sum;
    });
    return sums.slice(1).map((sum, y) => sum - sums[y]);
  }
}
