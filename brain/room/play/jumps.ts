import { apart } from "../../../core/floor_layout.ts";
import type { FloorPlan, Point } from "../../../core/floor_plan.ts";

export interface Jump {
  readonly from: Point;
  readonly to: Point;
}

/** Load that one place loses, or gains, is looked for elsewhere within this time and a step's length. */
const RECENT_S = 0.14;
const STEP_M = 0.6;
const FLIGHT_S = { least: 0.16, most: 0.8 };
/** A child. */
const LIGHTEST_KG = 18;
/** If this share of the load turned up nearby, or came from there, it was a step. */
const HANDED_OVER = 0.15;
/** In pitches: the tiles that one pair of feet can be on, and how far a jump reaches. */
const REACH = { feet: 1.2, jump: 1.8 };

/** A weight, its centre, and the tiles that it lies on. */
interface Heap extends Point {
  readonly kg: number;
  readonly tiles: readonly number[];
}

interface Flight {
  readonly from: Heap;
  readonly left_s: number;
}

/** Finds jumps in the load. A walker always has a foot down; a jumper's weight vanishes, and comes back from nowhere. */
export class JumpDetector {
  /** The recent frames, oldest first. */
  readonly #frames: { t_s: number; load_kg: Float32Array }[] = [];
  /** When each tile's load began. It is -Infinity once that load has been taken for a landing. */
  readonly #loaded_s: Float64Array;
  /** Oldest first, which is the order in which they land. */
  #flights: Flight[] = [];
  #t_s = 0;

  constructor(private readonly plan: FloorPlan) {
    this.#loaded_s = new Float64Array(plan.count).fill(-Infinity);
  }

  /** Returns the jumps that have just landed. */
  step(dt_s: number, now: Float32Array): Jump[] {
    this.#t_s += dt_s;
    const t_s = this.#t_s;
    const last = this.#frames.at(-1)?.load_kg ?? now;
    while (this.#frames.length > 1 && t_s - this.#frames[1].t_s >= RECENT_S) this.#frames.shift();
    this.#frames.push({ t_s, load_kg: now.slice() });
    for (let tile = 0; tile < now.length; tile++) {
      if (now[tile] > 0 && last[tile] === 0) this.#loaded_s[tile] = t_s;
      if (now[tile] === 0 && last[tile] > 0) this.#noteTakeOff(tile, now);
    }

    const jumps: Jump[] = [];
    const aloft: Flight[] = [];
    for (const flight of this.#flights) {
      const to = this.#landingOf(flight, now);
      if (to) {
        jumps.push({ from: flight.from, to });
        for (const tile of to.tiles) this.#loaded_s[tile] = -Infinity;
      } else if (t_s - flight.left_s < FLIGHT_S.most) {
        aloft.push(flight);
      }
    }
    this.#flights = aloft;
    return jumps;
  }

  /** Starts a flight if the load that has just left a tile has not gone to others. */
  #noteTakeOff(emptied: number, now: Float32Array): void {
    const { tiles, pitch_m } = this.plan.layout;
    const before = this.#frames[0].load_kg;
    const isAloft = (tile: number): boolean => this.#flights.some(({ from }) => from.tiles.includes(tile));
    if (isAloft(emptied)) return;
    const gone_kg = (tile: number): number => now[tile] === 0 && !isAloft(tile) ? before[tile] : 0;
    const from = this.#heap(tiles[emptied], REACH.feet * pitch_m, gone_kg);
    if (from.kg >= LIGHTEST_KG && this.#exchanged_kg(from, -1) < HANDED_OVER * from.kg) {
      this.#flights.push({ from, left_s: this.#t_s });
    }
  }

  /** The nearest new load that has come from nowhere, late enough to be the end of this flight. */
  #landingOf({ from, left_s }: Flight, now: Float32Array): Heap | undefined {
    const { tiles, pitch_m } = this.plan.layout;
    const since_s = Math.max(left_s + FLIGHT_S.least, this.#t_s - RECENT_S);
    const new_kg = (tile: number): number => this.#loaded_s[tile] >= since_s ? now[tile] : 0;
    return this.#heap(from, REACH.jump * pitch_m, new_kg).tiles
      .map((tile) => this.#heap(tiles[tile], REACH.feet * pitch_m, new_kg))
      .sort((a, b) => apart(a, from) - apart(b, from))
      .find((to) => to.kg >= from.kg / 2 && this.#exchanged_kg(to, 1) < HANDED_OVER * to.kg);
  }

  /**
   * How much of a heap's recent gain (1) or loss (-1) the tiles around it made up for. In a step the two go together
   * frame by frame, which tells it from a neighbour who happens to jump at about the same time.
   */
  #exchanged_kg(heap: Heap, sign: 1 | -1): number {
    const around: number[] = [];
    this.plan.near(heap.x_m, heap.y_m, STEP_M + this.plan.layout.pitch_m, (tile) => around.push(tile));
    let exchanged_kg = 0;
    for (let i = 1; i < this.#frames.length; i++) {
      let own_kg = 0;
      let opposite_kg = 0;
      for (const tile of around) {
        const change_kg = sign * (this.#frames[i].load_kg[tile] - this.#frames[i - 1].load_kg[tile]);
        if (change_kg < 0) opposite_kg -= change_kg;
        else if (heap.tiles.includes(tile)) own_kg += change_kg;
      }
      exchanged_kg += Math.min(own_kg, opposite_kg);
    }
    return exchanged_kg;
  }

  #heap(around: Point, radius_m: number, kgOf: (tile: number) => number): Heap {
    const tiles: number[] = [];
    let kg = 0;
    let x_kg_m = 0;
    let y_kg_m = 0;
    this.plan.near(around.x_m, around.y_m, radius_m, (tile) => {
      const part_kg = kgOf(tile);
      if (part_kg === 0) return;
      tiles.push(tile);
      kg += part_kg;
      x_kg_m += part_kg * this.plan.x_m[tile];
      y_kg_m += part_kg * this.plan.y_m[tile];
    });
    return kg > 0 ? { kg, tiles, x_m: x_kg_m / kg, y_m: y_kg_m / kg } : { x_m: around.x_m, y_m: around.y_m, kg, tiles };
  }
}
