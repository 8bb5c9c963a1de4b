import type { FloorPlan } from "../../../core/floor_plan.ts";
import { addLoad, type Body, newBody } from "./body.ts";
import { startMotion } from "./motion.ts";
import type { Sharing } from "./sharing.ts";
import { TUNING } from "./tuning.ts";

/** Starts new bodies where there is load that no known body accounts for. */
export class Arrivals {
  readonly #plan: FloorPlan;
  /** Per tile: the unit vector that points away from the floor's edge, or zero for a tile with all its neighbours. */
  readonly #inwardX: Float64Array;
  readonly #inwardY: Float64Array;

  constructor(plan: FloorPlan) {
    this.#plan = plan;
    this.#inwardX = new Float64Array(plan.count);
    this.#inwardY = new Float64Array(plan.count);
    for (let tile = 0; tile < plan.count; tile++) {
      const x_m = plan.neighbours(tile).reduce((sum, other) => sum + plan.x_m[other] - plan.x_m[tile], 0);
      const y_m = plan.neighbours(tile).reduce((sum, other) => sum + plan.y_m[other] - plan.y_m[tile], 0);
      const length_m = Math.hypot(x_m, y_m);
      if (length_m < plan.layout.pitch_m / 2) continue;
      this.#inwardX[tile] = x_m / length_m;
      this.#inwardY[tile] = y_m / length_m;
    }
  }

  /** Turns stray load into bodies, heaviest first. */
  admit(bodies: Body[], sharing: Sharing, load_kg: Float32Array, t_s: number, nextKey: () => number): void {
    const { stray_kg, loaded } = sharing;
    const isSeed = (tile: number): boolean =>
      stray_kg[tile] >= Math.max(TUNING.birth_kg, TUNING.birth_share * load_kg[tile]);
    if (!loaded.some(isSeed)) return;
    for (const seed of loaded.filter(isSeed).sort((a, b) => stray_kg[b] - stray_kg[a])) {
      if (isSeed(seed)) bodies.push(this.#gather(seed, stray_kg, t_s, nextKey()));
    }
  }

  /** A body from the seed's stray load and, nearest first, as much around it as one person could weigh. */
  #gather(seed: number, stray_kg: Float64Array, t_s: number, key: number): Body {
    const plan = this.#plan;
    const [inwardX, inwardY] = [this.#inwardX[seed], this.#inwardY[seed]];
    const motion = startMotion(0, 0, TUNING.inward_m_s * inwardX, TUNING.inward_m_s * inwardY);
    // At the edge, the other foot may still be off the floor.
    const body = newBody(key, t_s, motion, inwardX || inwardY ? TUNING.edge_doubt_kg : TUNING.first_doubt_kg);
    const near: { tile: number; apart_m: number }[] = [];
    plan.near(plan.x_m[seed], plan.y_m[seed], TUNING.birth_reach_m + plan.layout.pitch_m, (tile, apart_m) => {
      if (stray_kg[tile] > 1) near.push({ tile, apart_m });
    });
    for (const { tile } of near.sort((a, b) => a.apart_m - b.apart_m)) {
      if (tile !== seed && body.load_kg + stray_kg[tile] > TUNING.birth_cap_kg) continue;
      addLoad(body, tile, stray_kg[tile]);
      motion.x_m += stray_kg[tile] * plan.x_m[tile];
      motion.y_m += stray_kg[tile] * plan.y_m[tile];
      stray_kg[tile] = 0;
    }
    motion.x_m /= body.load_kg;
    motion.y_m /= body.load_kg;
    body.weight_kg = body.recent_kg = body.load_kg;
    return body;
  }
}
