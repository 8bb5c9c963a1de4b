import type { Body } from "./body.ts";
import { distanceBetween } from "./motion.ts";

/** More cells than any floor is wide. Were it wider, cells would only be searched needlessly. */
const CELLS_PER_ROW = 4096;

/** Visits each pair of bodies within a radius, in time proportional to the number of bodies. */
export function forEachPair(
  bodies: readonly Body[],
  radius_m: number,
  visit: (a: Body, b: Body, apart_m: number) => void,
): void {
  // Each square cell holds the index of the last body put there, and each body the index of the one before it.
  const last = new Map<number, number>();
  const before: number[] = [];
  bodies.forEach((body, i) => {
    const home = Math.floor(body.motion.y_m / radius_m) * CELLS_PER_ROW + Math.floor(body.motion.x_m / radius_m);
    for (let row = -1; row <= 1; row++) {
      for (let column = -1; column <= 1; column++) {
        for (let j = last.get(home + row * CELLS_PER_ROW + column) ?? -1; j >= 0; j = before[j]) {
          const apart_m = distanceBetween(body.motion, bodies[j].motion);
          if (apart_m < radius_m) visit(bodies[j], body, apart_m);
        }
      }
    }
    before[i] = last.get(home) ?? -1;
    last.set(home, i);
  });
}
