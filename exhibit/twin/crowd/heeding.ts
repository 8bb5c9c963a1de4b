import { apart } from "../../../core/floor_layout.ts";
import type { FloorPlan } from "../../../core/floor_plan.ts";
import type { Random } from "../../../core/random.ts";
import type { Sighting } from "./sight.ts";
import type { Tastes } from "./tastes.ts";
import type { Visitor } from "./visitor.ts";

/** In pitches: a cue is taken personally if it begins beside the feet, and not under them. */
const BESIDE = { least: 0.5, most: 2 };
/** A visitor makes up their mind once for each showing, and one who follows waits on the tile until it is over. */
const SHOWING_S = 2.7;
const FOLLOWING_M_S = 1;

/** How visitors answer the cues that they see. */
export class Heeding {
  readonly #minds = new WeakMap<Visitor, { individual: number[]; busy_until_s: number }>();
  #t_s = 0;

  constructor(private readonly plan: FloorPlan, private readonly tastes: Tastes, private readonly random: Random) {}

  step(dt_s: number, sightings: readonly Sighting[], visitors: readonly Visitor[]): void {
    this.#t_s += dt_s;
    const { tiles, pitch_m } = this.plan.layout;
    for (const visitor of sightings.length > 0 ? visitors : []) {
      const mind = this.#minds.get(visitor) ?? { individual: this.tastes.individual(this.random), busy_until_s: 0 };
      this.#minds.set(visitor, mind);
      if (visitor.leaving || this.#t_s < mind.busy_until_s) continue;
      const { x_m, y_m, vx_m_s, vy_m_s } = visitor.walker;
      const pitches = ({ tile, age_s }: Sighting): number =>
        apart({ x_m: x_m - vx_m_s * age_s, y_m: y_m - vy_m_s * age_s }, tiles[tile]) / pitch_m;
      const [own] = sightings.filter((each) => pitches(each) > BESIDE.least && pitches(each) < BESIDE.most)
        .sort((a, b) => pitches(a) - pitches(b));
      if (own === undefined) continue;
      mind.busy_until_s = this.#t_s + SHOWING_S - own.age_s;
      if (this.tastes.follows(own.cue, mind.individual, visitors.length, this.random)) {
        visitor.divert(tiles[own.tile], FOLLOWING_M_S, SHOWING_S - own.age_s);
      }
    }
  }
}
