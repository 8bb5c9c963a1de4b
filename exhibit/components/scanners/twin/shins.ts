// Gives each simulated person two swinging legs, as a scanner at the height of the shins cuts them.
import { clamp } from "../../../../core/arithmetic.ts";
import { wrapped } from "../../../../core/odometry.ts";
import type { Random } from "../../../../core/random.ts";
import type { Person } from "../../../twin/crowd/crowd.ts";
import type { Disc } from "./rays.ts";

/** Below this weight, a person is a child, and smaller all over. */
const ADULT_KG = 60;
const RADIUS_M = { least: 0.045, most: 0.085 };
const STEP_WIDTH_M = { least: 0.14, most: 0.3 };
/** Step length over cadence, which a person keeps about constant. */
const WALK_RATIO_M_S = 0.39;
/** How far a shin swings either way, as a share of the step. A foot swings by a half, and a knee by a quarter. */
const SWING = { least: 0.25, most: 0.5 };
const SWAY = { size_m: 0.012, rate_rad_s: 1.3 };
const SMOOTHING_S = 0.15;
const TURNING_RAD_S = 5;
const STANDING_M_S = 0.15;
/** A wheelchair's two shins and two wheels, from the sitter's middle. */
const WHEELCHAIR = [
  { ahead_m: 0.25, aside_m: 0.08, radius_m: 0.06 },
  { ahead_m: -0.05, aside_m: 0.27, radius_m: 0.04 },
];

class Gait {
  readonly #radius_m: number;
  readonly #width_m: number;
  readonly #swing: number;
  readonly #ratio_m_s: number;
  #person: Person;
  #heading_rad: number;
  #phase_rad: number;
  #sway_rad: number;
  #speed_m_s = 0;

  constructor(person: Person, random: Random) {
    const stature = clamp(Math.cbrt(person.weight_kg / ADULT_KG), 0.7, 1);
    this.#person = person;
    this.#radius_m = stature * random.uniform(RADIUS_M.least, RADIUS_M.most);
    this.#width_m = Math.max(2 * this.#radius_m, stature * random.uniform(STEP_WIDTH_M.least, STEP_WIDTH_M.most));
    this.#swing = random.uniform(SWING.least, SWING.most);
    this.#ratio_m_s = stature * WALK_RATIO_M_S * random.uniform(0.85, 1.15);
    this.#heading_rad = random.uniform(-Math.PI, Math.PI);
    this.#phase_rad = random.uniform(-Math.PI, Math.PI);
    this.#sway_rad = random.uniform(-Math.PI, Math.PI);
  }

  follow(person: Person, dt_s: number): void {
    const dx_m = person.x_m - this.#person.x_m;
    const dy_m = person.y_m - this.#person.y_m;
    this.#person = { ...person };
    const speed_m_s = Math.min(3, Math.hypot(dx_m, dy_m) / dt_s);
    this.#speed_m_s += (speed_m_s - this.#speed_m_s) * Math.min(1, dt_s / SMOOTHING_S);
    if (speed_m_s > STANDING_M_S) {
      const most_rad = TURNING_RAD_S * dt_s;
      this.#heading_rad += clamp(wrapped(Math.atan2(dy_m, dx_m) - this.#heading_rad), -most_rad, most_rad);
    }
    this.#phase_rad += Math.PI * Math.sqrt(this.#speed_m_s / this.#ratio_m_s) * dt_s;
    this.#sway_rad += SWAY.rate_rad_s * dt_s;
  }

  discs(): Disc[] {
    if (this.#person.wheelchair) {
      return WHEELCHAIR.flatMap((part) => [1, -1].map((side) => this.#disc(part.ahead_m, side * part.aside_m, part)));
    }
    const swing_m = this.#swing * Math.sqrt(this.#speed_m_s * this.#ratio_m_s);
    const sway_m = SWAY.size_m * Math.sin(this.#sway_rad);
    return [1, -1].map((side) => {
      // The second harmonic makes a leg swing forward faster than it falls behind.
      const ahead_m = swing_m * (side * Math.sin(this.#phase_rad) + 0.15 * Math.sin(2 * this.#phase_rad));
      return this.#disc(ahead_m, side * this.#width_m / 2 + sway_m, { radius_m: this.#radius_m });
    });
  }

  #disc(ahead_m: number, aside_m: number, { radius_m }: { radius_m: number }): Disc {
    const cos = Math.cos(this.#heading_rad);
    const sin = Math.sin(this.#heading_rad);
    const { x_m, y_m } = this.#person;
    return { x_m: x_m + ahead_m * cos - aside_m * sin, y_m: y_m + ahead_m * sin + aside_m * cos, radius_m };
  }
}

export class Shins {
  #gaits = new Map<number, Gait>();

  constructor(private readonly random: Random) {}

  /** Catches up with everyone, who have just moved for this long, and gives their legs. */
  step(people: readonly Person[], dt_s: number): Disc[] {
    const before = this.#gaits;
    this.#gaits = new Map();
    return people.flatMap((person) => {
      const gait = before.get(person.id) ?? new Gait(person, this.random);
      this.#gaits.set(person.id, gait);
      gait.follow(person, dt_s);
      return gait.discs();
    });
  }
}
