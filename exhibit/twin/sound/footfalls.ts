import type { Person } from "../crowd/crowd.ts";

/** An adult's step length over cadence, which stays about the same at every speed. */
const WALK_RATIO_M_S = 0.39;
/** Slower than this, a person stands or shuffles, which cannot be heard. */
const MIN_SPEED_M_S = 0.3;
/** Faster than this, a person has been put somewhere else, and has not walked there. */
const MAX_SPEED_M_S = 10;
/** Spreads the walkers' first steps, so that a group does not march. */
const GOLDEN_RATIO = 0.618034;

/** When the visitors' heels strike the floor, from how fast each of them moves. */
export class Footfalls {
  /** `phase` runs from 0 at one heel strike to 1 at the next. */
  #walkers = new Map<number, { x_m: number; y_m: number; phase: number }>();

  /** Returns those whose heel lands now. */
  step(dt_s: number, people: readonly Person[]): Person[] {
    const earlier = this.#walkers;
    this.#walkers = new Map();
    const landing: Person[] = [];
    for (const person of people) {
      const { id, x_m, y_m, wheelchair } = person;
      if (wheelchair) continue;
      const last = earlier.get(id) ?? { x_m, y_m, phase: id * GOLDEN_RATIO % 1 };
      const speed_m_s = Math.hypot(x_m - last.x_m, y_m - last.y_m) / dt_s;
      const isWalking = speed_m_s >= MIN_SPEED_M_S && speed_m_s <= MAX_SPEED_M_S;
      const phase = last.phase + (isWalking ? dt_s * Math.sqrt(speed_m_s / WALK_RATIO_M_S) : 0);
      if (phase >= 1) landing.push(person);
      this.#walkers.set(id, { x_m, y_m, phase: phase % 1 });
    }
    return landing;
  }
}
