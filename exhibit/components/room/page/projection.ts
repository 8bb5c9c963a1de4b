import type { FloorPlan, Point } from "../../../../core/floor_plan.ts";

/** Room round the floor for the doors' names and the glow, as a share of the shorter side. */
const MARGIN = { share: 0.06, least_px: 27 };
/** So that seven tiles do not fill a wall. */
const MAX_PITCH_PX = 190;

/** From a tile's centre to its corners, in metres. */
export function cornersOf({ layout: { shape, pitch_m, angle_rad } }: FloorPlan): Point[] {
  const sides = shape === "hexagon" ? 6 : 4;
  const radius_m = pitch_m / 2 / Math.cos(Math.PI / sides);
  return Array.from({ length: sides }, (_, i) => {
    const corner_rad = angle_rad + (2 * i + 1) * Math.PI / sides;
    return { x_m: radius_m * Math.cos(corner_rad), y_m: radius_m * Math.sin(corner_rad) };
  });
}

/** The size of the box round the whole tiles. */
export function extentOf(plan: FloorPlan): { width_m: number; height_m: number } {
  const { min, max } = plan.bounds;
  const corners = cornersOf(plan);
  return {
    width_m: max.x_m - min.x_m + 2 * Math.max(...corners.map(({ x_m }) => x_m)),
    height_m: max.y_m - min.y_m + 2 * Math.max(...corners.map(({ y_m }) => y_m)),
  };
}

/** Fits a floor into a canvas: metres with y up, to CSS pixels with y down. */
export class Projection {
  readonly px_per_m: number;
  readonly pitch_px: number;
  readonly #middle: Point;
  readonly #corners: readonly Point[];

  constructor(readonly plan: FloorPlan, readonly width_px: number, readonly height_px: number) {
    const { bounds: { min, max }, layout: { pitch_m } } = plan;
    const { width_m, height_m } = extentOf(plan);
    const margins_px = 2 * Math.max(MARGIN.least_px, MARGIN.share * Math.min(width_px, height_px));
    const fit = (side_px: number, side_m: number): number => Math.max(1, side_px - margins_px) / side_m;
    this.px_per_m = Math.min(fit(width_px, width_m), fit(height_px, height_m), MAX_PITCH_PX / pitch_m);
    this.pitch_px = pitch_m * this.px_per_m;
    this.#middle = { x_m: (min.x_m + max.x_m) / 2, y_m: (min.y_m + max.y_m) / 2 };
    this.#corners = cornersOf(plan);
  }

  toCanvas({ x_m, y_m }: Point): [number, number] {
    return [
      this.width_px / 2 + (x_m - this.#middle.x_m) * this.px_per_m,
      this.height_px / 2 - (y_m - this.#middle.y_m) * this.px_per_m,
    ];
  }

  toFloor(x_px: number, y_px: number): Point {
    return {
      x_m: this.#middle.x_m + (x_px - this.width_px / 2) / this.px_per_m,
      y_m: this.#middle.y_m - (y_px - this.height_px / 2) / this.px_per_m,
    };
  }

  centreOf(tile: number): [number, number] {
    return this.toCanvas(this.plan.layout.tiles[tile]);
  }

  /** A tile's outline, with half of a joint taken off each side. */
  outline(tile: number): Path2D {
    const [x, y] = this.centreOf(tile);
    const joint_px = Math.min(6, 0.6 + 0.055 * this.pitch_px);
    const scale = this.px_per_m * Math.max(0.7, 1 - joint_px / this.pitch_px);
    const path = new Path2D();
    for (const { x_m, y_m } of this.#corners) path.lineTo(x + scale * x_m, y - scale * y_m);
    path.closePath();
    return path;
  }
}
