import type { FloorPlan } from "../../../core/floor_plan.ts";
import { arrivals, isUnsettled, reclaim, resume } from "./arrivals.ts";
import { type Body, LIGHTEST_KG, observe, rolls } from "./body.ts";
import { newIdentity, reassign, recognise } from "./identity.ts";
import { CHAIR, Joining, joinParts } from "./joining.ts";
import { Loads, type LoadsState } from "./loads.ts";
import { accompany, predict, repel, speedOf } from "./motion.ts";
import { forEachPair } from "./nearness.ts";
import { part } from "./parting.ts";
import { Sharing } from "./sharing.ts";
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
  readonly unreviewed_s: number;
  readonly next_id: number;
  readonly next_key: number;
  readonly bodies: Body[];
  readonly loads: LoadsState;
}

/** A track outlasts its load by this long, which covers a jump. */
export const COASTING_S = 0.6;
/** A body is someone once it has lasted this long. */
const CONFIRMING_S = 0.1;
/** Frames that come in a burst are taken as this far apart; after an outage, nobody is moved on for longer than that. */
const STEP_S = { least: 0.001, most: 0.3 };
/** Head counts and identities change slowly, so they are reviewed only once this long has passed. */
const REVIEW_S = 0.055;
/** Bodies further apart than this neither crowd each other nor are parts of one person. */
const TOUCHING_M = 1.1;
/** More weight than one person on foot or on wheels is a group of typical adults. */
const GROUP_KG = { walking: 135, rolling: CHAIR.most_kg + 20, each: 70 };
/** Times this close are the same. A double holds Unix time to a quarter of a microsecond. */
export const SAME_S = 1e-5;

/** Follows people from the load on a floor's tiles. docs/tracking.md explains the method. */
export class Tracker {
  readonly #plan: FloorPlan;
  readonly #loads: Loads;
  readonly #sharing: Sharing;
  readonly #joining: Joining;
  #bodies: Body[] = [];
  #t_s: number | null = null;
  #unreviewed_s = 0;
  #nextId: number;
  #nextKey = 0;
  readonly #newKey = (): number => this.#nextKey++;

  constructor(plan: FloorPlan, options: { first_id?: number } = {}) {
    this.#plan = plan;
    this.#loads = new Loads(plan);
    this.#sharing = new Sharing(plan, this.#loads);
    this.#joining = new Joining(plan.count);
    this.#nextId = options.first_id ?? 1;
  }

  /** Takes one frame: a calibrated load for each tile, 0 where it is under 3 kg. Time must not run backwards. */
  step(t_s: number, load_kg: Float32Array): void {
    const dt_s = Math.max(STEP_S.least, Math.min(STEP_S.most, t_s - (this.#t_s ?? t_s)));
    this.#t_s = t_s;
    this.#loads.take(load_kg);
    for (const body of this.#bodies) predict(body.motion, dt_s);
    const present = this.#bodies.filter(({ lost }) => !lost);
    this.#sharing.share(present, t_s, dt_s);
    for (const body of present) {
      observe(body, this.#plan, this.#loads.now_kg, t_s, dt_s);
      body.lost = body.weight_kg < TUNING.birth_kg || t_s - body.borne_s > (body.identity === null ? 0 : COASTING_S);
      if (body.lost) body.size = 0;
    }
    this.#joining.join(present, t_s, dt_s);

    const unsettled = present.filter((body) => isUnsettled(body, t_s));
    for (const body of arrivals(this.#plan, this.#loads, t_s, this.#newKey)) {
      if (!resume(body, unsettled, this.#plan, t_s) && !reclaim(body, present, this.#loads)) this.#bodies.push(body);
    }
    this.#unreviewed_s += dt_s;
    if (this.#unreviewed_s < REVIEW_S) return;
    this.#review(t_s, this.#unreviewed_s);
    this.#unreviewed_s = 0;
  }

  /** The confirmed tracks as of the last step. */
  tracks(): Track[] {
    return this.#bodies.flatMap((body) => {
      const { identity, motion, lost } = body;
      if (identity === null || lost) return [];
      const people = headCount(body);
      return {
        id: identity.id,
        x_m: motion.x_m,
        y_m: motion.y_m,
        speed_m_s: speedOf(motion),
        heading_rad: Math.atan2(motion.vy_m_s, motion.vx_m_s),
        weight_kg: people > 1 || identity.astray_s > TUNING.astray_s ? body.weight_kg : identity.weight_kg,
        age_s: this.#t_s! - identity.since_s,
        people,
      };
    });
  }

  /**
   * Who was on the floor a moment before the last step, and where, given what has been felt since. Each member of a
   * group has an id of their own. The moment must be less than `COASTING_S` ago.
   */
  hindsight(t_s: number): Sighting[] {
    const sightings: Sighting[] = [];
    for (const body of this.#bodies) {
      const { identity, motion, born_s, borne_s } = body;
      if (identity === null || born_s > t_s + SAME_S || borne_s < t_s - SAME_S) continue;
      // One that was lost while it still bore load was a part of someone else.
      if (body.lost) continue;
      const x_m = motion.x_m - (this.#t_s! - t_s) * motion.vx_m_s;
      const y_m = motion.y_m - (this.#t_s! - t_s) * motion.vy_m_s;
      if (this.#plan.tileAt(x_m, y_m) < 0) continue;
      for (const id of [identity.id, ...identity.fellows.slice(0, headCount(body) - 1)]) {
        sightings.push({ id, x_m, y_m });
      }
    }
    return sightings.sort((a, b) => a.id - b.id);
  }

  save(): TrackerState {
    return {
      t_s: this.#t_s,
      unreviewed_s: this.#unreviewed_s,
      next_id: this.#nextId,
      next_key: this.#nextKey,
      bodies: structuredClone(this.#bodies),
      loads: this.#loads.save(),
    };
  }

  restore(state: TrackerState): void {
    this.#t_s = state.t_s;
    this.#unreviewed_s = state.unreviewed_s;
    this.#nextId = state.next_id;
    this.#nextKey = state.next_key;
    this.#bodies = structuredClone(state.bodies);
    this.#loads.restore(state.loads);
  }

  #review(t_s: number, dt_s: number): void {
    this.#bodies = this.#bodies.filter(({ lost, identity, borne_s }) =>
      !lost || identity !== null && t_s - borne_s < TUNING.missed_s
    );
    const felt = this.#bodies.filter(({ lost, borne_s }) => !lost && borne_s === t_s);
    for (const body of felt) {
      recognise(body, t_s, dt_s);
      const half = part(body, this.#plan, t_s, this.#newKey);
      if (half !== undefined) this.#bodies.push(half);
    }
    forEachPair(felt, TOUCHING_M, (a, b, apart_m) => {
      joinParts(a, b, apart_m);
      if (a.lost || b.lost) return;
      repel(a.motion, b.motion, apart_m, dt_s);
      accompany(a.motion, b.motion, dt_s);
    });
    reassign(this.#bodies, t_s);
    for (const body of felt) this.#name(body, t_s);
  }

  #name(body: Body, t_s: number): void {
    if (body.lost || body.weight_kg < LIGHTEST_KG || t_s - body.born_s < CONFIRMING_S - SAME_S) return;
    const { fellows } = body.identity ??= newIdentity(this.#nextId++, body);
    while (fellows.length < headCount(body) - 1) fellows.push(this.#nextId++);
  }
}

/** No tile bears more people than this, whatever a broken sensor says. */
const LARGEST_GROUP = 30;

function headCount(body: Body): number {
  if (body.weight_kg < (rolls(body) ? GROUP_KG.rolling : GROUP_KG.walking)) return 1;
  return Math.min(LARGEST_GROUP, Math.round(body.weight_kg / GROUP_KG.each));
}
