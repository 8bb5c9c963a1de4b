import type { FloorPlan } from "../../../core/floor_plan.ts";
import { correct, type Motion, speedOf } from "./motion.ts";
import { TUNING } from "./tuning.ts";

/** A person, as opposed to the body that is thought to be theirs just now. Plain data. */
export interface Identity {
  readonly id: number;
  readonly since_s: number;
  /** What they weigh, and for how long in all that has been seen clearly. */
  weight_kg: number;
  weighed_s: number;
  /** How far they have gone at that weight on tiles of their own, which half a person cannot do. */
  walked_m: number;
  /** When their body last had their weight, and for how long it has clearly had another since. */
  matched_s: number;
  astray_s: number;
  /** Ids for the other members, if this has been a group. */
  readonly fellows: number[];
}

/** Something that weighs on the floor. Plain data, so that it saves as JSON. */
export interface Body {
  /** Tells bodies apart inside the tracker. A person's id can move from one body to another; this cannot. */
  readonly key: number;
  readonly born_s: number;
  /** It began at the floor's edge, where one foot may still have been outside. */
  readonly entered: boolean;
  readonly motion: Motion;
  /** Who this is, once it has lasted long enough to be someone. */
  identity: Identity | null;
  /** It has stopped being felt, and is kept a while only so that its person can be found again. */
  lost: boolean;
  /** When it last bore a fair part of its weight. */
  borne_s: number;
  /** Until when its load may be that of a landing, and so says nothing of its weight. */
  landing_s: number;

  /** The footprint: the first `size` entries are tiles, and the load that this body puts on each. */
  size: number;
  readonly tiles: number[];
  readonly loads_kg: number[];

  /** The footprint's total. */
  load_kg: number;
  /** The share of the load on its tiles that is its own: 1 when it stands alone. */
  alone: number;

  /** How sure it is, from 0 to 1, that this is exactly one person of known weight. */
  proof: number;

  /** The filtered weight, and its variance. */
  weight_kg: number;
  doubt_kg2: number;
  /** The running mean of what it has borne. */
  recent_kg: number;
  /** The same, counting only the time that it stood alone; and how much such time there has been lately. */
  clear_kg: number;
  clear_s: number;

  /** Fading sums of the load that reached its tiles, and of the part that came in a single frame. */
  risen_kg: number;
  jumped_kg: number;
  /** The running covariance of the footprint. */
  spreadXX_m2: number;
  spreadXY_m2: number;
  spreadYY_m2: number;
  /** The key of the body that it shares tiles with most, and the running mean of how much (0 to 1). */
  partner: number;
  overlap: number;
}

/** The lightest body that counts as a person: a 20 kg child, less a margin for gain error and shared tiles. */
export const LIGHTEST_KG = 15;
/** A body rolls when this share of its load comes in jumps. Twin wheelchairs give over 0.9, and feet about 0. */
const ROLLING_SHARE = 0.6;
/** So much load counts as having come smoothly, so that one jump does not make a wheelchair. */
const WALKING_PRIOR_KG = 40;

/** After a spell with no load at all, a landing and the next take-off last about this long. */
const LANDING_S = 0.4;

/** A body with no footprint yet. */
export function newBody(key: number, t_s: number, motion: Motion, entered: boolean): Body {
  return {
    key,
    born_s: t_s,
    entered,
    motion,
    identity: null,
    lost: false,
    borne_s: t_s,
    landing_s: t_s,
    size: 0,
    tiles: [],
    loads_kg: [],
    load_kg: 0,
    alone: 1,
    proof: 0,
    weight_kg: 0,
    doubt_kg2: 0,
    recent_kg: 0,
    clear_kg: 0,
    clear_s: 0,
    risen_kg: 0,
    jumped_kg: 0,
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

/** Forgets a body's place, weight and spread, and takes them from its footprint alone. */
export function startFromFootprint(body: Body, plan: FloorPlan): void {
  const { motion } = body;
  motion.x_m = motion.y_m = motion.cross_m2_s = 0;
  motion.place_m2 = TUNING.first_place_m ** 2;
  for (let i = 0; i < body.size; i++) {
    motion.x_m += plan.x_m[body.tiles[i]] * body.loads_kg[i] / body.load_kg;
    motion.y_m += plan.y_m[body.tiles[i]] * body.loads_kg[i] / body.load_kg;
  }
  body.weight_kg = body.recent_kg = body.load_kg;
  body.doubt_kg2 = TUNING.first_weight_kg ** 2;
  body.spreadXX_m2 = body.spreadXY_m2 = body.spreadYY_m2 = 0;
}

/** Feet pass weight from tile to tile over many frames; a wheel does it at once. */
export function rolls({ risen_kg, jumped_kg }: Body, prior_kg: number = WALKING_PRIOR_KG): boolean {
  return jumped_kg > ROLLING_SHARE * (risen_kg + prior_kg);
}

/** Updates a body's place, weight and spread from the footprint that it has just been given. */
export function observe(body: Body, plan: FloorPlan, load_kg: Float32Array, t_s: number, dt_s: number): void {
  if (body.size === 0) body.landing_s = t_s + LANDING_S;
  if (body.load_kg < TUNING.faint_share * body.weight_kg) return;
  body.borne_s = t_s;
  const { motion } = body;
  let x_m = 0, y_m = 0, xx_m2 = 0, xy_m2 = 0, yy_m2 = 0, focus = 0, alone = 0, decided_kg = 0;
  for (let i = 0; i < body.size; i++) {
    const tile = body.tiles[i];
    const share = body.loads_kg[i] / body.load_kg;
    const own = Math.min(1, body.loads_kg[i] / load_kg[tile]);
    const dx_m = plan.x_m[tile] - motion.x_m;
    const dy_m = plan.y_m[tile] - motion.y_m;
    x_m += share * dx_m;
    y_m += share * dy_m;
    xx_m2 += share * dx_m * dx_m;
    xy_m2 += share * dx_m * dy_m;
    yy_m2 += share * dy_m * dy_m;
    focus += share * share;
    alone += share * own;
    // A sigmoid in `own`: own³ / (own³ + (1 − own)³).
    decided_kg += load_kg[tile] * own * own * own / (1 - 3 * own * (1 - own));
  }
  body.alone = alone;
  const part = dt_s / (dt_s + TUNING.spread_s);
  body.spreadXX_m2 += part * (xx_m2 - x_m * x_m - body.spreadXX_m2);
  body.spreadXY_m2 += part * (xy_m2 - x_m * y_m - body.spreadXY_m2);
  body.spreadYY_m2 += part * (yy_m2 - y_m * y_m - body.spreadYY_m2);

  // A load on one tile could be anywhere on it; a load across a joint is at the joint.
  const noise_m2_s = TUNING.centre_noise_s * (focus * plan.layout.pitch_m) ** 2 +
    TUNING.centre_noise_moving_m_s2 * speedOf(motion);
  correct(motion, motion.x_m + x_m, motion.y_m + y_m, noise_m2_s, dt_s);

  if (t_s < body.landing_s) return;
  if (body.entered && t_s - body.born_s < TUNING.entering_s) body.doubt_kg2 += TUNING.entering_drift_kg2_s * dt_s;
  // On shared tiles a body is given the weight that it asks for, so its bare load would confirm any mistake. Leaning
  // towards whole tiles undoes such mistakes, but it would starve a child beside an adult, so proof holds it back.
  const still = body.proof / (1 + (speedOf(motion) / TUNING.proof_still_m_s) ** 2);
  const decisiveness = Math.min(1, TUNING.decisiveness) /
    (1 + TUNING.proof_decides * body.proof + TUNING.proof_still * still);
  weigh(body, body.load_kg + decisiveness * (decided_kg - body.load_kg), dt_s);
}

/** A scalar Kalman filter, which trusts a shared tile less and loosens when the load keeps disagreeing with it. */
function weigh(body: Body, seen_kg: number, dt_s: number): void {
  body.recent_kg += (seen_kg - body.recent_kg) * dt_s / (dt_s + TUNING.recent_s);
  const surprise_kg2 = (body.recent_kg - body.weight_kg) ** 2;
  body.doubt_kg2 += dt_s * (TUNING.weight_drift_kg2_s + TUNING.weight_surprised_hz * surprise_kg2);
  const shared = (TUNING.weight_noise_shared + TUNING.proof_holds * body.proof) * (1 - body.alone);
  const noise_kg2_s = TUNING.weight_noise_s * body.weight_kg ** 2 * (1 + shared);
  const gain = body.doubt_kg2 / (body.doubt_kg2 + noise_kg2_s / dt_s);
  body.weight_kg += gain * (seen_kg - body.weight_kg);
  body.doubt_kg2 *= 1 - gain;
}
