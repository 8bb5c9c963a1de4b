import type { FloorPlan } from "../../../core/floor_plan.ts";
import { Arrivals } from "./arrivals.ts";
import { type Body, observe } from "./body.ts";
import { predict, speedOf } from "./motion.ts";
import { Regrouping } from "./regrouping.ts";
import { Sharing } from "./sharing.ts";
import { TUNING } from "./tuning.ts";

export interface Track {
  readonly id: number;
  readonly x_m: number;
  readonly y_m: number;
  readonly speed_m_s: number;
  /** Anticlockwise from the x axis. */
  readonly heading_rad: number;
  readonly weight_kg: number;
  readonly age_s: number;
  /** More than 1 for a group whose members cannot be told apart. */
  readonly people: number;
}

export interface Sighting {
  readonly id: number;
  readonly x_m: number;
  readonly y_m: number;
}

export interface TrackerState {
  readonly t_s: number | null;
  readonly next_id: number;
  readonly next_key: number;
  readonly bodies: Body[];
  readonly ids: [number, number][];
  readonly loads: [number, number, number][];
}

export const COASTING_S = 0.5;

export class Tracker {
  readonly #plan: FloorPlan;
  readonly #sharing: Sharing;
  readonly #arrivals: Arrivals;
  readonly #regrouping: Regrouping;
  #bodies: Body[] = [];
  #ids = new Map<number, number>();
  #t_s: number | null = null;
  #nextId: number;
  #nextKey = 0;
  readonly #newKey = (): number => this.#nextKey++;

  constructor(plan: FloorPlan, options: { first_id?: number } = {}) {
    this.#plan = plan;
    this.#sharing = new Sharing(plan);
    this.#arrivals = new Arrivals(plan);
    this.#regrouping = new Regrouping(plan);
    this.#nextId = options.first_id ?? 1;
  }

  step(t_s: number, load_kg: Float32Array): void {
    const dt_s = Math.max(0.001, Math.min(0.3, t_s - (this.#t_s ?? t_s)));
    this.#t_s = t_s;
    const bodies = this.#bodies;
    for (const body of bodies) predict(body.motion, dt_s);
    this.#sharing.share(bodies, load_kg, t_s, dt_s);
    for (const body of bodies) observe(body, this.#plan, load_kg, t_s, dt_s);
    this.#regrouping.join(bodies, t_s, dt_s);
    for (let i = bodies.length - 1; i >= 0; i--) {
      const half = this.#regrouping.part(bodies[i], t_s, this.#newKey);
      if (half) bodies.push(half);
    }
    this.#arrivals.admit(bodies, this.#sharing, load_kg, t_s, this.#newKey);
    this.#bodies = bodies.filter((body) => {
      const named = this.#ids.has(body.key);
      const gone = body.weight_kg < 8 || t_s - body.borne_s > (named ? COASTING_S : 0);
      if (gone) this.#ids.delete(body.key);
      else if (!named && t_s - body.born_s >= TUNING.confirm_s && body.weight_kg > TUNING.least_kg) {
        this.#ids.set(body.key, this.#nextId++);
      }
      return !gone;
    });
  }

  tracks(): Track[] {
    return this.#bodies.filter(({ key }) => this.#ids.has(key)).map(({ key, motion, weight_kg, born_s }) => ({
      id: this.#ids.get(key)!,
      x_m: motion.x_m,
      y_m: motion.y_m,
      speed_m_s: speedOf(motion),
      heading_rad: Math.atan2(motion.vy_m_s, motion.vx_m_s),
      weight_kg,
      age_s: this.#t_s! - born_s,
      people: weight_kg > 150 ? Math.round(weight_kg / 75) : 1,
    }));
  }

  hindsight(t_s: number): Sighting[] {
    const back_s = this.#t_s! - t_s;
    return this.#bodies
      .filter(({ key, born_s, borne_s }) => this.#ids.has(key) && born_s <= t_s + 1e-4 && borne_s >= t_s - 1e-4)
      .map(({ key, motion }) => ({
        id: this.#ids.get(key)!,
        x_m: motion.x_m - back_s * motion.vx_m_s,
        y_m: motion.y_m - back_s * motion.vy_m_s,
      }));
  }

  save(): TrackerState {
    const { loaded, before_kg, stray_kg } = this.#sharing;
    return {
      t_s: this.#t_s,
      next_id: this.#nextId,
      next_key: this.#nextKey,
      bodies: structuredClone(this.#bodies),
      ids: [...this.#ids],
      loads: loaded.map((tile) => [tile, before_kg[tile], stray_kg[tile]]),
    };
  }

  restore(state: TrackerState): void {
    const { loaded, before_kg, stray_kg } = this.#sharing;
    this.#t_s = state.t_s;
    this.#nextId = state.next_id;
    this.#nextKey = state.next_key;
    this.#bodies = structuredClone(state.bodies);
    this.#ids = new Map(state.ids);
    loaded.length = 0;
    before_kg.fill(0);
    stray_kg.fill(0);
    for (const [tile, before, stray] of state.loads) {
      loaded.push(tile);
      before_kg[tile] = before;
      stray_kg[tile] = stray;
    }
  }
}
