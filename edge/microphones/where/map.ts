import { clamp } from "../../../core/arithmetic.ts";
import { add, cross, dot, length, subtract, type Vector } from "../../../core/vector.ts";
import { type Correlation, LAGS_HZ } from "./correlations.ts";

/** Where sounds are looked for. */
export interface Space {
  readonly x_m: readonly number[];
  readonly y_m: readonly number[];
  /** That of most sounds. They are looked for a little above and below it too. */
  readonly height_m: number;
  readonly sound_m_s: number;
}

export interface Placing {
  readonly place: Vector;
  /** From 0 to 1: the mean of the correlations there. */
  readonly agreement: number;
  /** The most that it could be in each cell of a grid over the space, row by row from the least x and y. */
  readonly map: { readonly columns: number; readonly levels: Float32Array };
}

interface Cell {
  readonly place: Vector;
  readonly score: number;
}

const GRID_CELLS = 1000;
/** How many cells are halved. Those smaller than a peak is wide all lie on the same few peaks. */
const BEAM = { coarse: 48, fine: 12, fine_m: 0.03 };
const FINEST_M = 0.002;
/** A source this far above or below the usual height loses this share of its agreement. */
const HEIGHT = { reach_m: 0.4, cost: 0.06 };

/**
 * Finds the place at which the correlations agree best. Each cell is scored by the best that any place in it could do,
 * so that a coarse cell cannot miss a narrow peak, and the best cells are halved until they are points.
 */
export function locate(correlations: readonly Correlation[], space: Space): Placing {
  const [width_m, depth_m] = [space.x_m[1] - space.x_m[0], space.y_m[1] - space.y_m[0]];
  const columns = clamp(Math.round(Math.sqrt(GRID_CELLS * width_m / depth_m)), 1, GRID_CELLS);
  const rows = Math.round(GRID_CELLS / columns);
  const half: Vector = [width_m / columns / 2, depth_m / rows / 2, HEIGHT.reach_m];
  const scored = (place: Vector, half: Vector): Cell => {
    const off = Math.max(0, Math.abs(place[2] - space.height_m) - half[2]) / HEIGHT.reach_m;
    return { place, score: (1 - HEIGHT.cost * off) * bestIn(place, half, correlations, space.sound_m_s) };
  };
  const cells = Array.from({ length: columns * rows }, (_, i) =>
    scored([
      space.x_m[0] + (2 * (i % columns) + 1) * half[0],
      space.y_m[0] + (2 * Math.floor(i / columns) + 1) * half[1],
      space.height_m,
    ], half));
  const levels = Float32Array.from(cells, ({ score }) => score);
  const best = narrowed(cells, half, scored);
  return { place: inFront(best.place, correlations, space), agreement: clamp(best.score), map: { columns, levels } };
}

/** The most that the correlations agree within so many metres, on each axis, of any of the places. */
export function agreementNear(
  places: readonly Vector[],
  reach_m: number,
  correlations: readonly Correlation[],
  sound_m_s: number,
): number {
  const half: Vector = [reach_m, reach_m, reach_m];
  const scored = (place: Vector, half: Vector): Cell => ({
    place,
    score: bestIn(place, half, correlations, sound_m_s),
  });
  return narrowed(places.map((place) => scored(place, half)), half, scored).score;
}

function narrowed(cells: Cell[], half: Vector, scored: (place: Vector, half: Vector) => Cell): Cell {
  while (true) {
    cells.sort((a, b) => b.score - a.score);
    const longest_m = Math.max(...half);
    if (longest_m <= FINEST_M) return cells[0];
    const axis = half.indexOf(longest_m);
    const step = [0, 0, 0].with(axis, longest_m / 2) as unknown as Vector;
    half = subtract(half, step);
    cells = cells.slice(0, longest_m < BEAM.fine_m ? BEAM.fine : BEAM.coarse).flatMap(({ place }) =>
      [1, -1].map((way) => scored(add(place, step, way), half))
    );
  }
}

/** This runs some 2,000 times for one sound, so it allocates nothing. */
function bestIn(middle: Vector, half: Vector, correlations: readonly Correlation[], sound_m_s: number): number {
  const radius_m = Math.sqrt(dot(half, half)), lagsPerM = LAGS_HZ / sound_m_s;
  let sum = 0;
  for (const { a, b, values, greatest } of correlations) {
    const ax = middle[0] - a.place[0], ay = middle[1] - a.place[1], az = middle[2] - a.place[2];
    const bx = middle[0] - b.place[0], by = middle[1] - b.place[1], bz = middle[2] - b.place[2];
    const toA = Math.sqrt(ax * ax + ay * ay + az * az) + 1e-9, toB = Math.sqrt(bx * bx + by * by + bz * bz) + 1e-9;
    const slope_m = (half[0] * Math.abs(ax * toB - bx * toA) + half[1] * Math.abs(ay * toB - by * toA) +
      half[2] * Math.abs(az * toB - bz * toA)) / (toA * toB);
    // The slope holds only near the middle of a cell that is small beside its distance.
    const reach = lagsPerM * slope_m * (1 + radius_m / Math.min(toA, toB));
    const lag = (values.length >> 1) + lagsPerM * (toA - toB) + LAGS_HZ * (a.delay_s - b.delay_s);
    const first = Math.max(lag - reach, 1), last = Math.min(lag + reach, values.length - 2);
    const ends = Math.max(between(values, first), between(values, last));
    sum += greatest.of(Math.ceil(first) | 0, Math.ceil(last) - 1 | 0, ends);
  }
  return sum / correlations.length;
}

function between(values: Float32Array, at: number): number {
  const near = Math.min(Math.max(at + 0.5 | 0, 1), values.length - 2);
  const off = clamp(at - near, -1, 1), before = values[near - 1], after = values[near + 1];
  return values[near] + off * (after - before) / 2 + off * off * ((after + before) / 2 - values[near]);
}

/** Microphones in one line cannot tell its sides apart. If both are in the space, take that of greater x, or else y. */
function inFront(place: Vector, correlations: readonly Correlation[], { x_m, y_m }: Space): Vector {
  const places = correlations.flatMap(({ a, b }) => [a.place, b.place]);
  const offsets = places.map((each) => subtract(each, places[0]));
  const normal = cross(offsets.reduce((a, b) => Math.hypot(a[0], a[1]) >= Math.hypot(b[0], b[1]) ? a : b), [0, 0, 1]);
  const size = length(normal);
  if (size === 0 || offsets.some((each) => Math.abs(dot(each, normal)) > 1e-3 * size)) return place;
  const mirrored = add(place, normal, -2 * dot(subtract(place, places[0]), normal) / size ** 2);
  const isInside = clamp(mirrored[0], x_m[0], x_m[1]) === mirrored[0] &&
    clamp(mirrored[1], y_m[0], y_m[1]) === mirrored[1];
  return isInside && mirrored[0] + 1e-3 * mirrored[1] > place[0] + 1e-3 * place[1] ? mirrored : place;
}
