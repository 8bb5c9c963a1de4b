import { type Colour, WHITE } from "../../../core/colour.ts";
import { nearestTile } from "../../../core/floor_layout.ts";
import type { FloorPlan, Point } from "../../../core/floor_plan.ts";
import type { Brush } from "../easel.ts";

const TRAIL = { colour: [1, 0.6, 0.1] as Colour, opacities: [0.45, 0.2] };

/** Something that rolls over the floor in a straight line. */
export class Ball implements Point {
  x_m: number;
  y_m: number;
  /** The tiles that it has been on, newest first. */
  #tiles: number[] = [];

  constructor(private readonly plan: FloorPlan, from: Point, public heading_rad: number, public speed_m_s: number) {
    ({ x_m: this.x_m, y_m: this.y_m } = from);
    this.#note(plan.nearest(from.x_m, from.y_m));
  }

  get tile(): number {
    return this.#tiles[0] ?? -1;
  }

  /** Rolls on. If that would take it off the floor, it stays, and returns where it would have gone. */
  roll(dt_s: number): Point | undefined {
    const x_m = this.x_m + dt_s * this.speed_m_s * Math.cos(this.heading_rad);
    const y_m = this.y_m + dt_s * this.speed_m_s * Math.sin(this.heading_rad);
    // Hexagons make a ragged edge, and the margin keeps a ball from catching in it.
    const tile = this.plan.nearest(x_m, y_m, 0.75);
    if (tile < 0) return { x_m, y_m };
    this.x_m = x_m;
    this.y_m = y_m;
    this.#note(tile);
  }

  /** Reflects off the floor's edge, which it would have crossed at `outside`. */
  rebound(outside: Point): void {
    const { x_m, y_m, layout: { pitch_m } } = this.plan;
    let inwardX = 0;
    let inwardY = 0;
    this.plan.near(outside.x_m, outside.y_m, 3 * pitch_m, (tile) => {
      inwardX += x_m[tile] - outside.x_m;
      inwardY += y_m[tile] - outside.y_m;
    });
    const inward_rad = Math.atan2(inwardY, inwardX);
    const isLeaving = Math.cos(this.heading_rad - inward_rad) < 0;
    this.heading_rad = isLeaving
      ? 2 * inward_rad + Math.PI - this.heading_rad
      : Math.atan2(y_m[this.tile] - this.y_m, x_m[this.tile] - this.x_m);
  }

  paint(brush: Brush, colour = WHITE, trail = TRAIL.colour): void {
    TRAIL.opacities.forEach((opacity, i) => brush(this.#tiles[i + 1] ?? -1, trail, opacity));
    brush(this.tile, colour);
  }

  #note(tile: number): void {
    if (tile !== this.tile) this.#tiles = [tile, ...this.#tiles.slice(0, TRAIL.opacities.length)];
  }
}

/** The tile nearest to the middle of the floor. */
export function centreSpot({ bounds: { min, max }, layout: { tiles } }: FloorPlan): Point {
  return tiles[nearestTile(tiles, { x_m: (min.x_m + max.x_m) / 2, y_m: (min.y_m + max.y_m) / 2 })];
}
