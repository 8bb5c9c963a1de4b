import type { FloorPlan } from "../../../core/floor_plan.ts";

/** For each tile that bears or bore load: its index, its last two loads and its stray load. */
export type LoadsState = [tile: number, now_kg: number, before_kg: number, stray_kg: number][];

/** A person's feet are on tiles within this distance, plus a pitch, of the tile under their middle. */
const AROUND_M = 0.8;

/** The last three frames of load, and the part of the newest that belongs to nobody. */
export class Loads {
  now_kg: Float32Array;
  before_kg: Float32Array;
  earlier_kg: Float32Array;
  readonly stray_kg: Float64Array;
  /** The tiles that bear load now. */
  readonly loaded: number[] = [];
  /** Per tile: the tiles that someone over it could tread on, and 1 if it lacks a neighbour. */
  readonly around: readonly Int32Array[];
  readonly atEdge: Uint8Array;

  constructor(plan: FloorPlan) {
    const { tiles, shape, pitch_m } = plan.layout;
    this.now_kg = new Float32Array(plan.count);
    this.before_kg = new Float32Array(plan.count);
    this.earlier_kg = new Float32Array(plan.count);
    this.stray_kg = new Float64Array(plan.count);
    this.around = tiles.map(({ x_m, y_m }) => {
      const near: number[] = [];
      plan.near(x_m, y_m, AROUND_M + pitch_m, (tile) => near.push(tile));
      return Int32Array.from(near);
    });
    const sides = shape === "hexagon" ? 6 : 4;
    this.atEdge = Uint8Array.from(tiles, (_, tile) => plan.neighbours(tile).length < sides ? 1 : 0);
  }

  /** Takes the next frame. A reading that is not a positive number counts as no load. */
  take(load_kg: Float32Array): void {
    const now_kg = this.earlier_kg;
    this.earlier_kg = this.before_kg;
    this.before_kg = this.now_kg;
    this.now_kg = now_kg;
    this.loaded.length = 0;
    for (let tile = 0; tile < now_kg.length; tile++) {
      const kg = load_kg[tile];
      if (kg > 0 && kg < Infinity) {
        now_kg[tile] = kg;
        this.loaded.push(tile);
      } else now_kg[tile] = this.stray_kg[tile] = 0;
    }
  }

  /** The part of a tile's rise that did not come from the tiles around it, beyond an allowance. */
  sudden_kg(tile: number, allowance_kg: number): number {
    const rise_kg = this.now_kg[tile] - this.before_kg[tile];
    // Someone who appears stands on three tiles at most, so the many small rises need not be looked into.
    if (rise_kg < allowance_kg / 3) return 0;
    return Math.max(0, Math.min(rise_kg, this.netRise_kg(tile) - allowance_kg));
  }

  /** How much more a tile and those around it bear than a frame ago. */
  netRise_kg(tile: number): number {
    let net_kg = 0;
    for (const other of this.around[tile]) net_kg += this.now_kg[other] - this.before_kg[other];
    return net_kg;
  }

  save(): LoadsState {
    return [...this.now_kg.keys()]
      .filter((tile) => this.now_kg[tile] > 0 || this.before_kg[tile] > 0)
      .map((tile) => [tile, this.now_kg[tile], this.before_kg[tile], this.stray_kg[tile]]);
  }

  restore(state: LoadsState): void {
    for (const values of [this.now_kg, this.before_kg, this.stray_kg]) values.fill(0);
    for (const [tile, now_kg, before_kg, stray_kg] of state) {
      this.now_kg[tile] = now_kg;
      this.before_kg[tile] = before_kg;
      this.stray_kg[tile] = stray_kg;
    }
  }
}
