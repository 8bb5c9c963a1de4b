import type { FloorPlan } from "../../../core/floor_plan.ts";
import { addLoad, type Body, newBody } from "./body.ts";
import { speedOf, startMotion } from "./motion.ts";
import { TUNING } from "./tuning.ts";

/** Mends a wrong head count: joins two bodies that are one person, and parts one body that is two. */
export class Regrouping {
  readonly #plan: FloorPlan;
  /** Per tile: the index of the body with the largest share of it, and that share. */
  readonly #owner: Int32Array;
  readonly #owned_kg: Float64Array;

  constructor(plan: FloorPlan) {
    this.#plan = plan;
    this.#owner = new Int32Array(plan.count);
    this.#owned_kg = new Float64Array(plan.count);
  }

  /** Joins bodies that keep treading on the same tiles. The one that is absorbed is left with no weight. */
  join(bodies: readonly Body[], t_s: number, dt_s: number): void {
    for (const { size, tiles } of bodies) for (let i = 0; i < size; i++) this.#owned_kg[tiles[i]] = 0;
    bodies.forEach(({ size, tiles, loads_kg }, index) => {
      for (let i = 0; i < size; i++) {
        if (loads_kg[i] <= this.#owned_kg[tiles[i]]) continue;
        this.#owned_kg[tiles[i]] = loads_kg[i];
        this.#owner[tiles[i]] = index;
      }
    });
    const part = dt_s / (dt_s + TUNING.overlap_s);
    for (const body of bodies) {
      let other: Body | undefined;
      let most_kg = 0;
      for (let i = 0; i < body.size; i++) {
        const owner = bodies[this.#owner[body.tiles[i]]];
        if (owner === body || body.loads_kg[i] <= most_kg) continue;
        other = owner;
        most_kg = body.loads_kg[i];
      }
      body.overlap *= 1 - part;
      if (other === undefined || other.weight_kg === 0) continue;
      let shared_kg = 0;
      for (let i = 0; i < body.size; i++) {
        if (bodies[this.#owner[body.tiles[i]]] === other) shared_kg += body.loads_kg[i];
      }
      const overlap = shared_kg / body.load_kg;
      if (other.key !== body.partner) {
        if (overlap < body.overlap) continue;
        body.partner = other.key;
        body.overlap = 0;
      }
      body.overlap += part * overlap;
      const age_s = t_s - Math.max(body.born_s, other.born_s);
      const needed = TUNING.overlap_merge * (body.recent_kg + other.recent_kg) / TUNING.overlap_kg *
        (1 + age_s / TUNING.overlap_age_s);
      if (body.overlap > needed) absorb(other, body);
    }
  }

  /** Parts a body whose load has stayed wider than one person's feet. Returns the new half. */
  part(body: Body, t_s: number, nextKey: () => number): Body | undefined {
    if (body.size < 2 || body.weight_kg < 3 * TUNING.least_kg) return;
    const { motion } = body;
    // A stride spreads one person's load along their way, so that spread counts for less.
    const stride_s2 = TUNING.split_along * 0.05 / Math.max(speedOf(motion), 0.1);
    const xx = body.spreadXX_m2 - stride_s2 * motion.vx_m_s ** 2;
    const xy = body.spreadXY_m2 - stride_s2 * motion.vx_m_s * motion.vy_m_s;
    const yy = body.spreadYY_m2 - stride_s2 * motion.vy_m_s ** 2;
    const widest_m2 = (xx + yy) / 2 + Math.sqrt(((xx - yy) / 2) ** 2 + xy * xy);
    if (widest_m2 < 0.03) return;
    if (widest_m2 < TUNING.split_m2 * (TUNING.split_kg / body.weight_kg) ** TUNING.split_power) return;

    const angle_rad = Math.atan2(2 * xy, xx - yy) / 2;
    const { x_m, y_m } = this.#plan;
    const footprint = body.tiles.slice(0, body.size).map((tile, i) => ({
      tile,
      kg: body.loads_kg[i],
      along_m: x_m[tile] * Math.cos(angle_rad) + y_m[tile] * Math.sin(angle_rad),
    }));
    const middle_m = footprint.reduce((sum, { kg, along_m }) => sum + kg * along_m, 0) / body.load_kg;
    const [light, heavy] = [true, false]
      .map((side) => footprint.filter(({ along_m }) => along_m > middle_m === side))
      .map((prints) => ({ prints, kg: prints.reduce((sum, { kg }) => sum + kg, 0) }))
      .sort((a, b) => a.kg - b.kg);
    if (light.kg < Math.max(TUNING.least_kg, 0.2 * body.load_kg)) return;

    const half = newBody(nextKey(), t_s, startMotion(0, 0, motion.vx_m_s, motion.vy_m_s), 0);
    half.motion.velocity_m2_s2 = motion.velocity_m2_s2 += 0.1;
    for (const [whom, { prints, kg: total_kg }] of [[body, heavy], [half, light]] as const) {
      whom.size =
        whom.load_kg =
        whom.motion.x_m =
        whom.motion.y_m =
          0;
      for (const { tile, kg } of prints) {
        addLoad(whom, tile, kg);
        whom.motion.x_m += x_m[tile] * kg / total_kg;
        whom.motion.y_m += y_m[tile] * kg / total_kg;
      }
      whom.weight_kg = whom.recent_kg = total_kg;
      whom.doubt_kg2 = TUNING.first_doubt_kg ** 2;
      whom.motion.place_m2 = TUNING.first_place_m ** 2;
      whom.spreadXX_m2 = whom.spreadXY_m2 = whom.spreadYY_m2 = 0;
    }
    return half;
  }
}

function absorb(keeper: Body, other: Body): void {
  for (let i = 0; i < other.size; i++) addLoad(keeper, other.tiles[i], other.loads_kg[i]);
  keeper.weight_kg = keeper.recent_kg += other.recent_kg;
  keeper.doubt_kg2 += other.doubt_kg2;
  keeper.overlap = 0;
  other.weight_kg =
    other.recent_kg =
    other.load_kg =
    other.size =
      0;
}
