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
const HANDED_OVER = 0.35;
/** In pitches: the tiles that one pair of feet can be on, and how far a jump reaches. */
const REACH = { feet: 1.2, jump: 1.8 };

/** A weight, and its centre. */
interface Heap extends Point {
  readonly kg: number;
}

/** Finds jumps in the load. A walker always has a foot down; a jumper's weight vanishes, and comes back from nowhere. */
export class JumpDetector {
  readonly #frames: { t_s: number; load_kg: Float32Array }[] = [];
  #flights: { from: Heap; left_s: number }[] = [];
  #t_s = 0;

  constructor(private readonly plan: FloorPlan) {}

  /** Returns the jumps that have just landed. */
  step(dt_s: number, now: Float32Array): Jump[] {
    const t_s = this.#t_s += dt_s;
    const { tiles, pitch_m } = this.plan.layout;
    const last = this.#frames.at(-1)?.load_kg ?? now;
    while (this.#frames.length > 1 && t_s - this.#frames[1].t_s >= RECENT_S) this.#frames.shift();
    this.#frames.push({ t_s, load_kg: now.slice() });
    const before = this.#frames[0].load_kg;
    const gained = (tile: number): number => Math.max(0, now[tile] - before[tile]);
    const lost = (tile: number): number => Math.max(0, before[tile] - now[tile]);

    for (let tile = 0; tile < now.length; tile++) {
      if (now[tile] > 0 || last[tile] === 0) continue;
      if (this.#flights.some(({ from }) => apart(from, tiles[tile]) < pitch_m)) continue;
      const from = this.#heap(tiles[tile], REACH.feet * pitch_m, (each) => now[each] === 0 ? before[each] : 0);
      if (from.kg >= LIGHTEST_KG && this.#heap(from, STEP_M + pitch_m, gained).kg < HANDED_OVER * from.kg) {
        this.#flights.push({ from, left_s: t_s });
      }
    }

    const jumps: Jump[] = [];
    this.#flights = this.#flights.filter(({ from, left_s }) => {
      const to = this.#heap(from, REACH.jump * pitch_m, (each) => before[each] === 0 ? now[each] : 0);
      if (to.kg < from.kg / 2) return t_s - left_s < FLIGHT_S.most;
      if (t_s - left_s < FLIGHT_S.least) return false;
      if (this.#heap(to, STEP_M + pitch_m, lost).kg >= HANDED_OVER * to.kg) return true;
      jumps.push({ from, to });
      return false;
    });
    return jumps;
  }

  #heap(around: Point, radius_m: number, kgOf: (tile: number) => number): Heap {
    let kg = 0;
    let x = 0;
    let y = 0;
    this.plan.near(around.x_m, around.y_m, radius_m, (tile) => {
      const part = kgOf(tile);
      kg = kg + part;
      x = x + part * this.plan.x_m[tile];
      y = y + part * this.plan.y_m[tile];
    });
    return kg > 0 ? { kg, x_m: x / kg, y_m: y / kg } : { ...around, kg };
  }
}
