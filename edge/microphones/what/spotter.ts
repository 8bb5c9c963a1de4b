import { SimdProducts } from "../../../core/signal/simd_products.ts";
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

const simd = new SimdProducts();
/** A lesson's takes end to end. All ears share them, so that they are not copied in for each. */
const joined = new WeakMap<Lesson, Float32Array>();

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
    simd.take(this.take, shape);
    // The oldest column is about to be rewritten, each cost after its cosine is read, so it can hold them till then.
    this.advance(simd.rows(SHAPE_SIZE, this.#columns[0].costs));
  }

  /** Steps by the cosine between each of the take's shapes and the one that was heard. */
  advance(cosines: Float32Array): void {
    this.#columns.push(this.#columns.shift()!);
    const { costs: earlierCosts, spans: earlierSpans } = this.#columns[0];
    const { costs: lastCosts, spans: lastSpans } = this.#columns[1];
    const { costs, spans } = this.#columns[2];
    let before = costs[0] = 1 - cosines[0];
    spans[0] = 1;
    for (let j = 1; j < costs.length; j++) {
      const slow = earlierCosts[j - 1] + OFF_PACE, fast = j > 1 ? lastCosts[j - 2] + before + OFF_PACE : Infinity;
      let cost = lastCosts[j - 1], span = lastSpans[j - 1] + 1;
      if (slow < cost) {
        cost = slow;
        span = earlierSpans[j - 1] + 2;
      }
      if (fast < cost) {
        cost = fast;
        span = lastSpans[j - 2] + 1;
      }
      costs[j] = cost + (before = 1 - cosines[j]);
      spans[j] = span;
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
  let first = Infinity, second = Infinity;
  for (const each of distances) {
    second = Math.min(second, Math.max(first, each));
    first = Math.min(first, each);
  }
  return distances.length > 1 ? (first + second) / 2 : first;
}

export interface Match {
  readonly distance: number;
  /** In steps before now. */
  readonly began: number;
  readonly ended: number;
}

/** Listens for one lesson. */
export class Spotter {
  readonly #takes: { warp: Warp; cosines: Float32Array; recent: Float32Array }[];
  readonly #shapes: Float32Array;
  readonly #cosines: Float32Array;
  #best: { distance: number; began: number; ended: number } | undefined;
  #now = 0;
  #lastEnd = -Infinity;

  constructor(readonly lesson: Lesson) {
    this.#shapes = joined.get(lesson) ?? Float32Array.from(lesson.takes.flatMap((take) => [...take]));
    joined.set(lesson, this.#shapes);
    this.#cosines = new Float32Array(this.#shapes.length / SHAPE_SIZE);
    let row = 0;
    this.#takes = lesson.takes.map((take) => ({
      warp: new Warp(take),
      cosines: this.#cosines.subarray(row, row += take.length / SHAPE_SIZE),
      recent: new Float32Array(HELD_STEPS).fill(Infinity),
    }));
  }

  step(shape: Float32Array): Match | undefined {
    const now = ++this.#now;
    simd.take(this.#shapes, shape);
    simd.rows(SHAPE_SIZE, this.#cosines);
    let nearest = this.#takes[0].warp;
    const distance = nearness(this.#takes.map(({ warp, cosines, recent }) => {
      warp.advance(cosines);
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
