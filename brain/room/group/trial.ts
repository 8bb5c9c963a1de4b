import { type Colour, WHITE } from "../../../core/colour.ts";
import { apart } from "../../../core/floor_layout.ts";
import type { FloorPlan, Point } from "../../../core/floor_plan.ts";
import { type Cue, CUES } from "../../../mqtt/topics/mind.ts";
import type { Visitor } from "../../../mqtt/topics/room.ts";
import type { Brush } from "../easel.ts";
import { BULLET_TILES, paintBullet, paintFlash } from "../signals.ts";
import type { Way } from "../way.ts";

/** A cue is shown for the first part, and the rest is for visitors to finish their step. */
export const TRIAL_S = 3;
const SHOWN_S = 2;
const COLOURS: Readonly<Record<string, Colour>> = { red: [1, 0, 0], green: [0, 1, 0], blue: [0, 0, 1], white: WHITE };
/** Those within so many tiles of the goal have arrived. */
const ARRIVED_STEPS = 2;
/** A cue starts at least so many pitches from the visitor, clear of their feet. */
const CLEAR = 0.9;
/** A visitor has followed if they end nearer to the cue's first tile than this share of where they began. */
const CLOSER = 0.5;

/** One showing of one cue to everyone who is not at the goal, with the ranger that watches what they do. */
export class Trial {
  t_s = 0;
  readonly #plan: FloorPlan;
  readonly #cue: Cue;
  readonly #cued: { from: Point; tiles: number[] }[] = [];

  constructor(plan: FloorPlan, { steps, next }: Way, readonly cue: number, visitors: readonly Visitor[]) {
    this.#plan = plan;
    this.#cue = CUES[cue];
    const { tiles: places, pitch_m } = plan.layout;
    for (const from of visitors) {
      let tile = plan.nearest(from.x_m, from.y_m);
      if (tile < 0 || steps[tile] <= ARRIVED_STEPS) continue;
      do tile = next[tile]; while (next[tile] >= 0 && apart(from, places[tile]) < CLEAR * pitch_m);
      const tiles = [];
      for (; tile >= 0 && tiles.length < BULLET_TILES; tile = next[tile]) tiles.push(tile);
      this.#cued.push({ from, tiles });
    }
  }

  get cued(): number {
    return this.#cued.length;
  }

  /** The share who have gone toward the goal as they were asked. It goes by place, since ids get swapped in a crowd. */
  followed(visitors: readonly Visitor[]): number {
    const followers = this.#cued.filter(({ from, tiles }) => {
      const asked = this.#plan.layout.tiles[tiles[0]];
      return visitors.some((visitor) => apart(visitor, asked) < CLOSER * apart(from, asked));
    });
    return followers.length / Math.max(1, this.cued);
  }

  paint(brush: Brush): void {
    if (this.t_s >= SHOWN_S) return;
    const [colour, kind] = this.#cue.split("-");
    for (const { tiles } of this.#cued) {
      if (kind === "flash") paintFlash(brush, tiles[0], COLOURS[colour], this.t_s);
      else paintBullet(brush, tiles, COLOURS[colour], this.t_s);
    }
  }
}
