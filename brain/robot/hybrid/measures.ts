import { wrapped } from "../../../core/odometry.ts";
import { RADIANS_PER_DEGREE } from "../../../core/vector.ts";
import { lampAngle_rad, type Trial } from "../../../mqtt/topics/trials.ts";

type Path = Pick<Trial, "x_m" | "y_m">;

/** The mean distance from each point of either path to the nearest of the other (Conditt and others 1997). */
export function figuralDistance_m(a: Path, b: Path): number {
  const sum_m = (from: Path, to: Path): number =>
    from.x_m.reduce((sum, x_m, i) => {
      let least = Infinity;
      for (let j = 0; j < to.x_m.length; j++) {
        least = Math.min(least, (to.x_m[j] - x_m) ** 2 + (to.y_m[j] - from.y_m[i]) ** 2);
      }
      return sum + Math.sqrt(least);
    }, 0);
  return (sum_m(a, b) + sum_m(b, a)) / (a.x_m.length + b.x_m.length);
}

/** Summed over two sets that have the same lamps in the same order. */
export function netDistance_m(a: readonly Path[], b: readonly Path[]): number {
  return a.reduce((sum, path, i) => sum + figuralDistance_m(path, b[i]), 0);
}

/** The heading at each point, without the jumps at ±π. */
export function unwrapped({ heading_rad }: Pick<Trial, "heading_rad">): number[] {
  let sum_rad = heading_rad[0];
  return heading_rad.map((each) => sum_rad += wrapped(each - sum_rad));
}

/** The mean direction of the paths' ends from the middle, anticlockwise from lamp 1. */
export function direction_deg(paths: readonly Path[]): number {
  const sum_rad = paths.reduce((sum, { x_m, y_m }) => sum + Math.atan2(y_m.at(-1)!, x_m.at(-1)!), 0);
  return sum_rad / paths.length / RADIANS_PER_DEGREE;
}

/** It avoided the lamp if it ended with its back to it, and otherwise sought it if it came at least half way. */
export function taxisOf({ lamp, x_m, y_m, heading_rad }: Trial, radius_m: number): "sought" | "avoided" | "neither" {
  const angle_rad = lampAngle_rad(lamp);
  const dx = radius_m * Math.cos(angle_rad) - x_m.at(-1)!;
  const dy = radius_m * Math.sin(angle_rad) - y_m.at(-1)!;
  if (Math.cos(Math.atan2(dy, dx) - heading_rad.at(-1)!) < 0) return "avoided";
  return Math.hypot(dx, dy) < radius_m / 2 ? "sought" : "neither";
}
