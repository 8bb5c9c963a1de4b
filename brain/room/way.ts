import { apart } from "../../core/floor_layout.ts";
import type { FloorPlan } from "../../core/floor_plan.ts";

/** The shortest ways over the floor to the nearest of some tiles. */
export interface Way {
  /** For each tile, how many are left, or -1 where no way leads there. */
  readonly steps: Int32Array;
  /** For each tile, the one after it, or -1 at the end. */
  readonly next: Int32Array;
}

export function wayTo(plan: FloorPlan, ...goals: number[]): Way {
  const steps = plan.stepsTo(...goals);
  const straight_m = (tile: number): number =>
    Math.min(...goals.map((goal) => apart(plan.layout.tiles[tile], plan.layout.tiles[goal])));
  // Of the neighbours that are a step closer, the one that looks most like the way there.
  const next = Int32Array.from(steps, (own, tile) =>
    plan.neighbours(tile)
      .filter((other) => steps[other] === own - 1)
      .reduce((best, other) => best < 0 || straight_m(other) < straight_m(best) ? other : best, -1));
  return { steps, next };
}
