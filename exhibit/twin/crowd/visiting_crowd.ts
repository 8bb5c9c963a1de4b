import type { FloorPlan } from "../../../core/floor_plan.ts";
import type { Random } from "../../../core/random.ts";
import type { Crowd, Person, Press } from "./crowd.ts";
import { exitGlows } from "./exit_signs.ts";
import { type Arrival, type GroupOptions, Guide } from "./guide.ts";
import { Steering, Walker } from "./steering.ts";
import { Visitor } from "./visitor.ts";
import { Ways } from "./ways.ts";

/** Visitors look, think and steer on one step in so many, each on their own, and move on every step. */
const STEPS_PER_THOUGHT = 5;
const RADIUS_M = { adult: 0.23, wheelchair: 0.38 };

/** Guided groups who come in, wander, and leave when the floor shows them the way out. */
export class VisitingCrowd implements Crowd {
  readonly #plan: FloorPlan;
  readonly #random: Random;
  readonly #guide: Guide;
  readonly #ways: Ways;
  readonly #steering: Steering;
  readonly #visitors: Visitor[] = [];
  #nextId = 1;
  #steps = 0;

  constructor(plan: FloorPlan, random: Random, options: GroupOptions = {}) {
    this.#plan = plan;
    this.#random = random;
    this.#guide = new Guide(plan, random, options);
    this.#ways = new Ways(plan, this.#guide.lanes);
    this.#steering = new Steering(this.#ways);
  }

  step(dt_s: number, lights: Uint8Array): void {
    this.#guide.step(dt_s, this.#visitors.length, exitGlows(this.#plan, lights), this.#admit);
    this.#steps++;
    for (let i = this.#visitors.length - 1; i >= 0; i--) {
      const visitor = this.#visitors[i];
      if ((this.#steps + visitor.id) % STEPS_PER_THOUGHT === 0) {
        visitor.think(STEPS_PER_THOUGHT * dt_s, lights);
        this.#steering.steer(visitor.walker, visitor.goal, visitor.pace_m_s);
      }
      this.#steering.advance(visitor.walker, dt_s);
      visitor.gait.follow(dt_s);
      if (visitor.leaving && this.#ways.isExit(visitor.walker.tile)) {
        this.#steering.remove(visitor.walker);
        this.#visitors.splice(i, 1);
      }
    }
  }

  people(): readonly Person[] {
    return this.#visitors.map(({ id, walker: { x_m, y_m }, physique: { weight_kg, wheelchair } }) => (
      { id, x_m, y_m, weight_kg, wheelchair }
    ));
  }

  contacts(press: Press): void {
    for (const visitor of this.#visitors) visitor.gait.contacts(press);
  }

  readonly #admit = (arrival: Arrival): boolean => {
    const { wheelchair, stature } = arrival.physique;
    const { entrance } = this.#ways;
    for (let lane = 0; lane < entrance.length; lane++) {
      const tile = entrance[(this.#nextId - 1 + lane) % entrance.length];
      const walker = new Walker(this.#plan, tile, wheelchair ? RADIUS_M.wheelchair : RADIUS_M.adult * stature);
      if (!this.#steering.hasRoomFor(walker)) continue;
      this.#steering.add(walker);
      this.#visitors.push(
        new Visitor(this.#nextId++, arrival, walker, this.#visitors.at(-1), this.#ways, this.#random),
      );
      return true;
    }
    return false;
  };
}
