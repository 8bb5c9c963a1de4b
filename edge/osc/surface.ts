import { clamp } from "../../core/arithmetic.ts";
import type { FloorPlan, Point } from "../../core/floor_plan.ts";
import type { Visitor } from "../../mqtt/topics/room.ts";

/** From 0 to 1 on each axis, with the origin at the top left of the floor's plan, as TUIO has it. */
export interface Spot {
  readonly x: number;
  readonly y: number;
}

/** Velocities are in widths, and heights, of the surface a second. */
export interface Cursor extends Visitor, Spot {
  readonly vx: number;
  readonly vy: number;
}

/** The floor as a touch surface: the box round the tiles' centres, and half a pitch more on every side. */
export class Surface {
  readonly width_m: number;
  readonly height_m: number;
  readonly #left_m: number;
  readonly #top_m: number;

  constructor({ bounds: { min, max }, layout: { pitch_m } }: FloorPlan) {
    this.width_m = max.x_m - min.x_m + pitch_m;
    this.height_m = max.y_m - min.y_m + pitch_m;
    this.#left_m = min.x_m - pitch_m / 2;
    this.#top_m = max.y_m + pitch_m / 2;
  }

  spot({ x_m, y_m }: Point): Spot {
    return { x: clamp((x_m - this.#left_m) / this.width_m), y: clamp((this.#top_m - y_m) / this.height_m) };
  }

  cursor(visitor: Visitor): Cursor {
    const { speed_m_s, heading_rad } = visitor;
    return {
      ...visitor,
      ...this.spot(visitor),
      vx: speed_m_s * Math.cos(heading_rad) / this.width_m,
      vy: -speed_m_s * Math.sin(heading_rad) / this.height_m,
    };
  }
}
