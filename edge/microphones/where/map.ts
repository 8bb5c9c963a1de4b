import { clamp } from "../../../core/arithmetic.ts";
import { add, dot, subtract, type Vector } from "../../../core/vector.ts";
import { between, type Correlation, LAGS_HZ } from "./correlations.ts";

/** Where sounds are looked for. */
export interface Space {
  readonly x_m: readonly number[];
  readonly y_m: readonly number[];
  /** That of most sounds. They are looked for a little above and below it too. */
  readonly height_m: number;
  readonly sound_m_s: number;
}

/** What is added to the agreement of a cell, from its middle and its radius on the floor. */
export type Prior = (middle: Vector, radius_m: number) => number;

export interface Cell {
  readonly place: Vector;
  /** The most that the correlations could agree in it, with its bonus. */
  readonly score: number;
  /** From a prior. A cell passes it on to its halves. */
  readonly bonus: number;
}

type Scorer = (place: Vector, half: Vector, bonus: number) => Cell;

const GRID_CELLS = 1000;
/** How many cells are halved. Those smaller than a peak is wide all lie on the same few peaks. */
const BEAM = { coarse: 48, fine: 12, fine_m: 0.03 };
const FINEST_M = 0.002;
/** A source this far above or below the usual height loses this share of its agreement. */
const HEIGHT = { reach_m: 0.4, cost: 0.06 };

/**
 * How well the correlations agree on each place. Each cell is scored by the best that any place in it could do, so that
 * a coarse cell cannot miss a narrow peak, and the best cells are halved until they are points.
 */
export class SoundMap {
  /** The most that they could agree in each cell of a grid over the space, row by row from the least x and y. */
  readonly grid: { readonly columns: number; readonly levels: Float32Array };
  readonly #cells: readonly Cell[];
  readonly #half: Vector;

  constructor(private readonly correlations: readonly Correlation[], private readonly space: Space) {
    const width_m = space.x_m[1] - space.x_m[0];
    const depth_m = space.y_m[1] - space.y_m[0];
    const columns = clamp(Math.round(Math.sqrt(GRID_CELLS * width_m / depth_m)), 1, GRID_CELLS);
    const rows = Math.round(GRID_CELLS / columns);
    const half: Vector = [width_m / columns / 2, depth_m / rows / 2, HEIGHT.reach_m];
    this.#half = half;
    this.#cells = Array.from({ length: columns * rows }, (_, i) => {
      const x_m = space.x_m[0] + (2 * (i % columns) + 1) * half[0];
      const y_m = space.y_m[0] + (2 * Math.floor(i / columns) + 1) * half[1];
      return this.#scored([x_m, y_m, space.height_m], half, 0);
    });
    this.grid = { columns, levels: new Float32Array(this.#cells.map(({ score }) => score)) };
  }

  best(prior?: Prior): Cell {
    return narrowed(this.#cellsWith(prior), this.#half, this.#scored)!;
  }

  /** Whether any of the places that are `among` some has this score. */
  reaches(score: number, among: (place: Vector) => boolean, prior?: Prior): boolean {
    const isKept = (cell: Cell): boolean => cell.score >= score && among(cell.place);
    return narrowed(this.#cellsWith(prior), this.#half, this.#scored, isKept) !== undefined;
  }

  #cellsWith(prior: Prior | undefined): readonly Cell[] {
    if (prior === undefined) return this.#cells;
    const radius_m = Math.min(this.#half[0], this.#half[1]);
    return this.#cells.map(({ place, score }) => {
      const bonus = prior(place, radius_m);
      return { place, score: score + bonus, bonus };
    });
  }

  readonly #scored: Scorer = (place, half, bonus) => {
    const { height_m, sound_m_s } = this.space;
    const off = Math.max(0, Math.abs(place[2] - height_m) - half[2]) / HEIGHT.reach_m;
    return { place, score: bonus + (1 - HEIGHT.cost * off) * bestIn(place, half, this.correlations, sound_m_s), bonus };
  };
}

export function agreementAt(place: Vector, correlations: readonly Correlation[], sound_m_s: number): number {
  return bestIn(place, [0, 0, 0], correlations, sound_m_s);
}

/** The most that the correlations agree within so many metres, on each axis, of any of one or more places. */
export function agreementNear(
  places: readonly Vector[],
  reach_m: number,
  correlations: readonly Correlation[],
  sound_m_s: number,
): number {
  const half: Vector = [reach_m, reach_m, reach_m];
  const scored: Scorer = (place, half) => ({ place, score: bestIn(place, half, correlations, sound_m_s), bonus: 0 });
  return narrowed(places.map((place) => scored(place, half, 0)), half, scored)!.score;
}

/** The best point in the cells. Undefined if none of them, or none of their parts, `isKept`. */
function narrowed(
  cells: readonly Cell[],
  half: Vector,
  scored: Scorer,
  isKept: (cell: Cell) => boolean = () => true,
): Cell | undefined {
  while (true) {
    const kept = cells.filter(isKept).sort((a, b) => b.score - a.score);
    const longest_m = Math.max(...half);
    if (longest_m <= FINEST_M || kept.length === 0) return kept.at(0);
    const axis = half.indexOf(longest_m);
    const step = [0, 0, 0].with(axis, longest_m / 2) as unknown as Vector;
    half = subtract(half, step);
    const halves: Cell[] = [];
    for (const { place, bonus } of kept.slice(0, longest_m < BEAM.fine_m ? BEAM.fine : BEAM.coarse)) {
      halves.push(scored(add(place, step, 1), half, bonus), scored(add(place, step, -1), half, bonus));
    }
    cells = halves;
  }
}

/** This runs some 2,000 times for one sound, so it allocates nothing. */
function bestIn(middle: Vector, half: Vector, correlations: readonly Correlation[], sound_m_s: number): number {
  const radius_m = Math.sqrt(dot(half, half));
  const lagsPerM = LAGS_HZ / sound_m_s;
  let sum = 0;
  for (const { a, b, values, greatest } of correlations) {
    const ax = middle[0] - a.place[0];
    const ay = middle[1] - a.place[1];
    const az = middle[2] - a.place[2];
    const bx = middle[0] - b.place[0];
    const by = middle[1] - b.place[1];
    const bz = middle[2] - b.place[2];
    const toA = Math.sqrt(ax * ax + ay * ay + az * az) + 1e-9;
    const toB = Math.sqrt(bx * bx + by * by + bz * bz) + 1e-9;
    const slope_m = (half[0] * Math.abs(ax * toB - bx * toA) + half[1] * Math.abs(ay * toB - by * toA) +
      half[2] * Math.abs(az * toB - bz * toA)) / (toA * toB);
    // The slope holds only near the middle of a cell that is small beside its distance.
    const reach = lagsPerM * slope_m * (1 + radius_m / Math.min(toA, toB));
    const lag = (values.length >> 1) + lagsPerM * (toA - toB) + LAGS_HZ * (a.delay_s - b.delay_s);
    const first = Math.max(lag - reach, 1);
    const last = Math.min(lag + reach, values.length - 2);
    const ends = Math.max(between(values, first), between(values, last));
    sum += greatest.of(Math.ceil(first) | 0, Math.ceil(last) - 1 | 0, ends);
  }
  return sum / correlations.length;
}
