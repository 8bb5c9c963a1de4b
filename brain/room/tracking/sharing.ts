import type { FloorPlan } from "../../../core/floor_plan.ts";
import { type Body, loadOn, rolls } from "./body.ts";
import type { Loads } from "./loads.ts";
import { speedOf } from "./motion.ts";
import { TUNING } from "./tuning.ts";

const ROUNDS = 12;
/** A Newton step on a pull is at most this, and is skipped when shorter than that. */
const STEP = { most: 1.5, least: 0.01 };
/** A body has no claim on a tile that is further than this, in squared standard deviations of its reach. */
const GATE = 20;
/** The deviation of a point on a tile from the tile's centre, along one axis, in pitches. */
const TILE_DEVIATION = 0.2;
/** Claims are densities; this area makes a typical one about 1. */
const UNIT_M2 = 0.08;
/** Smaller shares are rounded away, which keeps footprints short. */
const LEAST_SHARE_KG = 0.05;
/** Whether a body rolls is judged over this much of its way, from rises that stand clear of the noise. */
const ROLLING = { memory_m: 2, least_rise_kg: 2 };
/** In frames further apart than this, a footfall is as sudden as a wheel. */
const SLOWEST_FEELING_S = 0.035;
/** A rise that goes on undoes the jump that it began with, and counts against rolling besides. */
const RAMP_WEIGHT = 1.5;

/**
 * Divides each tile's load among the bodies near it, by unbalanced optimal transport (Sinkhorn scaling). A body
 * claims what it held a frame ago and a part of whatever has newly arrived within its reach. The claims are then
 * scaled until every tile is fully shared out and every body bears about its own weight.
 */
export class Sharing {
  readonly #plan: FloorPlan;
  readonly #loads: Loads;
  /** Per tile: the load that is open to new claims, and the sum of all claims. */
  readonly #fresh_kg: Float64Array;
  readonly #claimed_kg: Float64Array;
  /** The claims of body `i` are those from `#first[i]` up to `#first[i + 1]`. */
  readonly #first: number[] = [0];
  readonly #tile: number[] = [];
  readonly #claim_kg: number[] = [];

  /** Per body: the logarithm of the factor on its claims, its limit, and how it grows with missing load. */
  readonly #pull: number[] = [];
  readonly #mostPull: number[] = [];
  readonly #firmness_per_kg: number[] = [];

  constructor(plan: FloorPlan, loads: Loads) {
    this.#plan = plan;
    this.#loads = loads;
    this.#fresh_kg = new Float64Array(plan.count);
    this.#claimed_kg = new Float64Array(plan.count);
  }

  /** Gives every body its new footprint, and leaves the rest of the load as stray. */
  share(bodies: readonly Body[], t_s: number, dt_s: number): void {
    const { loaded, now_kg, before_kg, stray_kg } = this.#loads;
    const fading = Math.exp(-TUNING.stray_fade_hz * dt_s);
    for (const tile of loaded) {
      // The leak lets a share that was given wrongly find its way back.
      this.#fresh_kg[tile] = Math.max(0, now_kg[tile] - before_kg[tile]) + TUNING.leak_hz * dt_s * now_kg[tile];
      this.#claimed_kg[tile] = stray_kg[tile] = fading * stray_kg[tile] + TUNING.stray_claim * this.#fresh_kg[tile] +
        TUNING.stray_claim_sudden * this.#loads.sudden_kg(tile, TUNING.sudden_kg);
    }
    for (let i = 0; i < bodies.length; i++) this.#claim(i, bodies[i], t_s, dt_s);
    for (let round = 0; round < ROUNDS; round++) {
      for (let i = 0; i < bodies.length; i++) this.#balance(i, bodies[i].weight_kg);
    }
    for (const tile of loaded) stray_kg[tile] *= now_kg[tile] / this.#claimed_kg[tile];
    for (let i = 0; i < bodies.length; i++) {
      this.#settle(i, bodies[i]);
      this.#feel(bodies[i], dt_s);
    }
  }

  #claim(i: number, body: Body, t_s: number, dt_s: number): void {
    const plan = this.#plan;
    const { now_kg, before_kg } = this.#loads;
    const { motion, weight_kg } = body;
    const reach_m2 = TUNING.reach_m ** 2 + (TILE_DEVIATION * plan.layout.pitch_m) ** 2 +
      TUNING.reach_doubt * motion.place_m2 + (rolls(body) ? TUNING.reach_rolling_m ** 2 : 0);
    const fit_kg2 = (TUNING.fit_share * weight_kg) ** 2 + body.doubt_kg2;
    // Someone who has gone must not live on by taking a neighbour's next step.
    const faint = t_s - dt_s - body.borne_s > TUNING.faint_s;
    const density = UNIT_M2 / reach_m2 * (faint ? TUNING.faint_claim : 1);
    const fade_hz = TUNING.fade_hz + TUNING.fade_moving_per_m * speedOf(motion);

    const anchor = this.#anchor(body);
    const around = this.#loads.around[anchor];
    let claims = this.#first[i];
    for (let k = 0; k < around.length; k++) {
      const tile = around[k];
      if (now_kg[tile] === 0) continue;
      const dx_m = plan.x_m[tile] - motion.x_m;
      const dy_m = plan.y_m[tile] - motion.y_m;
      const fromBody =
        ((dx_m - TUNING.hold_lead_s * motion.vx_m_s) ** 2 + (dy_m - TUNING.hold_lead_s * motion.vy_m_s) ** 2) /
        reach_m2;
      const fromFootfall = ((dx_m - TUNING.lead_s * motion.vx_m_s) ** 2 + (dy_m - TUNING.lead_s * motion.vy_m_s) ** 2) /
        reach_m2;
      if (Math.min(fromBody, fromFootfall) > GATE) continue;
      let claim_kg = this.#fresh_kg[tile] * density * Math.exp(-fromFootfall / 2);
      const held_kg = loadOn(body, tile);

      if (held_kg > 0) {
        const growth_hz = TUNING.fit_hz / (1 + (now_kg[tile] - weight_kg) ** 2 / fit_kg2) +
          TUNING.majority_hz * held_kg / Math.max(held_kg, before_kg[tile]) - fade_hz * fromBody / 2;
        claim_kg += held_kg * Math.exp(dt_s * growth_hz);
      }
      this.#tile[claims] = tile;
      this.#claim_kg[claims++] = claim_kg;
      this.#claimed_kg[tile] += claim_kg;
    }
    this.#first[i + 1] = claims;

    const leaving = this.#loads.atEdge[anchor] === 1 &&
      plan.tileAt(motion.x_m + TUNING.leaving_s * motion.vx_m_s, motion.y_m + TUNING.leaving_s * motion.vy_m_s) < 0;
    this.#pull[i] = 0;
    this.#mostPull[i] = leaving ? TUNING.most_pull_leaving : TUNING.most_pull;
    this.#firmness_per_kg[i] = TUNING.firmness * weight_kg / ((TUNING.slack_share * weight_kg) ** 2 + body.doubt_kg2);
  }

  /** The tile nearest to a body, found by walking downhill from where it last stood. */
  #anchor({ motion, tiles }: Body): number {
    const { x_m, y_m } = this.#plan;
    let best = tiles[0];
    let least_m2 = (x_m[best] - motion.x_m) ** 2 + (y_m[best] - motion.y_m) ** 2;
    for (let from = -1; from !== best;) {
      from = best;
      for (const tile of this.#plan.neighbours(from)) {
        const apart_m2 = (x_m[tile] - motion.x_m) ** 2 + (y_m[tile] - motion.y_m) ** 2;
        if (apart_m2 < least_m2) {
          best = tile;
          least_m2 = apart_m2;
        }
      }
    }
    return best;
  }

  /** One Newton step towards pull = firmness × (weight − load borne), with the other bodies' claims held. */
  #balance(i: number, weight_kg: number): void {
    const { now_kg } = this.#loads;
    const end = this.#first[i + 1];
    let borne_kg = 0;
    let slope_kg = 0;
    for (let k = this.#first[i]; k < end; k++) {
      const tile = this.#tile[k];
      const share = this.#claim_kg[k] / this.#claimed_kg[tile];
      borne_kg += share * now_kg[tile];
      slope_kg += share * (1 - share) * now_kg[tile];
    }
    const firmness = this.#firmness_per_kg[i];
    const pull = this.#pull[i];
    const newton = (firmness * (weight_kg - borne_kg) - pull) / (1 + firmness * slope_kg);
    const step = Math.max(-STEP.most, -TUNING.most_push - pull, Math.min(STEP.most, this.#mostPull[i] - pull, newton));
    if (Math.abs(step) < STEP.least) return;
    this.#pull[i] += step;
    const growth = Math.expm1(step);
    for (let k = this.#first[i]; k < end; k++) {
      this.#claimed_kg[this.#tile[k]] += growth * this.#claim_kg[k];
      this.#claim_kg[k] += growth * this.#claim_kg[k];
    }
  }

  #settle(i: number, body: Body): void {
    body.size = body.load_kg = 0;
    for (let k = this.#first[i]; k < this.#first[i + 1]; k++) {
      const tile = this.#tile[k];
      const kg = this.#loads.now_kg[tile] * this.#claim_kg[k] / this.#claimed_kg[tile];
      if (kg < LEAST_SHARE_KG) continue;
      body.tiles[body.size] = tile;

      body.loads_kg[body.size++] = kg;
      body.load_kg += kg;
    }
  }

  /** Notes whether load reaches a body's tiles in ramps or in jumps. */
  #feel(body: Body, dt_s: number): void {
    const { now_kg, before_kg, earlier_kg } = this.#loads;
    const fading = 1 / (1 + dt_s * speedOf(body.motion) / ROLLING.memory_m);
    body.risen_kg *= fading;
    body.jumped_kg *= fading;
    if (dt_s > SLOWEST_FEELING_S) return;
    for (let i = 0; i < body.size; i++) {
      const tile = body.tiles[i];
      const rise_kg = now_kg[tile] - before_kg[tile];
      if (rise_kg < ROLLING.least_rise_kg) continue;
      const ramp_kg = Math.min(rise_kg, Math.max(0, before_kg[tile] - earlier_kg[tile]));
      const share = body.loads_kg[i] / now_kg[tile];
      body.risen_kg += share * rise_kg;
      body.jumped_kg += share * (rise_kg - RAMP_WEIGHT * ramp_kg);
    }
  }
}
