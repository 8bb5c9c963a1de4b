import type { FloorPlan } from "../../../core/floor_plan.ts";
import { addLoad, type Body, LIGHTEST_KG, newBody, rolls, startFromFootprint } from "./body.ts";
import { CHAIR } from "./joining.ts";
import { speedOf, startMotion } from "./motion.ts";
import { TUNING } from "./tuning.ts";

/** The weight and the pitch at which `TUNING.spread_m2` is the bar. */
const FITTED = { weight_kg: 100, pitch_m: 0.66 };
/** Slower than this, and with this much proof of being one person, a body is left whole. */
const STANDING_M_S = 0.4;
const STANDING_PROOF = 0.25;
/** The lighter half must bear this share of the load. */
const LEAST_SHARE = 0.2;
/** The halves may go different ways, so this is added to the variance of their velocities. */
const PARTING_M2_S2 = 0.1;

/** Parts a body whose load has stayed wider than one person's feet. Returns the lighter half, as a new body. */
export function part(body: Body, plan: FloorPlan, t_s: number, newKey: () => number): Body | undefined {
  if (body.size < 2 || rolls(body) && body.weight_kg < CHAIR.most_kg) return;
  const { motion } = body;
  const speed_m_s = speedOf(motion);
  // Astride a joint, one heavy person looks like two light ones. Only the way that they came can tell.
  if (speed_m_s < STANDING_M_S && body.proof > STANDING_PROOF && body.weight_kg < CHAIR.most_kg) return;
  // A stride spreads one person's load along their way, so that much is discounted.

  const stride_s2 = speed_m_s > 0 ? TUNING.spread_stride_m_s / speed_m_s : 0;
  const xx = body.spreadXX_m2 - stride_s2 * motion.vx_m_s ** 2;
  const xy = body.spreadXY_m2 - stride_s2 * motion.vx_m_s * motion.vy_m_s;
  const yy = body.spreadYY_m2 - stride_s2 * motion.vy_m_s ** 2;
  const widest_m2 = (xx + yy) / 2 + Math.sqrt(((xx - yy) / 2) ** 2 + xy * xy);
  // One person astride a joint spreads as far as the tiles are apart, so larger tiles raise the bar.
  const coarseness = Math.max(1, plan.layout.pitch_m / FITTED.pitch_m) ** 2;
  const lightness = (FITTED.weight_kg / body.weight_kg) ** TUNING.spread_power;
  if (widest_m2 < TUNING.spread_m2 * coarseness * lightness * (1 + TUNING.proof_parts * body.proof)) return;

  const [light, heavy] = halves(body, plan, Math.atan2(2 * xy, xx - yy) / 2);
  if (total_kg(light) < Math.max(LIGHTEST_KG, LEAST_SHARE * body.load_kg)) return;
  motion.velocity_m2_s2 += PARTING_M2_S2;
  const half = newBody(newKey(), t_s, startMotion(motion.vx_m_s, motion.vy_m_s, motion.velocity_m2_s2), false);
  body.size = body.load_kg = 0;
  for (const { tile, kg } of heavy) addLoad(body, tile, kg);
  for (const { tile, kg } of light) addLoad(half, tile, kg);
  startFromFootprint(body, plan);
  startFromFootprint(half, plan);
  return half;
}

interface Print {
  readonly tile: number;
  readonly kg: number;
}

/** The footprint cut through its centre, across a direction. The lighter side comes first. */
function halves(body: Body, plan: FloorPlan, angle_rad: number): Print[][] {
  const along_m = (tile: number): number => plan.x_m[tile] * Math.cos(angle_rad) + plan.y_m[tile] * Math.sin(angle_rad);
  const prints = body.tiles.slice(0, body.size).map((tile, i) => ({ tile, kg: body.loads_kg[i] }));
  const middle_m = prints.reduce((sum, { tile, kg }) => sum + kg * along_m(tile), 0) / body.load_kg;
  return [
    prints.filter(({ tile }) => along_m(tile) > middle_m),
    prints.filter(({ tile }) => along_m(tile) <= middle_m),
  ].sort((a, b) => total_kg(a) - total_kg(b));
}

function total_kg(prints: readonly Print[]): number {
  return prints.reduce((sum, { kg }) => sum + kg, 0);
}
