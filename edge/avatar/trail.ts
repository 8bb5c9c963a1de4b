import { rounded } from "../../core/arithmetic.ts";
import type { Vector } from "../../core/vector.ts";
import type { Chart } from "../../mqtt/topics/avatar.ts";
import { groundDistance } from "./units.ts";

const SPACING_M = 1.5;
/** About an hour of running. */
export const MAX_PATH_POINTS = 20_000;

/** The path that a player has followed, in one stroke for each life. The oldest points are forgotten. */
export class Trail {
  readonly #strokes: Chart["path"] = [];
  #points = 0;
  #last: Vector | undefined;

  /** Without a place, the stroke ends. */
  step(t_s: number, at: Vector | undefined): void {
    if (at && this.#last && groundDistance(at, this.#last) < SPACING_M) return;
    if (at && !this.#last) this.#strokes.push([]);
    this.#last = at;
    if (at === undefined) return;
    this.#strokes.at(-1)!.push([rounded(t_s, 1), rounded(at[0], 1), rounded(at[1], 1)]);
    if (++this.#points <= MAX_PATH_POINTS) return;
    this.#points--;
    this.#strokes[0].shift();
    if (this.#strokes[0].length === 0) this.#strokes.shift();
  }

  latest(points: number): Chart["path"] {
    let surplus = this.#points - points;
    return this.#strokes.map((stroke) => {
      const kept = stroke.slice(Math.max(0, surplus));
      surplus -= stroke.length;
      return kept;
    }).filter((stroke) => stroke.length > 0);
  }
}
