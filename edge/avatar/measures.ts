import { rounded } from "../../core/arithmetic.ts";
import type { Vector } from "../../core/vector.ts";
import type { Measures } from "../../mqtt/topics/avatar.ts";
import { Exploration } from "./exploration.ts";
import { Trail } from "./trail.ts";
import { groundDistance } from "./units.ts";

/** A living player at one moment. */
export interface Sample {
  readonly at: Vector;
  readonly velocity: Vector;
  readonly health: number;
  readonly firing: boolean;
}

const STUCK_M = 1;
const STUCK_S = 3;
/** Gravity only slows a climb, so one that gains this much has been a jump. */
const TAKE_OFF_M_S = 1;

/** The measures of Fountas (2011), 5.1.1, and the time spent stuck, for any player on one map. */
export class Scorecard {
  readonly counts = { jumps: 0, items: 0, kills: 0, deaths: 0 };
  readonly exploration = new Exploration();
  readonly trail = new Trail();
  readonly #totals = { played_s: 0, alive_s: 0, shooting_s: 0, stuck_s: 0, health: 0, run_m: 0 };
  /** The places of this life, back to the newest that is `STUCK_S` old. */
  #recent: { t_s: number; at: Vector }[] = [];
  #climb_m_s = 0;

  /** The navigation points may still be coming. */
  constructor(private readonly points: ReadonlyMap<string, Vector>) {}

  /** Time in the game has passed. There is no sample of a dead player. */
  step(dt_s: number, sample: Sample | undefined): void {
    const totals = this.#totals;
    totals.played_s += dt_s;
    const t_s = totals.played_s;
    this.exploration.step(dt_s, sample && this.#setOf(sample.at));
    this.trail.step(t_s, sample?.at);
    if (sample === undefined) {
      this.#recent = [];
      this.#climb_m_s = 0;
      return;
    }
    const { at, velocity: [x_m_s, y_m_s, climb_m_s], health, firing } = sample;
    totals.alive_s += dt_s;
    totals.health += health * dt_s;
    totals.run_m += Math.hypot(x_m_s, y_m_s) * dt_s;
    if (firing) totals.shooting_s += dt_s;
    if (climb_m_s > Math.max(0, this.#climb_m_s) + TAKE_OFF_M_S) this.counts.jumps++;
    this.#climb_m_s = climb_m_s;

    const isOld = (i: number): boolean => t_s - this.#recent[i]?.t_s >= STUCK_S - 1e-6;
    this.#recent.push({ t_s, at });
    while (isOld(1)) this.#recent.shift();
    if (isOld(0) && groundDistance(at, this.#recent[0].at) < STUCK_M) totals.stuck_s += dt_s;
  }

  get measures(): Omit<Measures, "player" | "level"> {
    const { played_s, alive_s, shooting_s, stuck_s, health, run_m } = this.#totals;
    const mean = (total: number, places: number): number => alive_s > 0 ? rounded(total / alive_s, places) : 0;
    return {
      played_s: rounded(played_s, 1),
      exploration: rounded(this.exploration.factor(this.points.size), 4),
      visited: this.exploration.visited.size,
      points: this.points.size,
      mean_health: mean(health, 2),
      mean_speed_m_s: mean(run_m, 2),
      shooting_s: rounded(shooting_s, 1),
      ...this.counts,
      stuck_share: mean(stuck_s, 4),
    };
  }

  #setOf([x, y, z]: Vector): string | undefined {
    let best: string | undefined = undefined;
    let least: number = Infinity;
    this.points.forEach((point, id) => {
      const squared = (point[0] - x) ** 2 + (point[1] - y) ** 2 + (point[2] - z) ** 2;
      if (squared < least) {
        best = id;
        least = squared;
      }
    });
    return best;
  }
}
