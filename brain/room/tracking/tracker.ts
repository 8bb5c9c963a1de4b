import type { FloorPlan } from "../../../core/floor_plan.ts";
import { Census, type CensusState } from "./census.ts";
import { FLIGHT_S, type Hypothesis, isPresent } from "./hypothesis.ts";
import { Loads, type LoadsState } from "./loads.ts";
import { speedOf } from "./motion.ts";
import { headCount, name } from "./naming.ts";
import { followRollers, returnIds, type Roller } from "./rollers.ts";
import { TUNING } from "./tuning.ts";

/** A person on the floor, or a group. */
export interface Track {
  /** A new id is higher than all before it. Someone who is lost and found within seconds has their old one again. */
  readonly id: number;
  readonly x_m: number;
  readonly y_m: number;
  readonly speed_m_s: number;
  /** Anticlockwise from the x axis. It means nothing for someone who stands. */
  readonly heading_rad: number;
  /** All that the floor bears: a whole group, or a wheelchair with its user. */
  readonly weight_kg: number;
  readonly age_s: number;
  /** More than 1 for a group whose members cannot be told apart. */
  readonly people: number;
}

/** Where one person was. */
export interface Sighting {
  readonly id: number;
  readonly x_m: number;
  readonly y_m: number;
}

/** Plain JSON, which fits only a tracker on the same floor. */
export interface TrackerState {
  readonly t_s: number | null;
  readonly looked_s: number | null;
  readonly next_id: number;
  readonly census: CensusState;
  readonly loads: LoadsState;
  readonly rollers: readonly Roller[];
}

/** A track outlasts its load by this long, which covers a jump. */
export const COASTING_S = FLIGHT_S;
/** The tracker looks at a frame once this long has passed. Looks that are closer cost more and tell no more. */
const LOOK_S = 0.075;
/** The costs are those of looks this far apart. */
const COSTED_S = 0.06;
/** After an outage, nobody is moved on for longer than this. */
const MAX_LOOK_S = 0.3;
/** Times this close are the same. A double holds Unix time to a quarter of a microsecond. */
export const SAME_S = 1e-5;

/**
 * Follows people from the load on a floor's tiles. docs/tracking.md explains the method.
 *
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { FloorPlan, gridLayout, Tracker } from "innervate";
 *
 * const floor = new FloorPlan(gridLayout({ shape: "square", pitch_m: 0.6, columns: 3, rows: 3 }));
 * const tracker = new Tracker(floor);
 * const load_kg = new Float32Array(floor.count);
 * load_kg[floor.tileAt(0, 0)] = 70;
 * for (let frame = 0; frame < 100; frame++) tracker.step(frame / 50, load_kg);
 * assert.deepEqual(tracker.tracks().map(({ weight_kg }) => Math.round(weight_kg)), [70]);
 * ```
 */
export class Tracker {
  readonly #loads: Loads;
  readonly #census: Census;
  #rollers: readonly Roller[] = [];
  #t_s: number | null = null;
  #looked_s: number | null = null;
  #nextId: number;

  constructor(plan: FloorPlan, options: { first_id?: number } = {}) {
    this.#loads = new Loads(plan);
    this.#census = new Census(plan.count);
    this.#nextId = options.first_id ?? 1;
  }

  /** Takes one frame: a calibrated load for each tile, 0 where it is under 3 kg. Time must not run backwards. */
  step(t_s: number, load_kg: Float32Array): void {
    const loads = this.#loads;
    loads.take(load_kg, t_s, this.#t_s ?? t_s);
    this.#rollers = followRollers(this.#rollers, loads);
    this.#t_s = t_s;
    const since_s = this.#looked_s === null ? LOOK_S : t_s - this.#looked_s;
    if (since_s < LOOK_S) return;
    this.#looked_s = t_s;
    const dt_s = Math.min(MAX_LOOK_S, since_s);
    loads.beginLook(dt_s);
    const look = { loads, t_s, dt_s, span: Math.min(2, dt_s / COSTED_S) };
    this.#census.take(look);
    this.#nextId = name(this.#census.state.people, look, this.#nextId);
    returnIds(this.#rollers, this.#census.state.people);
  }

  /** The confirmed tracks as of the last step. */
  tracks(): Track[] {
    const t_s = this.#t_s!;
    const tracks: Track[] = [];
    for (const { ids, hypotheses } of this.#census.state.people) {
      const best = hypotheses[0];
      const { motion, born_s, borne_s, weight_kg } = best;
      if (ids.length === 0 || born_s === null || t_s - borne_s > COASTING_S) continue;
      const { x_m, y_m } = this.#placeAt(best, t_s);
      tracks.push({
        id: ids[0],
        x_m,
        y_m,
        speed_m_s: speedOf(motion),
        heading_rad: Math.atan2(motion.vy_m_s, motion.vx_m_s),
        weight_kg,
        age_s: t_s - born_s,
        people: headCount(best),
      });
    }
    return tracks;
  }

  /**
   * Who was on the floor a moment before the last step, and where, given what has been felt since. Each member of a
   * group has an id of their own. The moment must be less than `COASTING_S` ago.
   */
  hindsight(t_s: number): Sighting[] {
    const sightings: Sighting[] = [];
    for (const { ids, hypotheses: [best] } of this.#census.state.people) {
      if (best.born_s === null || best.born_s > t_s + SAME_S) continue;
      if (!isPresent(best) && best.borne_s + (best.hasLeft ? 0 : TUNING.shown_lost_s) < t_s - SAME_S) continue;
      const place = this.#placeAt(best, t_s);
      if (this.#loads.plan.tileAt(place.x_m, place.y_m) < 0) continue;
      for (const id of ids.slice(0, headCount(best))) sightings.push({ id, ...place });
    }
    return sightings.sort((a, b) => a.id - b.id);
  }

  save(): TrackerState {
    return {
      t_s: this.#t_s,
      looked_s: this.#looked_s,
      next_id: this.#nextId,
      census: structuredClone(this.#census.state),
      loads: this.#loads.save(),
      rollers: structuredClone(this.#rollers),
    };
  }

  restore(state: TrackerState): void {
    this.#t_s = state.t_s;
    this.#looked_s = state.looked_s;
    this.#nextId = state.next_id;
    this.#census.state = structuredClone(state.census);
    this.#loads.restore(state.loads);
    this.#rollers = structuredClone(state.rollers);
  }

  #placeAt({ motion }: Hypothesis, t_s: number): { x_m: number; y_m: number } {
    const ahead_s = t_s - this.#looked_s!;
    return { x_m: motion.x_m + ahead_s * motion.vx_m_s, y_m: motion.y_m + ahead_s * motion.vy_m_s };
  }
}
