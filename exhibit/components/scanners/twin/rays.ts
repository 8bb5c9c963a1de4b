// Casts a scanner's beams at walls and legs.
import type { Point } from "../../../../core/floor_plan.ts";
import type { Random } from "../../../../core/random.ts";
import { RADIANS_PER_DEGREE } from "../../../../core/vector.ts";
import type { Fan } from "../../../../edge/scanners/scan.ts";
import type { ScannerPose } from "../../../../mqtt/topics/scanners.ts";

export interface Disc extends Point {
  readonly radius_m: number;
}

/** A slice through a room at the height of the scanners. */
export interface Slice {
  readonly walls: readonly (readonly [Point, Point])[];
  readonly discs: readonly Disc[];
}

export interface Flaws {
  readonly reach_m: number;
  /** The standard deviation of a range is this, and as much again at the limit of its reach. */
  readonly noise_m: number;
  /** The share of returns that are lost. */
  readonly lost: number;
  /** The chance that a beam at an edge gives a range between the edge and what is behind it. */
  readonly mixed: number;
}

/** A step in range of more than this is an edge. A mixed return lies at most that far behind it. */
const EDGE_M = { least: 0.2, deepest: 1.5 };

/** The true range along each beam, or Infinity. The fan's step is negative for a scanner that turns clockwise. */
export function castRays(pose: ScannerPose, fan: Fan, { walls, discs }: Slice): Float32Array {
  const first_rad = (pose.yaw_deg + fan.first_deg) * RADIANS_PER_DEGREE;
  const step_rad = fan.step_deg * RADIANS_PER_DEGREE;
  const ranges_m = new Float32Array(fan.count).fill(Infinity);
  for (let beam = 0; beam < fan.count; beam++) {
    const x = Math.cos(first_rad + beam * step_rad);
    const y = Math.sin(first_rad + beam * step_rad);
    for (const [a, b] of walls) {
      const crossing = x * (b.y_m - a.y_m) - y * (b.x_m - a.x_m);
      const range_m = ((a.x_m - pose.x_m) * (b.y_m - a.y_m) - (a.y_m - pose.y_m) * (b.x_m - a.x_m)) / crossing;
      const along = ((a.x_m - pose.x_m) * y - (a.y_m - pose.y_m) * x) / crossing;
      if (range_m > 0 && range_m < ranges_m[beam] && along >= 0 && along <= 1) ranges_m[beam] = range_m;
    }
  }
  const turn = 2 * Math.PI / Math.abs(step_rad);
  for (const { x_m, y_m, radius_m } of discs) {
    const away_m = Math.sqrt((x_m - pose.x_m) ** 2 + (y_m - pose.y_m) ** 2);
    if (away_m <= radius_m) continue;
    const half = Math.asin(radius_m / away_m) / Math.abs(step_rad);
    const bearing = ((Math.atan2(y_m - pose.y_m, x_m - pose.x_m) - first_rad) / step_rad) % turn;
    for (let middle = bearing - turn; middle - half < fan.count; middle += turn) {
      for (let beam = Math.max(0, Math.ceil(middle - half)); beam <= middle + half && beam < fan.count; beam++) {
        const off_rad = (beam - middle) * step_rad;
        const depth_m = Math.sqrt(Math.max(0, radius_m ** 2 - (away_m * Math.sin(off_rad)) ** 2));
        ranges_m[beam] = Math.min(ranges_m[beam], away_m * Math.cos(off_rad) - depth_m);
      }
    }
  }
  return ranges_m;
}

/** The ranges as a scanner reports them, with 0 for no return. */
export function measured(true_m: Float32Array, flaws: Flaws, random: Random): Float32Array {
  return true_m.map((range_m, beam) => {
    if (range_m > flaws.reach_m || random.chance(flaws.lost)) return 0;
    const behind_m = Math.max(true_m[beam - 1] ?? 0, true_m[beam + 1] ?? 0) - range_m;
    const isMixed = behind_m > EDGE_M.least && behind_m < Infinity && random.chance(flaws.mixed);
    const mean_m = isMixed ? range_m + random.uniform(0, Math.min(behind_m, EDGE_M.deepest)) : range_m;
    return Math.max(0, random.normal(mean_m, flaws.noise_m * (1 + range_m / flaws.reach_m)));
  });
}
