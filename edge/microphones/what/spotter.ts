import { SimdProducts } from "../../../core/signal/simd_products.ts";
import { featureCount } from "./features.ts";
import { SHAPE_SIZE } from "./shapes.ts";

/** The features of one recording of a sound, step after step. */
export type Take = Float32Array;

/** A sound that has been taught. */
export interface Lesson {
  readonly name: string;
  /** A word's takes have phones as well as shapes. */
  readonly isWord: boolean;
  readonly takes: readonly Take[];
  /** A stretch is judged by so many of its nearest takes, so that one odd take or one speaker cannot decide. */
  readonly quorum: number;
  /** A stretch that is nearer to the takes than this is the sound. */
  readonly limit: number;
}

/** How much the shapes count in the likeness of two steps of a word. The phones count for the rest. */
const SHAPE_WEIGHT = 0.25;
/** The cost of a step at another pace than the take's. */
const OFF_PACE = { word: 0.15, other: 0.05 };

const simd = new SimdProducts();

/** A lesson's takes, set out so that they are all compared with a step at once. */
class Templates {
  /** All ears share them, so that they are not copied in for each. */
  static readonly #shared = new WeakMap<Omit<Lesson, "limit">, Templates>();
  readonly #width: number;
  readonly #weighted: Float32Array;
  readonly #likenesses: Float32Array;
  /** For each take, the likeness of each of its steps to the one that was last compared. It is 1 for the same. */
  readonly likenesses: Float32Array[];

  private constructor({ takes, isWord }: Omit<Lesson, "limit">) {
    const width = featureCount(isWord);
    this.#width = width;
    const weightOf = (i: number): number => !isWord ? 1 : i % width < SHAPE_SIZE ? SHAPE_WEIGHT : 1 - SHAPE_WEIGHT;
    this.#weighted = Float32Array.from(takes.flatMap((take) => [...take]), (each, i) => weightOf(i) * each);
    this.#likenesses = new Float32Array(this.#weighted.length / width);
    let row = 0;
    this.likenesses = takes.map((take) => {
      const first = row;
      row += take.length / width;
      return this.#likenesses.subarray(first, row);
    });
  }

  static of(lesson: Omit<Lesson, "limit">): Templates {
    if (!this.#shared.has(lesson)) this.#shared.set(lesson, new Templates(lesson));
    return this.#shared.get(lesson)!;
  }

  compare(features: Float32Array): void {
    simd.take(this.#weighted, features.subarray(0, this.#width));
    simd.rows(this.#width, this.#likenesses);
  }
}

/** The best match of a take that ends now. Dynamic time warping lets it be half or twice as fast (Itakura 1975). */
class Warp {
  /** The mean, over the take, of 1 less the likeness of its step to the one that was heard. */
  distance = Infinity;
  /** How many steps the match spans. */
  span = 0;
  /** For the last three steps, oldest first: the cost of reaching each of the take's steps, and when that began. */
  readonly #columns: { costs: Float32Array; spans: Uint16Array }[];
  readonly #offPace: number;

  /** `likenesses` is the take's part of its templates' result. */
  constructor(private readonly likenesses: Float32Array, isWord: boolean) {
    const { length } = likenesses;
    this.#offPace = isWord ? OFF_PACE.word : OFF_PACE.other;
    this.#columns = [0, 1, 2].map(() => ({
      costs: new Float32Array(length).fill(Infinity),
      spans: new Uint16Array(length),
    }));
  }

  /** To be called after each comparison. */
  advance(): void {
    const { likenesses } = this;
    const offPace = this.#offPace;
    this.#columns.push(this.#columns.shift()!);
    const { costs: earlierCosts, spans: earlierSpans } = this.#columns[0];
    const { costs: lastCosts, spans: lastSpans } = this.#columns[1];
    const { costs, spans } = this.#columns[2];
    let before = 1 - likenesses[0];
    costs[0] = before;
    spans[0] = 1;
    for (let j = 1; j < costs.length; j++) {
      const slow = earlierCosts[j - 1] + offPace;
      const fast = j > 1 ? lastCosts[j - 2] + before + offPace : Infinity;
      let cost = lastCosts[j - 1];
      let span = lastSpans[j - 1] + 1;
      if (slow < cost) {
        cost = slow;
        span = earlierSpans[j - 1] + 2;
      }
      if (fast < cost) {
        cost = fast;
        span = lastSpans[j - 2] + 1;
      }
      before = 1 - likenesses[j];
      costs[j] = cost + before;
      spans[j] = span;
    }
    this.distance = costs[costs.length - 1] / costs.length;
    this.span = spans[spans.length - 1];
  }
}

/** Takes end at slightly different moments, so each one's best is held for this many steps. */
const HELD_STEPS = 8;
/** A match is announced once no better one has come for this many steps. */
const PATIENCE_STEPS = 10;

/** The mean of the least distances. */
export function nearness(distances: ArrayLike<number>, quorum: number): number {
  const least = new Float32Array(distances).sort().subarray(0, quorum);
  return least.reduce((sum, each) => sum + each) / least.length;
}

/** The distance of each of a lesson's takes from its best match anywhere in a recording. */
export function distancesIn(recording: readonly Float32Array[], lesson: Omit<Lesson, "limit">): number[] {
  const templates = Templates.of(lesson);
  const warps = templates.likenesses.map((likenesses) => new Warp(likenesses, lesson.isWord));
  const least = warps.map(() => Infinity);
  for (const features of recording) {
    templates.compare(features);
    warps.forEach((warp, take) => {
      warp.advance();
      least[take] = Math.min(least[take], warp.distance);
    });
  }
  return least;
}

export interface Match {
  readonly distance: number;
  /** In steps before now. */
  readonly began: number;
  readonly ended: number;
}

/** Listens for one lesson. */
export class Spotter {
  readonly #templates: Templates;
  readonly #takes: { warp: Warp; recent: Float32Array }[];
  /** Each take's least distance in its last steps. */
  readonly #held: Float32Array;
  #best: { distance: number; began: number; ended: number } | undefined;
  #now = 0;
  #lastEnd = -Infinity;

  constructor(readonly lesson: Lesson) {
    this.#templates = Templates.of(lesson);
    this.#takes = this.#templates.likenesses.map((likenesses) => ({
      warp: new Warp(likenesses, lesson.isWord),
      recent: new Float32Array(HELD_STEPS).fill(Infinity),
    }));
    this.#held = new Float32Array(lesson.takes.length);
  }

  step(features: Float32Array): Match | undefined {
    this.#now++;
    const now = this.#now;
    this.#templates.compare(features);
    let nearest = this.#takes[0].warp;
    this.#takes.forEach(({ warp, recent }, take) => {
      warp.advance();
      if (warp.distance < nearest.distance) nearest = warp;
      recent[now % HELD_STEPS] = warp.distance;
      let least = Infinity;
      for (let i = 0; i < HELD_STEPS; i++) least = Math.min(least, recent[i]);
      this.#held[take] = least;
    });
    const { limit, quorum } = this.lesson;
    const distance = this.#held.some((each) => each < limit) ? nearness(this.#held, quorum) : Infinity;
    const began = now - nearest.span;
    if (
      distance < (this.#best?.distance ?? limit) && began + nearest.span / 2 > this.#lastEnd + HELD_STEPS
    ) {
      this.#best = { distance, began, ended: now };
    }
    const best = this.#best;
    if (best === undefined || now - best.ended < PATIENCE_STEPS) return undefined;
    this.#best = undefined;
    this.#lastEnd = best.ended;
    return { distance: best.distance, began: now - best.began, ended: now - best.ended };
  }
}
