import { dotProduct } from "../../../core/signal/dot_product.ts";
import { SHAPE_SIZE } from "./shapes.ts";

/** The shapes of one recording of a sound, end to end. */
export type Take = Float32Array;

/** A sound that has been taught. */
export interface Lesson {
  readonly name: string;
  readonly takes: readonly Take[];
  /** A stretch that is nearer to the takes than this is the sound. */
  readonly limit: number;
}

/** The best match of a take that ends now. Dynamic time warping lets it be half or twice as fast (Itakura 1975). */
export class Warp {
  /** The mean, over the take, of 1 less the cosine between its shape and the one that was heard. */
  distance = Infinity;
  /** How many steps the match spans. */
  span = 0;
  /** For the last three steps, oldest first: the cost of reaching each of the take's shapes, and when that began. */
  readonly #columns: { costs: Float32Array; spans: Uint16Array }[];

  constructor(private readonly take: Take) {
    const length = take.length / SHAPE_SIZE;
    this.#columns = [0, 1, 2].map(() => ({
      costs: new Float32Array(length).fill(Infinity),
      spans: new Uint16Array(length),
    }));
  }

  step(shape: Float32Array): void {
    const { take } = this;
    this.#columns.push(this.#columns.shift()!);
    const [earlier, last, { costs, spans }] = this.#columns;
    for (let j = 0, before = 0; j < costs.length; j++) {
      const own = 1 - dotProduct(take, j * SHAPE_SIZE, shape, 0, SHAPE_SIZE);
      let cost = j === 0 ? 0 : last.costs[j - 1];
      let span = j === 0 ? 1 : last.spans[j - 1] + 1;
      if (j > 0 && earlier.costs[j - 1] + OFF_PACE < cost) {
        cost = earlier.costs[j - 1] + OFF_PACE;
        span = earlier.spans[j - 1] + 2;
      }
      if (j > 1 && last.costs[j - 2] + before + OFF_PACE < cost) {
        cost = last.costs[j - 2] + before + OFF_PACE;
        span = last.spans[j - 2] + 1;
      }
      costs[j] = cost + own;
      spans[j] = span;
      before = own;
    }
    this.distance = costs[costs.length - 1] / costs.length;
    this.span = spans[spans.length - 1];
  }
}

/** The cost of a step at another pace than the take's. */
const OFF_PACE = 0.05;
/** Takes end at slightly different moments, so each one's best is held for this many steps. */
const HELD_STEPS = 8;
/** A match is announced once no better one has come for this many steps. */
const PATIENCE_STEPS = 10;

/** The mean of the least two, so that one odd take cannot decide. */
export function nearness(distances: readonly number[]): number {
  const [first, second = first] = distances.toSorted((a, b) => a - b);
  return (first + second) / 2;
}

export interface Match {
  readonly distance: number;
  /** In steps before now. */
  readonly began: number;
  readonly ended: number;
}

/** Listens for one lesson. */
export class Spotter {
  readonly #takes: { warp: Warp; recent: Float32Array }[];
  #best: { distance: number; began: number; ended: number } | undefined;
  #now = 0;
  #lastEnd = -Infinity;

  constructor(readonly lesson: Lesson) {
    this.#takes = lesson.takes.map((take) => ({
      warp: new Warp(take),
      recent: new Float32Array(HELD_STEPS).fill(Infinity),
    }));
  }

  step(shape: Float32Array): Match | undefined {
    const now = ++this.#now;
    let nearest = this.#takes[0].warp;
    const distance = nearness(this.#takes.map(({ warp, recent }) => {
      warp.step(shape);
      if (warp.distance < nearest.distance) nearest = warp;
      recent[now % HELD_STEPS] = warp.distance;
      let least = Infinity;
      for (let i = 0; i < HELD_STEPS; i++) least = Math.min(least, recent[i]);
      return least;
    }));
    const began = now - nearest.span;
    if (
      distance < (this.#best?.distance ?? this.lesson.limit) && began + nearest.span / 2 > this.#lastEnd + HELD_STEPS
    ) {
      this.#best = { distance, began, ended: now };
    }
    const best = this.#best;
    if (best === undefined || now - best.ended < PATIENCE_STEPS) return undefined;
    [this.#best, this.#lastEnd] = [undefined, best.ended];
    return { distance: best.distance, began: now - best.began, ended: now - best.ended };
  }
}
