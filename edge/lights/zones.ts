import { RADIANS_PER_DEGREE, type Vector } from "../../core/vector.ts";
import type { Zone } from "../../mqtt/topics/lights.ts";

/** For what calibration leaves, and for a head that cuts the corners of its orders. */
const MARGIN_M = 0.2;
const TOUCHING_M = 0.01;

/** Whether a cone of light comes near a box. */
export function touches({ x_m, y_m, z_m }: Zone, origin: Vector, direction: Vector, beam_deg: number): boolean {
  const spread = Math.tan(Math.min(beam_deg, 160) / 2 * RADIANS_PER_DEGREE);
  const outside = ([a, b]: number[], axis: number, along_m: number): number => {
    const at_m = origin[axis] + along_m * direction[axis];
    return Math.max(0, Math.min(a, b) - at_m, at_m - Math.max(a, b));
  };
  // The gap between cone and box is convex along the beam, so once it grows it never closes.
  for (let along_m = 0, last_m = Infinity;;) {
    const distance_m = Math.hypot(outside(x_m, 0, along_m), outside(y_m, 1, along_m), outside(z_m, 2, along_m));
    const gap_m = distance_m - MARGIN_M - along_m * spread;
    if (gap_m < TOUCHING_M) return true;
    // A wide cone would swallow the box in the end, but not before the floor has stopped it.
    if (!(gap_m < last_m) || origin[2] + along_m * (direction[2] + spread) < 0 || along_m > 100) return false;
    last_m = gap_m;
    along_m += gap_m / (1 + spread);
  }
}
