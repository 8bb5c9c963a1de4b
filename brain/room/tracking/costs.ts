// What each thing that may have happened costs. A cost is a negative log likelihood, and the cheapest account wins.
import { abruptness, excessAfter, type Hypothesis, isPresent, isPushing, type Look, suddenness } from "./hypothesis.ts";
import { type Motion, speedOf } from "./motion.ts";
import { loadOn, shareMoved, type Stance } from "./stance.ts";
import { COSTS } from "./tuning.ts";

/** Few people weigh less or more than this. */
const USUAL_KG = { least: 45, most: 100 };

/** Leaving a tile's load unexplained costs half its square times this. */
export function precisionOf(tile: number, { loads, span }: Look): number {
  const noise_kg = COSTS.tile_noise_kg + COSTS.tile_noise_share * loads.now_kg[tile];
  return span * (COSTS.unexplained_still + COSTS.unexplained * loads.novelty[tile]) / (noise_kg * noise_kg);
}

/** The cost of two people being as near to each other as they are. */
export function crowdingCost(a: Motion, b: Motion, { span }: Look): number {
  const apart_m2 = (a.x_m - b.x_m) ** 2 + (a.y_m - b.y_m) ** 2;
  const intrusion = Math.max(0, 1 - apart_m2 / COSTS.personal_m ** 2);
  return span * COSTS.crowding * intrusion * intrusion;
}

/**
 * The cost of going on from a hypothesis, whose motion has been predicted, to a stance. No term is negative, so the sum
 * is given up once it has passed `limit`, and the answer is then Infinity.
 */
export function stepCost(from: Hypothesis, to: Stance, look: Look, limit = Infinity): number {
  if (to.size === 0) return absenceCost(from, look);
  const speed_m_s = speedOf(from.motion);
  if (to.isCorrection) {
    const apart_m = Math.sqrt((to.x_m - from.motion.x_m) ** 2 + (to.y_m - from.motion.y_m) ** 2);
    return COSTS.correction + COSTS.correction_per_m * apart_m +
      COSTS.correction_looks * (shapeCost(from, speed_m_s, to, look) + weightCost(from, speed_m_s, to, look));
  }
  const place = placeCost(from, speed_m_s, to, look);
  if (look.span * place > limit) return Infinity;
  const lasting = look.span * (place + shapeCost(from, speed_m_s, to, look) + weightCost(from, speed_m_s, to, look));
  if (lasting > limit) return Infinity;
  if (isPresent(from)) return lasting + moveCost(from, speed_m_s, to, look);
  return lasting + (from.born_s === null ? birthCost(to, look) : returnCost(from, to, look));
}

/** Half a squared deviation counts in full up to about `knee`, and ever less beyond, so no wild frame decides alone. */
function softened(cost: number, knee: number): number {
  return 2 * cost / (1 + Math.sqrt(1 + 4 * cost / knee));
}

/** 1 for someone who stands, falling toward 0 as they walk. */
function stillness(speed_m_s: number): number {
  return 1 / (1 + (speed_m_s / COSTS.still_m_s) ** 2);
}

/** The load should be centred under the body, and no part of it further away than a foot reaches. */
function placeCost({ motion, rolling }: Hypothesis, speed_m_s: number, to: Stance, { loads: { plan } }: Look): number {
  const { pitch_m } = plan.layout;
  const dx_m = to.x_m - motion.x_m;
  const dy_m = to.y_m - motion.y_m;
  const variance_m2 = COSTS.place_m ** 2 + (COSTS.place_pitches * pitch_m) ** 2 * to.focus +
    (COSTS.place_s * speed_m_s) ** 2 + COSTS.place_doubt * motion.place_m2;
  const centring = softened((dx_m * dx_m + dy_m * dy_m) / variance_m2 / 2, COSTS.place_knee);

  const reach_m = COSTS.reach_pitches * pitch_m + COSTS.reach_doubt_per_m * motion.place_m2 +
    COSTS.reach_rolling_m * rolling;
  let overreach_kg_m2 = 0;
  for (let i = 0; i < to.size; i++) {
    const x_m = plan.x_m[to.tiles[i]] - motion.x_m;
    const y_m = plan.y_m[to.tiles[i]] - motion.y_m;
    const apart_m = Math.sqrt(x_m * x_m + y_m * y_m);
    // A stride reaches further along the way than across it.
    const stride_m = COSTS.reach_s * Math.abs(x_m * motion.vx_m_s + y_m * motion.vy_m_s) / (apart_m + 0.01);
    const beyond_m = apart_m - reach_m - stride_m;
    if (beyond_m > 0) overreach_kg_m2 += (to.loads_kg[i] + COSTS.reach_kg) * beyond_m * beyond_m;
  }
  return COSTS.place * centring + COSTS.overreach_per_m2 * overreach_kg_m2 / to.total_kg;
}

/** Feet are mostly close together, on few tiles, and on tiles of their own. */
function shapeCost({ rolling }: Hypothesis, speed_m_s: number, to: Stance, { loads }: Look): number {
  const joint_m2 = (loads.plan.layout.pitch_m / 2) ** 2 + COSTS.joint_rolling_m2 * rolling * rolling;
  const wide_m2 = Math.max(0, to.spread_m2 - joint_m2);
  const wide = wide_m2 * (COSTS.wide_per_m2 + COSTS.wide_still_per_m2 * stillness(speed_m_s));
  const parts = (1 - rolling) * (COSTS.spread_per_m2 * to.spread_m2 + COSTS.tile * (to.size - 1)) +
    COSTS.shared * to.shared;
  const unseen = to.outside_kg > 0 ? COSTS.outside : to.isMadeUp ? COSTS.made_up : 0;
  return wide + (COSTS.shape_still + to.novelty) * (parts + unseen + COSTS.presence);
}

/** The load should be the person's weight: roughly at each moment, and closely on average. */
function weightCost(from: Hypothesis, speed_m_s: number, to: Stance, look: Look): number {
  const { weight_kg, doubt_kg2 } = from;
  const light = Math.max(0, 1 - weight_kg / USUAL_KG.least);
  const heavy = Math.max(0, (weight_kg + Math.max(0, from.excess_kg)) / USUAL_KG.most - 1);
  const rarity = COSTS.light * light * light + COSTS.heavy * Math.min(1, heavy);
  if (from.landing_s > 0) return COSTS.light_landing * Math.max(0, 1 - to.total_kg / weight_kg);
  if (isPushing(from, to)) return COSTS.pushing / look.span;

  const error_kg = to.total_kg - weight_kg;
  const bounce = COSTS.bounce +
    (error_kg > 0 ? COSTS.bounce_up : COSTS.bounce_down) * (1 - stillness(speed_m_s)) * (1 - from.rolling);
  const misfit = error_kg * error_kg / ((bounce * weight_kg) ** 2 + doubt_kg2) / 2;
  const excess_kg = excessAfter(from, to.total_kg, look.dt_s);
  const meanMisfit = excess_kg * excess_kg / ((COSTS.excess_share * weight_kg) ** 2 + doubt_kg2) / 2;
  return (COSTS.weight_still + to.novelty) *
    (COSTS.weight * softened(misfit, COSTS.weight_knee) + COSTS.excess * softened(meanMisfit, COSTS.weight_knee) +
      rarity);
}

/** Weight moves gradually, the way that the person is going, and as the tiles' loads show. */
function moveCost(from: Hypothesis, speed_m_s: number, to: Stance, { loads, span }: Look): number {
  const { stance, motion, weight_kg } = from;
  const { now_kg, before_kg, plan } = loads;
  const moved = shareMoved(stance, to);
  const still = stillness(speed_m_s);
  const onFoot = 1 - from.rolling;

  // Load that one person takes from a tile as another puts as much on it does not show, and is a coincidence.
  let hidden_kg = 0;
  let unlike_kg = 0;
  let footfalls = 0;
  for (let i = 0; i < to.size; i++) {
    const tile = to.tiles[i];
    const held_kg = loadOn(stance, tile);
    hidden_kg += Math.max(0, to.loads_kg[i] - held_kg - Math.max(0, now_kg[tile] - before_kg[tile]));
    if (held_kg === 0) footfalls++;
  }
  for (let i = 0; i < stance.size; i++) {
    const tile = stance.tiles[i];
    const lifted_kg = stance.loads_kg[i] - loadOn(to, tile);
    const shown_kg = Math.min(lifted_kg, Math.max(0, before_kg[tile] - now_kg[tile]));
    hidden_kg += lifted_kg - shown_kg;
    if (shown_kg > 0) unlike_kg += shown_kg * (abruptness(tile, loads) - from.rolling) ** 2;
  }

  const shiftX_m = to.x_m - stance.x_m;
  const shiftY_m = to.y_m - stance.y_m;
  const shift_m = Math.sqrt(shiftX_m * shiftX_m + shiftY_m * shiftY_m);
  const astray_m2_s = shift_m * speed_m_s - shiftX_m * motion.vx_m_s - shiftY_m * motion.vy_m_s;
  const leap_m = Math.max(0, shift_m - COSTS.leap_pitches * plan.layout.pitch_m);
  const jolt = from.landing_s > 0 ? 0 : Math.min(1, Math.abs(to.total_kg - stance.total_kg) / weight_kg);
  return moved * (COSTS.move + COSTS.move_still * still + COSTS.move_fast * onFoot * moved / span) +
    footfalls * (COSTS.footfall + COSTS.footfall_still * still) + COSTS.hidden * Math.min(2, hidden_kg / weight_kg) +
    COSTS.unlike * unlike_kg / weight_kg + COSTS.turn_s_m2 * astray_m2_s + COSTS.leap_per_m * onFoot * leap_m +
    jolt * (COSTS.jolt + COSTS.jolt_still * still);
}

/** People come by the edge. Elsewhere, only a load that comes from nowhere is likely to be a newcomer. */
function birthCost(to: Stance, { loads }: Look): number {
  const gradual = 1 - suddenness(to, loads.risen_kg) ** 2;
  if (!loads.outward[to.main]) return COSTS.birth + COSTS.birth_gradual * gradual;
  return COSTS.entry + COSTS.entry_gradual * gradual * (1 - to.outside_kg / to.total_kg);
}

function returnCost(from: Hypothesis, to: Stance, look: Look): number {
  if (!from.hasLeft) return COSTS.found;
  if (from.landing_s > 0) return COSTS.landing;
  const outward = look.loads.outward[to.main];
  if (!outward) return birthCost(to, look);
  const leaving_m_s = Math.max(0, outward[0] * from.motion.vx_m_s + outward[1] * from.motion.vy_m_s);
  return COSTS.return + COSTS.return_s_m * leaving_m_s;
}

/** People go by the edge. Elsewhere, only a load that goes to nowhere is likely to have jumped, or been lifted. */
function absenceCost(from: Hypothesis, { loads, span }: Look): number {
  if (from.born_s === null || from.hasLeft) return 0;
  if (!isPresent(from)) return span * COSTS.lost;
  if (from.landing_s > 0) return COSTS.landing;
  const { stance } = from;
  const gradual = 1 - suddenness(stance, loads.fallen_kg) ** 2;
  if (loads.outward[stance.main]) {
    return COSTS.exit + COSTS.exit_gradual * gradual * (1 - stance.outside_kg / stance.total_kg);
  }
  return COSTS.death + COSTS.death_gradual * gradual;
}
