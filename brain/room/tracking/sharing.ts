import type { FloorPlan } from "../../../core/floor_plan.ts";
import { type Body, loadOn } from "./body.ts";
import { speedOf } from "./motion.ts";
import { TUNING } from "./tuning.ts";

const ROUNDS = 12;
/** A body has no claim on a tile that is further than this, in squared standard deviations of its reach. */
const GATE = 20;
/** Tiles are looked for within this of the tile nearest to a body, plus a pitch. */
const SEARCH_M = 0.8;
/** Smaller shares are rounded away, which keeps footprints short. */
const LEAST_SHARE_KG = 0.05;

/**
 * Divides each tile's load among the bodies near it, by unbalanced optimal transport (Sinkhorn scaling). A body
 * claims what it held a frame ago and a part of whatever has newly arrived within its reach. The claims are then
 * scaled until every tile is fully shared out and every body bears about its own weight.
 */
export class Sharing {
  /** Per tile: the load that no body accounts for. */
  readonly stray_kg: Float64Array;
  /** Per tile: the load in the frame before. */
  readonly before_kg: Float32Array;
  /** The tiles that bear load now. */
  readonly loaded: number[] = [];
  readonly #plan: FloorPlan;
  readonly #around: readonly Int32Array[];
  readonly #fresh_kg: Float64Array;
  readonly #claimed_kg: Float64Array;
  readonly #scale: Float64Array;
  /** The claims of body `i` are those from `#first[i]` up to `#first[i + 1]`. */
  readonly #first: number[] = [0];
  readonly #tile: number[] = [];
  readonly #claim_kg: number[] = [];
  /** Per body: the logarithm of the factor on its claims, the load that it expects, and how firmly. */
  readonly #pull: number[] = [];
  readonly #expected_kg: number[] = [];
  readonly #firmness_per_kg: number[] = [];

  constructor(plan: FloorPlan) {
    this.#plan = plan;
    this.stray_kg = new Float64Array(plan.count);
    this.before_kg = new Float32Array(plan.count);
    this.#fresh_kg = new Float64Array(plan.count);
    this.#claimed_kg = new Float64Array(plan.count);
    this.#scale = new Float64Array(plan.count);
    this.#around = plan.layout.tiles.map(({ x_m, y_m }) => {
      const tiles: number[] = [];
      plan.near(x_m, y_m, SEARCH_M + plan.layout.pitch_m, (tile) => tiles.push(tile));
      return Int32Array.from(tiles);
    });
  }

  /** Gives every body its new footprint. */
  share(bodies: readonly Body[], load_kg: Float32Array, t_s: number, dt_s: number): void {
    this.#survey(load_kg, dt_s);
    for (let i = 0; i < bodies.length; i++) this.#claim(i, bodies[i], load_kg, t_s, dt_s);
    for (let round = 0; round < ROUNDS; round++) {
      for (const tile of this.loaded) this.#scale[tile] = load_kg[tile] / this.#claimed_kg[tile];
      for (let i = 0; i < bodies.length; i++) this.#balance(i, load_kg);
    }
    for (const tile of this.loaded) {
      this.#scale[tile] = load_kg[tile] / this.#claimed_kg[tile];
      this.stray_kg[tile] *= this.#scale[tile];
    }
    for (let i = 0; i < bodies.length; i++) this.#settle(i, bodies[i]);
    this.before_kg.set(load_kg);
  }

  #survey(load_kg: Float32Array, dt_s: number): void {
    const fading = Math.exp(-TUNING.stray_hz * dt_s);
    this.loaded.length = 0;
    for (let tile = 0; tile < this.#plan.count; tile++) {
      const kg = load_kg[tile];
      if (!(kg > 0)) {
        this.stray_kg[tile] = 0;
        continue;
      }
      this.loaded.push(tile);
      // The leak lets a share that was given wrongly find its way back.
      this.#fresh_kg[tile] = Math.max(0, kg - this.before_kg[tile]) + TUNING.leak_hz * dt_s * kg;
      this.stray_kg[tile] = fading * this.stray_kg[tile] + TUNING.stray * this.#fresh_kg[tile];
      this.#claimed_kg[tile] = this.stray_kg[tile];
    }
  }

  #claim(i: number, body: Body, load_kg: Float32Array, t_s: number, dt_s: number): void {
    const plan = this.#plan;
    const { motion, weight_kg } = body;
    const speed_m_s = speedOf(motion);
    const forwardX = speed_m_s > 0 ? motion.vx_m_s / speed_m_s : 1;
    const forwardY = speed_m_s > 0 ? motion.vy_m_s / speed_m_s : 0;
    const across_m2 = TUNING.reach_m ** 2 + (TUNING.reach_tile * plan.layout.pitch_m) ** 2 +
      TUNING.doubt_gain * motion.place_m2;
    const along_m2 = across_m2 + (TUNING.stride_s * speed_m_s) ** 2;
    const density = 0.08 / Math.sqrt(across_m2 * along_m2);
    const lead_m = TUNING.lead_s * speed_m_s;
    const fit_kg2 = (TUNING.fit_share * weight_kg) ** 2 + body.doubt_kg2;
    const faint = t_s - dt_s - body.borne_s > TUNING.faint_s;

    let claims = this.#first[i];
    const around = this.#around[this.#anchor(body)];
    for (let k = 0; k < around.length; k++) {
      const tile = around[k];
      if (!(load_kg[tile] > 0)) continue;
      const dx_m = plan.x_m[tile] - motion.x_m;
      const dy_m = plan.y_m[tile] - motion.y_m;
      const ahead_m = dx_m * forwardX + dy_m * forwardY;
      const aside = (dy_m * forwardX - dx_m * forwardY) ** 2 / across_m2;
      const fromBody = aside + ahead_m ** 2 / along_m2;
      const fromFootfall = aside + (ahead_m - lead_m) ** 2 / along_m2;
      if (Math.min(fromBody, fromFootfall) > GATE) continue;
      // A tile that bears just this body's weight is probably this body's alone.
      const fit = 1 / (1 + (load_kg[tile] - weight_kg) ** 2 / fit_kg2);
      const kept_kg = loadOn(body, tile) * Math.exp(dt_s * (TUNING.fit_hz * fit - TUNING.hold_hz * fromBody / 2));
      const claim_kg = kept_kg + this.#fresh_kg[tile] * density * Math.exp(-fromFootfall / 2) * (faint ? 0.01 : 1);
      this.#tile[claims] = tile;
      this.#claim_kg[claims++] = claim_kg;
      this.#claimed_kg[tile] += claim_kg;
    }
    this.#first[i + 1] = claims;
    this.#pull[i] = 0;
    this.#expected_kg[i] = body.load_kg + (weight_kg - body.load_kg) * dt_s / (dt_s + TUNING.continuity_s);
    this.#firmness_per_kg[i] = TUNING.stiffness * weight_kg / ((TUNING.slack_share * weight_kg) ** 2 + body.doubt_kg2);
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
        if (apart_m2 >= least_m2) continue;
        best = tile;
        least_m2 = apart_m2;
      }
    }
    return best;
  }

  /** One Newton step towards pull = firmness × (expected − borne), with the other bodies' claims held. */
  #balance(i: number, load_kg: Float32Array): void {
    const end = this.#first[i + 1];
    let borne_kg = 0;
    let slope_kg = 0;
    for (let k = this.#first[i]; k < end; k++) {
      const tile = this.#tile[k];
      const share = this.#claim_kg[k] / this.#claimed_kg[tile];
      borne_kg += share * load_kg[tile];
      slope_kg += share * (1 - share) * load_kg[tile];
    }
    const firmness = this.#firmness_per_kg[i];
    const pull = this.#pull[i];
    const newton = (firmness * (this.#expected_kg[i] - borne_kg) - pull) / (1 + firmness * slope_kg);
    const change = Math.max(-1.5, -12 - pull, Math.min(1.5, TUNING.most_pull - pull, newton));
    if (Math.abs(change) < 0.01) return;
    this.#pull[i] += change;
    const growth = Math.expm1(change);
    for (let k = this.#first[i]; k < end; k++) {
      this.#claimed_kg[this.#tile[k]] += growth * this.#claim_kg[k];
      this.#claim_kg[k] += growth * this.#claim_kg[k];
    }
  }

  #settle(i: number, body: Body): void {
    body.size = body.load_kg = 0;
    for (let k = this.#first[i]; k < this.#first[i + 1]; k++) {
      const kg = this.#claim_kg[k] * this.#scale[this.#tile[k]];
      if (kg < LEAST_SHARE_KG) continue;
      body.tiles[body.size] = this.#tile[k];
      body.loads_kg[body.size++] = kg;
      body.load_kg += kg;
    }
  }
}
