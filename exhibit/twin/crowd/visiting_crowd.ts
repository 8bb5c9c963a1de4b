import type { FloorPlan } from "../../../core/floor_plan.ts";
import type { Random } from "../../../core/random.ts";
import type { Crowd, Person, Press } from "./crowd.ts";
import { exitGlows } from "./exit_signs.ts";
import { type Arrival, type GroupOptions, Guide } from "./guide.ts";
import { Heeding } from "./heeding.ts";
import type { Leap } from "./leap.ts";
import { Playing } from "./playing.ts";
import { Sight } from "./sight.ts";
import { Steering, Walker } from "./steering.ts";
import { Tastes } from "./tastes.ts";
import { Visitor } from "./visitor.ts";
import { Ways } from "./ways.ts";

/** Visitors look, think and steer on one step in so many, each on their own, and move on every step. */
const STEPS_PER_THOUGHT = 5;
export const RADIUS_M = { adult: 0.23, wheelchair: 0.38 };
const STEPS_PER_LOOK = 2;
/** A dancer's load swings by this share of their weight, up to this far ahead of or behind the crowd. */
const DANCE = { swing: 0.4, spread_rad: 1.5 };
const HALF_STANCE_M = 0.1;

/** Guided groups who come in, wander, follow cues, play, and leave when the floor shows them the way out. */
export class VisitingCrowd implements Crowd {
  readonly guide: Guide;
  readonly tastes: Tastes;
  readonly playing: Playing;
  /** Visitors keep clear of any other walker that is added to it. */
  readonly steering: Steering;
  readonly #sight: Sight;
  readonly #heeding: Heeding;
  readonly #plan: FloorPlan;
  readonly #random: Random;
  readonly #ways: Ways;
  readonly #visitors: Visitor[] = [];
  #nextId = 1;
  #steps = 0;

  constructor(plan: FloorPlan, random: Random, options: GroupOptions = {}) {
    this.#plan = plan;
    this.#random = random;
    this.guide = new Guide(plan, random, options);
    this.#ways = new Ways(plan, this.guide.lanes);
    this.tastes = new Tastes(random.fork("tastes"), plan.count * plan.tile_m2);
    this.playing = new Playing(plan, random.fork("playing"));
    this.#sight = new Sight(plan);
    this.#heeding = new Heeding(plan, this.tastes, random.fork("heeding"));
    this.steering = new Steering(this.#ways);
  }

  step(dt_s: number, lights: Uint8Array): void {
    this.guide.step(dt_s, this.#visitors.length, exitGlows(this.#plan, lights), this.#admit);
    this.playing.step(dt_s);
    this.#steps++;
    if (this.#steps % STEPS_PER_LOOK === 0 && this.#visitors.length > 0) {
      const sightings = this.#sight.look(STEPS_PER_LOOK * dt_s, lights);
      this.#heeding.step(STEPS_PER_LOOK * dt_s, this.playing.game ? [] : sightings, this.#visitors);
    }
    for (let i = this.#visitors.length - 1; i >= 0; i--) {
      const visitor = this.#visitors[i];
      if (visitor.leap) {
        this.#fly(dt_s, visitor, visitor.leap);
        continue;
      }
      if ((this.#steps + visitor.id) % STEPS_PER_THOUGHT === 0) {
        if (this.playing.game) {
          const whites = this.#sight.whites.map((tile) => this.#plan.layout.tiles[tile]);
          this.playing.prompt(STEPS_PER_THOUGHT * dt_s, visitor, whites, this.#visitors);
        }
        visitor.think(STEPS_PER_THOUGHT * dt_s, lights);
        this.steering.steer(visitor.walker, visitor.goal, visitor.pace_m_s);
      }
      this.steering.advance(visitor.walker, dt_s);
      visitor.gait.follow(dt_s);
      if (visitor.leaving && this.#ways.isExit(visitor.walker.tile)) {
        this.steering.remove(visitor.walker);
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
    for (const visitor of this.#visitors) {
      if (visitor.leap) {
        const { x_m, y_m, load } = visitor.leap.footing();
        for (const side of [-1, 1]) press(x_m + side * HALF_STANCE_M, y_m, load * visitor.physique.weight_kg / 2);
      } else if (this.playing.dances(visitor)) {
        const bounce = 1 + DANCE.swing * Math.sin(this.playing.phase_rad + DANCE.spread_rad * visitor.keenness);
        visitor.gait.contacts((x_m, y_m, kg) => press(x_m, y_m, bounce * kg));
      } else visitor.gait.contacts(press);
    }
  }

  #fly(dt_s: number, visitor: Visitor, leap: Leap): void {
    leap.step(dt_s);
    if (!leap.done) return;
    this.steering.place(visitor.walker, leap.to);
    visitor.land();
  }

  readonly #admit = (arrival: Arrival): boolean => {
    const { wheelchair, stature } = arrival.physique;
    const { entrance } = this.#ways;
    for (let lane = 0; lane < entrance.length; lane++) {
      const tile = entrance[(this.#nextId - 1 + lane) % entrance.length];
      const walker = new Walker(this.#plan, tile, wheelchair ? RADIUS_M.wheelchair : RADIUS_M.adult * stature);
      if (!this.steering.hasRoomFor(walker)) continue;
      this.steering.add(walker);
      this.#visitors.push(
        new Visitor(this.#nextId++, arrival, walker, this.#visitors.at(-1), this.#ways, this.#random),
      );
      return true;
    }
    return false;
  };
}
