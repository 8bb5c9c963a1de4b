import { apart, nearestTo } from "../../../core/floor_layout.ts";
import type { FloorPlan, Point } from "../../../core/floor_plan.ts";
import type { Random } from "../../../core/random.ts";
import type { Visitor } from "./visitor.ts";

const RUNNING_M_S = 1.4;
/** A player keeps at it for this long after they last had a reason to. */
const ABSORBED_S = 0.8;
/** The keenest go this far for a ball or a drum. */
const CHASE_M = 3.5;
/** Visitors who are less keen than this only watch. */
const WATCHING = 0.15;
const DANCE_HZ = { least: 1.5, most: 2.3, drift_s: 20 };
const DUEL = { every_s: 3, shielding: 0.2, clear_m: 1.1 };

/** What visitors do in each game. They are told which it is, as by a guide, and see the rest on the floor. */
export class Playing {
  game: string | undefined;
  /** Of the dance that the crowd has fallen into. */
  phase_rad = 0;
  #t_s = 0;

  constructor(private readonly plan: FloorPlan, private readonly random: Random) {}

  step(dt_s: number): void {
    this.#t_s += dt_s;
    const faster = 0.5 - 0.5 * Math.cos(Math.PI * this.#t_s / DANCE_HZ.drift_s);
    this.phase_rad += 2 * Math.PI * dt_s * (DANCE_HZ.least + faster * (DANCE_HZ.most - DANCE_HZ.least));
  }

  /** `whites` are the white tiles. */
  prompt(dt_s: number, visitor: Visitor, whites: readonly Point[], crowd: readonly Visitor[]): void {
    const { walker, keenness } = visitor;
    if (this.game === "gunfight") return this.#duel(dt_s, visitor, crowd);
    if (keenness < WATCHING) return;
    const near = nearestTo(walker, whites, keenness * CHASE_M);
    if (this.game === "football" && near) visitor.divert(near, RUNNING_M_S, ABSORBED_S);
    if (this.game === "boogie") visitor.divert(near, RUNNING_M_S / 2, ABSORBED_S);
    if (this.game === "pong" && whites.length > 0) {
      const abreast = { x_m: walker.x_m, y_m: whites[0].y_m + 3 * (keenness - 0.5) };
      visitor.divert(abreast, keenness * RUNNING_M_S, ABSORBED_S);
    }
  }

  dances({ keenness, physique }: Visitor): boolean {
    return this.game === "boogie" && keenness >= WATCHING && !physique.wheelchair;
  }

  #duel(dt_s: number, visitor: Visitor, crowd: readonly Visitor[]): void {
    const { walker, physique } = visitor;
    visitor.divert(undefined, RUNNING_M_S, ABSORBED_S);
    if (physique.wheelchair || !this.random.chance(dt_s / DUEL.every_s)) return;
    const { tiles } = this.plan.layout;
    const here = tiles[walker.tile];
    const others = crowd.filter((other) => other !== visitor).map((other) => other.walker);
    /** How near a shot by way of the tile would pass to anyone. */
    const miss_m = (tile: Point): number =>
      Math.min(...others.map((other) => {
        const [x, y] = [tile.x_m - here.x_m, tile.y_m - here.y_m].map((part) => part / apart(tile, here));
        const dx_m = other.x_m - here.x_m;
        const dy_m = other.y_m - here.y_m;
        return dx_m * x + dy_m * y > 0 ? Math.abs(dx_m * y - dy_m * x) : Infinity;
      }));
    const [best] = this.plan.neighbours(walker.tile).map((tile) => tiles[tile])
      .filter((tile) => others.every((other) => apart(other, tile) > DUEL.clear_m))
      .sort((a, b) => miss_m(a) - miss_m(b) || 0);
    visitor.jump(best && !this.random.chance(DUEL.shielding) ? best : walker);
  }
}
