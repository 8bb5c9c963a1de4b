import type { Loads } from "./loads.ts";
import { TUNING } from "./tuning.ts";

/** How one person's weight lies on the tiles at one moment. Plain data, so that it saves as JSON. */
export interface Stance {
  /** The first `size` entries are tiles, and the load that this person puts on each. */
  size: number;
  readonly tiles: number[];
  readonly loads_kg: number[];
  /** The load of a foot that is beyond the floor's edge. */
  outside_kg: number;
  /** Whether one of the loads was not read from the floor, but is what remained of the person's weight. */
  isMadeUp: boolean;
  /** Whether the person did not step here, but was here all along and had been mistaken for a neighbour. */
  isCorrection: boolean;

  // The rest follows from those, by `measure`.
  total_kg: number;
  /** The share of the total that is on tiles which others use too. */
  shared: number;
  /** The tile with most of the load, or -1 for someone who is not on the floor. */
  main: number;
  /** The centre of the load, and its variance about that centre. */
  x_m: number;
  y_m: number;
  spread_m2: number;
  /** The sum of the squares of the tiles' shares: 1 on a single tile, and 0.5 astride a joint. */
  focus: number;
  /** The mean of the tiles' novelty. */
  novelty: number;
}

export function emptyStance(): Stance {
  return {
    size: 0,
    tiles: [],
    loads_kg: [],
    outside_kg: 0,
    isMadeUp: false,
    isCorrection: false,
    total_kg: 0,
    shared: 0,
    main: -1,
    x_m: 0,
    y_m: 0,
    spread_m2: 0,
    focus: 0,
    novelty: 0,
  };
}

export function copyOf(stance: Stance): Stance {
  // Spreading the stance, or slicing its arrays, takes several times as long.
  const tiles = new Array<number>(stance.size);
  const loads_kg = new Array<number>(stance.size);
  for (let i = 0; i < stance.size; i++) {
    tiles[i] = stance.tiles[i];
    loads_kg[i] = stance.loads_kg[i];
  }
  return {
    size: stance.size,
    tiles,
    loads_kg,
    outside_kg: stance.outside_kg,
    isMadeUp: stance.isMadeUp,
    isCorrection: stance.isCorrection,
    total_kg: stance.total_kg,
    shared: stance.shared,
    main: stance.main,
    x_m: stance.x_m,
    y_m: stance.y_m,
    spread_m2: stance.spread_m2,
    focus: stance.focus,
    novelty: stance.novelty,
  };
}

/** Works out a stance's total, centre and shape from its loads. */
export function measure(stance: Stance, { plan, now_kg, novelty, outward }: Loads): void {
  const { size, tiles, loads_kg, outside_kg } = stance;
  let heaviest = 0;
  let sum_kg = 0;
  let shared_kg = 0;
  let novel_kg = 0;
  let square_kg2 = 0;
  let x_kg_m = 0;
  let y_kg_m = 0;
  let inertia_kg_m2 = 0;
  for (let i = 0; i < size; i++) {
    const tile = tiles[i];
    const kg = loads_kg[i];
    const dx_m = plan.x_m[tile] - plan.x_m[tiles[0]];
    const dy_m = plan.y_m[tile] - plan.y_m[tiles[0]];
    if (kg > loads_kg[heaviest]) heaviest = i;
    if (kg < now_kg[tile]) shared_kg += kg;
    sum_kg += kg;
    novel_kg += kg * novelty[tile];
    square_kg2 += kg * kg;
    x_kg_m += kg * dx_m;
    y_kg_m += kg * dy_m;
    inertia_kg_m2 += kg * (dx_m * dx_m + dy_m * dy_m);
  }
  const x_m = x_kg_m / sum_kg;
  const y_m = y_kg_m / sum_kg;
  stance.main = tiles[heaviest];
  stance.total_kg = sum_kg + outside_kg;
  stance.shared = shared_kg / stance.total_kg;
  stance.x_m = plan.x_m[tiles[0]] + x_m;
  stance.y_m = plan.y_m[tiles[0]] + y_m;
  stance.spread_m2 = inertia_kg_m2 / sum_kg - x_m * x_m - y_m * y_m;
  stance.focus = square_kg2 / (sum_kg * sum_kg);
  stance.novelty = novel_kg / sum_kg;
  if (outside_kg === 0) return;
  const beyond_m = TUNING.beyond_pitches * plan.layout.pitch_m * outside_kg / stance.total_kg;
  const [outX, outY] = outward[stance.main] ?? [0, 0];
  stance.x_m += beyond_m * outX;
  stance.y_m += beyond_m * outY;
}

/** What a stance puts on the floor itself. */
export function borne_kg({ total_kg, outside_kg }: Stance): number {
  return total_kg - outside_kg;
}

export function loadOn({ size, tiles, loads_kg }: Stance, tile: number): number {
  for (let i = 0; i < size; i++) if (tiles[i] === tile) return loads_kg[i];
  return 0;
}

/** The share of the weight, from 0 to 1, that is on other tiles in one stance than in another. */
export function shareMoved(from: Stance, to: Stance): number {
  const scale = to.total_kg / from.total_kg;
  let kept_kg = Math.min(scale * from.outside_kg, to.outside_kg);
  for (let i = 0; i < to.size; i++) kept_kg += Math.min(scale * loadOn(from, to.tiles[i]), to.loads_kg[i]);
  return 1 - kept_kg / to.total_kg;
}
