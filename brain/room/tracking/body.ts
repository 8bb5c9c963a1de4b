import type { FloorPlan } from "../../../core/floor_plan.ts";
import { correct, type Motion, speedOf } from "./motion.ts";
import { TUNING } from "./tuning.ts";

/** Something that weighs on the floor. Plain data, so that it saves as JSON. */
export interface Body {
  /** Tells bodies apart inside the tracker. A person's id can move from one body to another; this cannot. */
  readonly key: number;
  readonly born_s: number;
  readonly motion: Motion;
  weight_kg: number;
  /** The variance of `weight_kg`. */
  doubt_kg2: number;
  /** The footprint: the first `size` entries are tiles, and the load that this body puts on each. */
  size: number;
  readonly tiles: number[];
  readonly loads_kg: number[];
  /** The footprint's total, now and as a running mean. */
  load_kg: number;
  recent_kg: number;
  /** The share of the load on its tiles that is its own: 1 when it stands alone. */
  alone: number;
  /** When it last bore a fair part of its weight. */
  borne_s: number;
  /** The running covariance of the footprint. */
  spreadXX_m2: number;
  spreadXY_m2: number;
  spreadYY_m2: number;
  /** The key of the body that it shares tiles with most, and the running mean of how much (0 to 1). */
  partner: number;
  overlap: number;
}

export function newBody(key: number, t_s: number, motion: Motion, doubt_kg: number): Body {
  return {
    key,
    born_s: t_s,
    motion,
    weight_kg: 0,
    doubt_kg2: doubt_kg ** 2,
    size: 0,
    tiles: [],
    loads_kg: [],
    load_kg: 0,
    recent_kg: 0,
    alone: 1,
    borne_s: t_s,
    spreadXX_m2: 0,
    spreadXY_m2: 0,
    spreadYY_m2: 0,
    partner: -1,
    overlap: 0,
  };
}

export function loadOn(body: Body, tile: number): number {
  for (let i = 0; i < body.size; i++) if (body.tiles[i] === tile) return body.loads_kg[i];
  return 0;
}

export function addLoad(body: Body, tile: number, kg: number): void {
  let i = 0;
  while (i < body.size && body.tiles[i] !== tile) i++;
  body.loads_kg[i] = i < body.size ? body.loads_kg[i] + kg : kg;
  body.tiles[i] = tile;
  body.size = Math.max(body.size, i + 1);
  body.load_kg += kg;
}

/** Updates a body's place, weight and spread from the footprint that it has just been given. */
export function observe(body: Body, plan: FloorPlan, load_kg: Float32Array, t_s: number, dt_s: number): void {
  if (body.load_kg < TUNING.faint_share * body.weight_kg) return;
  body.borne_s = t_s;
  const { motion } = body;
  let x_m = 0, y_m = 0, xx_m2 = 0, xy_m2 = 0, yy_m2 = 0, focus = 0, alone = 0;
  for (let i = 0; i < body.size; i++) {
    const tile = body.tiles[i];
    const share = body.loads_kg[i] / body.load_kg;
    const dx_m = plan.x_m[tile] - motion.x_m;
    const dy_m = plan.y_m[tile] - motion.y_m;
    x_m += share * dx_m;
    y_m += share * dy_m;
    xx_m2 += share * dx_m * dx_m;
    xy_m2 += share * dx_m * dy_m;
    yy_m2 += share * dy_m * dy_m;
    focus += share * share;
    alone += share * body.loads_kg[i] / load_kg[tile];
  }
  body.alone = alone;
  const part = dt_s / (dt_s + TUNING.spread_s);
  body.spreadXX_m2 += part * (xx_m2 - x_m * x_m - body.spreadXX_m2);
  body.spreadXY_m2 += part * (xy_m2 - x_m * y_m - body.spreadXY_m2);
  body.spreadYY_m2 += part * (yy_m2 - y_m * y_m - body.spreadYY_m2);

  // A load on one tile could be anywhere on it; a load across a joint is at the joint.
  const noise_m2_s = TUNING.centroid_floor + TUNING.centroid_tile * (focus * plan.layout.pitch_m) ** 2 +
    TUNING.centroid_stride * speedOf(motion);
  correct(motion, motion.x_m + x_m, motion.y_m + y_m, noise_m2_s, dt_s);
  weigh(body, dt_s);
}

/** A scalar Kalman filter, which trusts a shared tile less and loosens when the load keeps disagreeing with it. */
function weigh(body: Body, dt_s: number): void {
  body.recent_kg += (body.load_kg - body.recent_kg) * dt_s / (dt_s + TUNING.recent_s);
  body.doubt_kg2 += dt_s * (TUNING.weight_drift + TUNING.weight_surprise * (body.recent_kg - body.weight_kg) ** 2);
  const noise_kg2_s = TUNING.weight_noise * body.weight_kg ** 2 * (1 + TUNING.shared_noise * (1 - body.alone));
  const gain = body.doubt_kg2 / (body.doubt_kg2 + noise_kg2_s / dt_s);
  body.weight_kg += gain * (body.load_kg - body.weight_kg);
  body.doubt_kg2 *= 1 - gain;
}
