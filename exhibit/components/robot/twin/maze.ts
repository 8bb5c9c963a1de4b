import { clamp, rounded } from "../../../../core/arithmetic.ts";
import type { Pose } from "../../../../core/odometry.ts";
import { Box, type Hit } from "./box.ts";

/** North is up. A robot starts in the south-west cell, and the far end is the north-east one. */
const PLAN = [
  "+-+-+-+-+-+",
  "|     |   |",
  "+ +-+ + +-+",
  "|   |     |",
  "+-+ +-+-+ +",
  "|   |     |",
  "+-+-+-+-+-+",
];
const COLUMNS = (PLAN[0].length - 1) / 2;
const ROWS = (PLAN.length - 1) / 2;
/** The width of a corridor, in robots' radii. */
const CELL_RADII = 5;

/** A box with thin white partitions. */
export class Maze extends Box {
  readonly entrance: Pose;

  constructor(robot_radius_m: number) {
    const cell_m = CELL_RADII * robot_radius_m;
    const at = (
      column: number,
      row: number,
    ): [number, number] => [rounded((column - COLUMNS) / 2 * cell_m, 5), rounded((ROWS - row) / 2 * cell_m, 5)];
    const partitions_m = PLAN.slice(1, -1).flatMap((line, above) =>
      [...line.slice(1, -1)].flatMap((mark, before) => {
        const column = before + 1;
        const row = above + 1;
        const across = Number(mark === "-");
        const up = Number(mark === "|");
        return across || up ? [[...at(column - across, row + up), ...at(column + across, row - up)] as const] : [];
      })
    );
    super({ length_m: COLUMNS * cell_m, width_m: ROWS * cell_m, partitions_m });
    const [x_m, y_m] = at(1, 2 * ROWS - 1);
    this.entrance = { x_m, y_m, heading_rad: 0 };
  }

  override cast(x_m: number, y_m: number, dx: number, dy: number): Hit {
    let hit = super.cast(x_m, y_m, dx, dy);
    for (const [x0, y0, x1, y1] of this.design.partitions_m!) {
      const isUpright = x0 === x1;
      const range_m = isUpright ? (x0 - x_m) / dx : (y0 - y_m) / dy;
      const [along_m, from_m, to_m] = isUpright ? [y_m + range_m * dy, y0, y1] : [x_m + range_m * dx, x0, x1];
      if (range_m > 0 && range_m < hit.range_m && along_m >= from_m && along_m <= to_m) {
        hit = { range_m, squareness: Math.abs(isUpright ? dx : dy), albedo: 1 };
      }
    }
    return hit;
  }

  override confine(given: Pose, radius_m: number): Pose {
    let pose = super.confine(given, radius_m);
    for (const [x0, y0, x1, y1] of this.design.partitions_m!) {
      const x_m = clamp(pose.x_m, x0, x1);
      const y_m = clamp(pose.y_m, y0, y1);
      const gap_m = Math.hypot(pose.x_m - x_m, pose.y_m - y_m);
      if (gap_m >= radius_m) continue;
      const [dx, dy] = gap_m > 0 ? [(pose.x_m - x_m) / gap_m, (pose.y_m - y_m) / gap_m] : x0 === x1 ? [1, 0] : [0, 1];
      pose = { ...pose, x_m: x_m + radius_m * dx, y_m: y_m + radius_m * dy };
    }
    return pose;
  }
}
