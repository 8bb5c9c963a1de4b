import type { Loads } from "./loads.ts";
import { copyOfMotion, correct, type Motion, speedOf, startMotion } from "./motion.ts";
import { emptyStance, loadOn, type Stance } from "./stance.ts";
import { TUNING } from "./tuning.ts";

/** The end of one possible history of a person. Plain data, so that it saves as JSON. */
export interface Hypothesis {
  stance: Stance;
  readonly motion: Motion;
  weight_kg: number;
  doubt_kg2: number;
  /** The running mean of how far their load exceeds that weight. A step's bounce averages out of it. */
  excess_kg: number;
  /** Near 1 for someone whose load goes from tile to tile in drops, as wheels do, and near 0 for feet. */
  rolling: number;
  /** How much load they have taken off tiles, as far as `rolling` remembers. */
  lifted_kg: number;
  /** When they first weighed on the floor, or null if they never have; and when they last did. */
  born_s: number | null;
  borne_s: number;
  /** For how much longer their load may be that of a jump, and so say nothing of their weight. */
  landing_s: number;
  /** Whether their load went as a whole, by the edge or at once, and was not merely lost among others'. */
  hasLeft: boolean;
}

/** One look at the floor. */
export interface Look {
  readonly loads: Loads;
  readonly t_s: number;
  readonly dt_s: number;
  /** The time since the last look, in usual intervals. Evidence is in proportion to it. */
  readonly span: number;
}

/** Of anybody who has not been weighed. */
const TYPICAL = { weight_kg: 65, deviation_kg: 28, rolling: 0.2 };
/** The push of a jump, or a landing and the next take-off, last about this long. */
const LANDING_S = 0.5;
/** No step bears this many times the weight. */
const PUSHING = 1.65;
/** Less load than this, taken off a tile, may be noise. */
const MIN_LIFT_KG = 4;
/** Nobody is in the air for longer than this. */
export const FLIGHT_S = 0.7;

/** Somebody who may be about to appear on a tile. */
export function unborn(tile: number, { loads, t_s }: Look): Hypothesis {
  const [outX, outY] = loads.outward[tile] ?? [0, 0];
  const motion = startMotion(-outX * TUNING.entering_m_s, -outY * TUNING.entering_m_s, TUNING.first_speed_m_s ** 2);
  motion.x_m = loads.plan.x_m[tile];
  motion.y_m = loads.plan.y_m[tile];
  motion.place_m2 = TUNING.first_place_m ** 2;
  return {
    stance: emptyStance(),
    motion,
    weight_kg: TYPICAL.weight_kg,
    doubt_kg2: TYPICAL.deviation_kg ** 2,
    excess_kg: 0,
    rolling: TYPICAL.rolling,
    lifted_kg: TYPICAL.weight_kg,
    born_s: null,
    borne_s: t_s,
    landing_s: 0,
    hasLeft: false,
  };
}

/** Somebody who goes the way that another did, but has a stance and a weight of their own. */
export function reborn({ motion, born_s, rolling }: Hypothesis, stance: Stance, look: Look): Hypothesis {
  const fresh = { ...unborn(stance.main, look), born_s, rolling, weight_kg: stance.total_kg };
  fresh.doubt_kg2 = (TUNING.reborn_share * stance.total_kg) ** 2;
  fresh.motion.vx_m_s = motion.vx_m_s;
  fresh.motion.vy_m_s = motion.vy_m_s;
  fresh.motion.velocity_m2_s2 = motion.velocity_m2_s2 + TUNING.reborn_m2_s2;
  return extended(fresh, stance, look);
}

export function isPresent({ stance }: Hypothesis): boolean {
  return stance.size > 0;
}

/** Whether a stance bears far more than the weight of someone who is alone and well known, as at the start of a jump. */
export function isPushing({ weight_kg, doubt_kg2 }: Hypothesis, { total_kg, shared }: Stance): boolean {
  return shared === 0 && total_kg > PUSHING * weight_kg && 2 * Math.sqrt(doubt_kg2) < (PUSHING - 1) * weight_kg;
}

/** From 0 to 1: how much of a stance's load came, or went, in a single frame and without passing to other tiles. */
export function suddenness({ size, tiles, loads_kg, total_kg }: Stance, jumps_kg: Float64Array): number {
  let sudden_kg = 0;
  for (let i = 0; i < size; i++) sudden_kg += loads_kg[i] * Math.min(1, jumps_kg[tiles[i]] / total_kg);
  return sudden_kg / total_kg;
}

/** The running mean of the excess, once a load has been added to it. */
export function excessAfter({ excess_kg, weight_kg }: Hypothesis, total_kg: number, dt_s: number): number {
  return excess_kg + (total_kg - weight_kg - excess_kg) * dt_s / (dt_s + TUNING.excess_s);
}

/** The hypothesis that goes on from another, whose motion has been predicted, with a stance. */
export function extended(from: Hypothesis, stance: Stance, look: Look): Hypothesis {
  const { loads, t_s, dt_s } = look;
  // Spelling the fields out gives every hypothesis one shape, which keeps all the code that reads them fast.
  const next: Hypothesis = {
    stance,
    motion: copyOfMotion(from.motion),
    weight_kg: from.weight_kg,
    doubt_kg2: from.doubt_kg2,
    excess_kg: from.excess_kg,
    rolling: from.rolling,
    lifted_kg: from.lifted_kg,
    born_s: from.born_s,
    borne_s: from.borne_s,
    landing_s: Math.max(0, from.landing_s - dt_s),
    hasLeft: from.hasLeft,
  };
  if (stance.size === 0) {
    if (isPresent(from)) depart(next, from.stance, look);
    return next;
  }
  if (from.landing_s > 0 ? from.hasLeft : isPushing(from, stance)) next.landing_s = LANDING_S;
  next.hasLeft = false;
  next.born_s ??= loads.risen_kg[stance.main] > 0 ? loads.risen_s[stance.main] : t_s;
  next.borne_s = t_s;
  if (stance.isCorrection) return corrected(next, loads);
  // A load on one tile could be anywhere on it; a load across a joint is at the joint.
  const noise_m2_s = TUNING.centre_noise_s * (stance.focus * loads.plan.layout.pitch_m) ** 2 +
    TUNING.centre_noise_moving_m_s2 * speedOf(next.motion);
  correct(next.motion, stance.x_m, stance.y_m, noise_m2_s, dt_s);
  if (next.landing_s === 0) weigh(next, look);
  for (let i = 0; i < from.stance.size; i++) {
    const tile = from.stance.tiles[i];
    const lifted_kg = from.stance.loads_kg[i] - loadOn(stance, tile);
    if (lifted_kg < MIN_LIFT_KG) continue;
    next.rolling += (abruptness(tile, loads) - next.rolling) * lifted_kg / (lifted_kg + next.lifted_kg);
    next.lifted_kg = Math.min(TUNING.rolling_kg, next.lifted_kg + lifted_kg);
  }
  return next;
}

/** Takes over the place and the velocity of whoever was thought to bear the stance's load. */
function corrected(hypothesis: Hypothesis, { before_kg, flowX_m_s, flowY_m_s }: Loads): Hypothesis {
  const { x_m, y_m, main } = hypothesis.stance;
  const { vx_m_s, vy_m_s } = before_kg[main] > 0
    ? { vx_m_s: flowX_m_s[main], vy_m_s: flowY_m_s[main] }
    : hypothesis.motion;
  Object.assign(hypothesis.motion, startMotion(vx_m_s, vy_m_s, TUNING.corrected_m_s ** 2));
  hypothesis.motion.x_m = x_m;
  hypothesis.motion.y_m = y_m;
  hypothesis.motion.place_m2 = TUNING.corrected_m ** 2;
  hypothesis.excess_kg = 0;
  return hypothesis;
}

/** The share of a tile's fall since the last look that came in a single frame. */
export function abruptness(tile: number, { dropped_kg, before_kg, now_kg }: Loads): number {
  return Math.max(0, Math.min(1, dropped_kg[tile] / Math.max(MIN_LIFT_KG, before_kg[tile] - now_kg[tile])));
}

function depart(next: Hypothesis, last: Stance, { loads }: Look): void {
  const isSudden = suddenness(last, loads.fallen_kg) > 0.5;
  const hasJumped = isSudden || next.landing_s > 0;
  next.hasLeft = hasJumped || loads.outward[last.main] !== undefined;
  if (hasJumped) next.landing_s = FLIGHT_S;
  if (isSudden) next.borne_s = Math.max(next.borne_s, loads.fallen_s[last.main]);
}

/** A scalar Kalman filter, which trusts a shared tile less and loosens when the load keeps disagreeing with it. */
function weigh(hypothesis: Hypothesis, { t_s, dt_s }: Look): void {
  const { total_kg, novelty, shared, isMadeUp } = hypothesis.stance;
  const { weight_kg, excess_kg } = hypothesis;
  const surprise_kg2 = shared > 0 ? 0 : Math.max(0, excess_kg ** 2 - (TUNING.usual_excess * weight_kg) ** 2);
  const youth = 1 / (1 + ((t_s - hypothesis.born_s!) / TUNING.young_s) ** 4);
  hypothesis.doubt_kg2 += dt_s *
    (TUNING.weight_drift_kg2_s + TUNING.young_drift_kg2_s * youth + TUNING.weight_surprised_hz * surprise_kg2);
  if (!isMadeUp) {
    const noise_kg2_s = TUNING.weight_noise_s * total_kg * weight_kg * (shared > 0 ? TUNING.weight_noise_shared : 1);
    const noise_kg2 = noise_kg2_s / (dt_s * (novelty + TUNING.least_novelty));
    const gain = hypothesis.doubt_kg2 / (hypothesis.doubt_kg2 + noise_kg2);
    hypothesis.weight_kg += gain * (total_kg - weight_kg);
    hypothesis.doubt_kg2 *= 1 - gain;
  }
  hypothesis.excess_kg = excessAfter(hypothesis, total_kg, dt_s);
}
