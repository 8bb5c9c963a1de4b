import type { FloorPlan } from "../../../core/floor_plan.ts";
import type { Random } from "../../../core/random.ts";
import type { Crowd, Person, Press } from "./crowd.ts";
import { type Gait, gaitFor, type Motion } from "./gait.ts";
import { drawBuild, drawPhysique, type Physique } from "./physique.ts";
import { MAX_PAUSE_S, type PedestrianRow, recordedWalks, type Walk } from "./recorded_walks.ts";

/** Recordings do not say who is a child. */
const CHILD_SHARE = 0.1;
/** Feet are aimed by the velocity over this long either side of now, which irons out a video tracker's jitter. */
const HALF_WINDOW_S = 0.25;

interface Pedestrian {
  readonly id: number;
  readonly walk: Walk;
  readonly physique: Physique;
  readonly body: Motion;
  readonly gait: Gait;
}

/** Replays real people's paths on simulated feet, over and over. They take no notice of the lights. */
export class RecordedCrowd implements Crowd {
  readonly #plan: FloorPlan;
  readonly #random: Random;
  readonly #walks: readonly Walk[];
  readonly #duration_s: number;
  /** Who each of the recording's people is on this pass, so that one who comes back is the same person. */
  readonly #cast = new Map<number, { id: number; physique: Physique }>();
  #present: Pedestrian[] = [];
  #t_s = 0;
  #nextWalk = 0;
  #nextId = 1;

  constructor(plan: FloorPlan, random: Random, rows: readonly PedestrianRow[]) {
    this.#plan = plan;
    this.#random = random;
    this.#walks = recordedWalks(plan, rows);
    this.#duration_s = this.#walks.reduce((last_s, walk) => Math.max(last_s, end_s(walk)), 0) + MAX_PAUSE_S;
  }

  step(dt_s: number, _lights?: Uint8Array): void {
    this.#t_s += dt_s;
    if (this.#present.some(({ walk }) => end_s(walk) < this.#t_s)) {
      this.#present = this.#present.filter(({ walk }) => end_s(walk) >= this.#t_s);
    }
    if (this.#t_s >= this.#duration_s) {
      this.#t_s %= this.#duration_s;
      this.#nextWalk = 0;
      this.#cast.clear();
    }
    for (const { walk, body, gait } of this.#present) {
      place(body, walk, this.#t_s);
      gait.follow(dt_s);
    }
    while (this.#nextWalk < this.#walks.length && this.#walks[this.#nextWalk].t_s[0] <= this.#t_s) {
      this.#begin(this.#walks[this.#nextWalk++]);
    }
  }

  people(): readonly Person[] {
    return this.#present
      .filter(({ body }) => this.#isOverFloor(body))
      .map(({ id, body: { x_m, y_m }, physique: { weight_kg, wheelchair } }) => (
        { id, x_m, y_m, weight_kg, wheelchair }
      ));
  }

  contacts(press: Press): void {
    for (const { body, gait } of this.#present) if (this.#isOverFloor(body)) gait.contacts(press);
  }

  #isOverFloor(body: Motion): boolean {
    return this.#plan.tileAt(body.x_m, body.y_m) >= 0;
  }

  #begin(walk: Walk): void {
    if (end_s(walk) < this.#t_s) return;
    const role = this.#cast.get(walk.person) ??
      { id: this.#nextId++, physique: drawPhysique(this.#random, drawBuild(this.#random, 0, CHILD_SHARE)) };
    this.#cast.set(walk.person, role);
    const body = { x_m: 0, y_m: 0, vx_m_s: 0, vy_m_s: 0 };
    place(body, walk, this.#t_s);
    this.#present.push({ ...role, walk, body, gait: gaitFor(role.physique, body, this.#random) });
  }
}

function end_s(walk: Walk): number {
  return walk.t_s[walk.t_s.length - 1];
}

function place(body: Motion, walk: Walk, t_s: number): void {
  const from_s = Math.max(walk.t_s[0], t_s - HALF_WINDOW_S);
  const to_s = Math.min(end_s(walk), t_s + HALF_WINDOW_S);
  locate(body, walk, from_s);
  const { x_m, y_m } = body;
  locate(body, walk, to_s);
  body.vx_m_s = (body.x_m - x_m) / (to_s - from_s);
  body.vy_m_s = (body.y_m - y_m) / (to_s - from_s);
  locate(body, walk, t_s);
}

/** Sets the body's position by linear interpolation. */
function locate(body: Motion, walk: Walk, t_s: number): void {
  let before = 0;
  let after = walk.t_s.length - 1;
  while (after - before > 1) {
    const between = (before + after) >> 1;
    if (walk.t_s[between] <= t_s) before = between;
    else after = between;
  }
  const part = (t_s - walk.t_s[before]) / (walk.t_s[after] - walk.t_s[before]);
  body.x_m = walk.x_m[before] + part * (walk.x_m[after] - walk.x_m[before]);
  body.y_m = walk.y_m[before] + part * (walk.y_m[after] - walk.y_m[before]);
}
