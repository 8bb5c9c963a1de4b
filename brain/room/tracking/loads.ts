import type { FloorPlan } from "../../../core/floor_plan.ts";
import type { Motion } from "./motion.ts";
import { TUNING } from "./tuning.ts";

/** What is known of each tile. All of it is saved. */
const FIELDS = [
  "now_kg",
  "before_kg",
  "unexplained_kg",
  "surplus_kg",
  "risen_kg",
  "fallen_kg",
  "risen_s",
  "fallen_s",
  "dropped_kg",
  "change_kg",
  "flowX_m_s",
  "flowY_m_s",
  "usual_kg",
  "novelty",
] as const;
export type LoadsState = Record<typeof FIELDS[number], number[]>;

/** Load that moves between tiles this far apart, beyond a pitch, may be one person's step. */
const AROUND_M = 0.8;
/** A smaller change from one frame to the next is not worth looking into. */
const MIN_JUMP_KG = 6;
const MIN_DROP_KG = 2;
/** In frames further apart than this, a foot is as sudden as a wheel. */
const SLOWEST_FEELING_S = 0.035;
/** A fall that goes on undoes the drop that it began with, and counts against it besides. */
const RAMP_WEIGHT = 1.5;

/** Someone who puts load on the first `size` of some tiles. */
interface Bearer {
  readonly stance: { size: number; tiles: number[]; loads_kg: number[]; total_kg: number };
  readonly motion: Motion;
  readonly weight_kg: number;
}

/** The load on each tile, and how it has changed since the tracker last looked. */
export class Loads {
  readonly now_kg: Float64Array;
  /** The load at the last look, and the part of it that nobody accounted for. */
  readonly before_kg: Float64Array;
  readonly unexplained_kg: Float64Array;
  /** The running mean of how far the load exceeds the weight of those who are on the tile. */
  readonly surplus_kg: Float64Array;
  /** Since the last look, load that came from nowhere in a single frame, and that went to nowhere; and when. */
  readonly risen_kg: Float64Array;
  readonly fallen_kg: Float64Array;
  readonly risen_s: Float64Array;
  readonly fallen_s: Float64Array;
  /** Since the last look, load that left a tile in a single frame, as a wheel does. A foot takes several. */
  readonly dropped_kg: Float64Array;
  /** From the frame before to the latest. */
  readonly change_kg: Float64Array;
  /** The velocity of whoever bore on the tile at the last look. */
  readonly flowX_m_s: Float64Array;
  readonly flowY_m_s: Float64Array;
  /** The running mean of the load. */
  readonly usual_kg: Float64Array;
  /** From 0 to 1. A load that has not changed repeats its errors, and so says little that is new. */
  readonly novelty: Float64Array;
  /** The tiles that lost all their load in the latest frame, if frames are close enough to tell that from a step. */
  readonly emptied: number[] = [];
  /** The tiles that bear load at this look. */
  readonly loaded: number[] = [];
  /** The unit vector that points off the floor. A tile with all its neighbours has none. */
  readonly outward: readonly (readonly [x: number, y: number] | undefined)[];
  readonly #around: readonly Int32Array[];

  constructor(readonly plan: FloorPlan) {
    const zeros = (): Float64Array => new Float64Array(plan.count);
    this.now_kg = zeros();
    this.before_kg = zeros();
    this.unexplained_kg = zeros();
    this.surplus_kg = zeros();
    this.risen_kg = zeros();
    this.fallen_kg = zeros();
    this.risen_s = zeros();
    this.fallen_s = zeros();
    this.flowX_m_s = zeros();
    this.flowY_m_s = zeros();
    this.usual_kg = zeros();
    this.novelty = zeros();
    this.dropped_kg = zeros();
    this.change_kg = zeros();
    this.#around = plan.layout.tiles.map(({ x_m, y_m }) => {
      const near: number[] = [];
      plan.near(x_m, y_m, AROUND_M + plan.layout.pitch_m, (tile) => near.push(tile));
      return Int32Array.from(near);
    });
    this.outward = plan.layout.tiles.map((_, tile) => outwardFrom(plan, tile));
  }

  /** Takes the next frame. A reading that is not a positive number counts as no load. */
  take(load_kg: Float32Array, t_s: number, previous_s: number): void {
    const jumped: number[] = [];
    const mayFeelWheels = t_s - previous_s < SLOWEST_FEELING_S;
    this.emptied.length = 0;
    for (let tile = 0; tile < this.now_kg.length; tile++) {
      const kg = load_kg[tile] > 0 && load_kg[tile] < Infinity ? load_kg[tile] : 0;
      const change_kg = kg - this.now_kg[tile];
      if (change_kg === 0) {
        this.change_kg[tile] = 0;
        continue;
      }
      const ramp_kg = Math.max(0, Math.min(-change_kg, -this.change_kg[tile]));
      if (change_kg < -MIN_DROP_KG && mayFeelWheels) this.dropped_kg[tile] += -change_kg - RAMP_WEIGHT * ramp_kg;
      if (kg === 0 && mayFeelWheels) this.emptied.push(tile);
      this.change_kg[tile] = change_kg;
      this.now_kg[tile] = kg;
      if (Math.abs(change_kg) > MIN_JUMP_KG) jumped.push(tile);
    }
    for (const tile of jumped) {
      const change_kg = this.change_kg[tile];
      const net_kg = this.sumAround(tile, this.change_kg);
      if (change_kg > 0 && net_kg > this.risen_kg[tile]) {
        this.risen_kg[tile] = net_kg;
        this.risen_s[tile] = t_s;
      } else if (change_kg < 0 && -net_kg > this.fallen_kg[tile]) {
        this.fallen_kg[tile] = -net_kg;
        this.fallen_s[tile] = previous_s;
      }
    }
  }

  /** Readies the latest frame to be explained. */
  beginLook(dt_s: number): void {
    this.loaded.length = 0;
    const part = dt_s / (dt_s + TUNING.novelty_s);
    for (let tile = 0; tile < this.now_kg.length; tile++) {
      const kg = this.now_kg[tile];
      if (kg === 0) {
        this.usual_kg[tile] = 0;
        continue;
      }
      this.loaded.push(tile);
      const change = ((kg - this.usual_kg[tile]) / TUNING.novel_kg) ** 2;
      this.usual_kg[tile] += part * (kg - this.usual_kg[tile]);
      this.novelty[tile] = Math.max(change / (1 + change), (1 - part) * this.novelty[tile]);
    }
  }

  /** Leaves all the load unexplained, for the people's stances to be taken from. */
  endLook(dt_s: number): void {
    const part = surplusPart(dt_s);
    for (let tile = 0; tile < this.now_kg.length; tile++) {
      this.surplus_kg[tile] += part * (this.now_kg[tile] - this.surplus_kg[tile]);
    }
    this.before_kg.set(this.now_kg);
    this.unexplained_kg.set(this.now_kg);
    this.risen_kg.fill(0);
    this.fallen_kg.fill(0);
    this.dropped_kg.fill(0);
  }

  /** Notes that someone bears a part of the load. */
  explain({ stance, motion, weight_kg }: Bearer, dt_s: number): void {
    for (let i = 0; i < stance.size; i++) {
      const tile = stance.tiles[i];
      const kg = stance.loads_kg[i];
      this.unexplained_kg[tile] -= kg;
      this.surplus_kg[tile] -= surplusPart(dt_s) * weight_kg * kg / stance.total_kg;
      const share = kg / (this.now_kg[tile] - this.unexplained_kg[tile]);
      this.flowX_m_s[tile] += share * (motion.vx_m_s - this.flowX_m_s[tile]);
      this.flowY_m_s[tile] += share * (motion.vy_m_s - this.flowY_m_s[tile]);
    }
  }

  /** Whether the floor around a tile has lately borne more than the people there weigh, beyond its errors. */
  isOverloaded(tile: number): boolean {
    return this.sumAround(tile, this.surplus_kg) > TUNING.surplus_share * this.sumAround(tile, this.now_kg);
  }

  /** The sum of a quantity over a tile and those within a step of it. */
  sumAround(tile: number, values: Float64Array): number {
    let sum = 0;
    for (const other of this.#around[tile]) sum += values[other];
    return sum;
  }

  save(): LoadsState {
    return Object.fromEntries(FIELDS.map((field) => [field, Array.from(this[field])])) as LoadsState;
  }

  restore(state: LoadsState): void {
    for (const field of FIELDS) this[field].set(state[field]);
  }
}

function surplusPart(dt_s: number): number {
  return dt_s / (dt_s + TUNING.surplus_s);
}

/** Points away from a tile's neighbours. On a strip of tiles, where they balance, it has no length. */
function outwardFrom(plan: FloorPlan, tile: number): [x: number, y: number] | undefined {
  const neighbours = plan.neighbours(tile);
  if (neighbours.length === (plan.layout.shape === "hexagon" ? 6 : 4)) return undefined;
  const x_m = neighbours.reduce((sum, other) => sum + plan.x_m[tile] - plan.x_m[other], 0);
  const y_m = neighbours.reduce((sum, other) => sum + plan.y_m[tile] - plan.y_m[other], 0);
  const length_m = Math.hypot(x_m, y_m);
  return length_m < plan.layout.pitch_m / 2 ? [0, 0] : [x_m / length_m, y_m / length_m];
}
