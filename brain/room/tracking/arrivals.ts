import type { FloorPlan } from "../../../core/floor_plan.ts";
import { addLoad, type Body, newBody, rolls, startFromFootprint } from "./body.ts";
import type { Loads } from "./loads.ts";
import { distanceBetween, startMotion } from "./motion.ts";
import { TUNING } from "./tuning.ts";

/** Less stray load than this is a remainder of the sharing, not a foot. */
const LEAST_STRAY_KG = 1;
/** A landing may show any load, so it must be where the person took off. */
const LANDING_PITCHES = 0.6;
/** Further away, the load must be the person's own weight. */
const LEAP = { reach_m: 2, weight_share: 0.05 };
/** How far a foot can land from its body, how much of its load may be new, and what the body may then bear. */
const WIDE_FOOT = { reach_m: 1.5, rise_share: 0.5, most_share: 1.3 };

/** New bodies, heaviest first, wherever there is load that no known body accounts for. */
export function arrivals(plan: FloorPlan, loads: Loads, t_s: number, newKey: () => number): Body[] {
  const { loaded, now_kg, stray_kg } = loads;
  const isSeed = (tile: number): boolean =>
    stray_kg[tile] >= Math.max(TUNING.birth_kg, TUNING.birth_share * now_kg[tile]);
  const bodies: Body[] = [];
  for (const seed of loaded.filter(isSeed).sort((a, b) => stray_kg[b] - stray_kg[a])) {
    // A heavier seed may have gathered this one.
    if (!isSeed(seed)) continue;
    const [vx_m_s, vy_m_s] = inward(plan, seed).map((part) => part * TUNING.entering_m_s);
    const motion = startMotion(vx_m_s, vy_m_s, TUNING.first_speed_m_s ** 2);
    const body = newBody(newKey(), t_s, motion, loads.atEdge[seed] === 1);
    gather(body, seed, plan, stray_kg);
    startFromFootprint(body, plan);
    bodies.push(body);
  }
  return bodies;
}

/** Gives a body the seed's stray load and, nearest first, as much around it as one person could weigh. */
function gather(body: Body, seed: number, plan: FloorPlan, stray_kg: Float64Array): void {
  const near: { tile: number; apart_m: number }[] = [];
  plan.near(plan.x_m[seed], plan.y_m[seed], TUNING.birth_reach_m + plan.layout.pitch_m, (tile, apart_m) => {
    if (tile === seed || stray_kg[tile] > LEAST_STRAY_KG) near.push({ tile, apart_m });
  });
  for (const { tile } of near.sort((a, b) => a.apart_m - b.apart_m)) {
    if (tile !== seed && body.load_kg + stray_kg[tile] > TUNING.birth_most_kg) continue;
    addLoad(body, tile, stray_kg[tile]);
    stray_kg[tile] = 0;
  }
}

/** The unit vector that points away from the floor's edge, or zero where a tile's neighbours balance. */
function inward(plan: FloorPlan, tile: number): number[] {
  const sum_m = [plan.x_m, plan.y_m].map((axis_m) =>
    plan.neighbours(tile).reduce((sum, other) => sum + axis_m[other] - axis_m[tile], 0)
  );
  const length_m = Math.hypot(...sum_m);
  return sum_m.map((part_m) => length_m < plan.layout.pitch_m / 2 ? 0 : part_m / length_m);
}

/** Whether a body's load has vanished, has only just come back, or has jumped in part to where it was not expected. */
export function isUnsettled(body: Body, t_s: number): boolean {
  const short = body.load_kg < (1 - LEAP.weight_share) * body.weight_kg;
  return !body.lost && (body.borne_s < t_s || t_s < body.landing_s || short && rolls(body));
}

/**
 * Gives a new body's footprint to someone whose own load has just vanished, if it can be theirs: they have landed
 * from a jump, or made a move that nobody could foresee. Answers whether it did.
 */
export function resume(arrival: Body, unsettled: readonly Body[], plan: FloorPlan, t_s: number): boolean {
  const { x_m, y_m } = arrival.motion;
  for (const body of unsettled) {
    const fromTile_m = Math.hypot(plan.x_m[body.tiles[0]] - x_m, plan.y_m[body.tiles[0]] - y_m);
    const apart_m = Math.min(fromTile_m, distanceBetween(body.motion, arrival.motion));
    const sameWeight = Math.abs((body.load_kg + arrival.load_kg) / body.weight_kg - 1) < LEAP.weight_share;
    // At the edge, the tile that one person has just left by is as likely to take another's first step.
    const landing = (body.borne_s < t_s || t_s < body.landing_s) && !arrival.entered &&
      apart_m < LANDING_PITCHES * plan.layout.pitch_m;
    if (!landing && !(sameWeight && apart_m < LEAP.reach_m)) continue;
    for (let i = 0; i < arrival.size; i++) addLoad(body, arrival.tiles[i], arrival.loads_kg[i]);
    Object.assign(body.motion, arrival.motion);
    body.borne_s = t_s;
    return true;
  }
  return false;
}

/**
 * Gives a new body's footprint to the nearest known one, if the floor there bears no more than it did: then the load
 * is a foot that landed wide, as on a sharp turn. Answers whether it did.
 */
export function reclaim(arrival: Body, bodies: readonly Body[], loads: Loads): boolean {
  if (arrival.entered || loads.netRise_kg(arrival.tiles[0]) > WIDE_FOOT.rise_share * arrival.load_kg) return false;
  let owner: Body | undefined;
  let least_m = WIDE_FOOT.reach_m;
  for (const body of bodies) {
    const apart_m = distanceBetween(body.motion, arrival.motion);
    if (body.size === 0 || apart_m >= least_m) continue;
    owner = body;
    least_m = apart_m;
  }
  if (owner === undefined || owner.load_kg + arrival.load_kg > WIDE_FOOT.most_share * owner.weight_kg) return false;
  for (let i = 0; i < arrival.size; i++) addLoad(owner, arrival.tiles[i], arrival.loads_kg[i]);
  return true;
}
