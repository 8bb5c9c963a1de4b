import { EXIT_GREEN } from "../../../core/colour.ts";
import type { FloorPlan } from "../../../core/floor_plan.ts";
import type { Layer } from "./layer.ts";

/** Dashes run toward the exit. Each tile brightens once a second, well under the limit on flashing. */
const DASH = { rate_hz: 1, tiles: 4, least: 0.25 };
const FADE_S = 0.5;

/** A green path from each visitor to the exit, which glows steadily. */
export function exitPaths(plan: FloorPlan): Layer {
  const { exit } = plan.layout;
  const steps = plan.stepsTo(exit);
  const straight_m = (tile: number): number =>
    Math.hypot(plan.x_m[tile] - plan.x_m[exit], plan.y_m[tile] - plan.y_m[exit]);
  // Of the neighbours that are a step closer, the one that looks most like the way there.
  const next = Int32Array.from(steps, (own, tile) =>
    plan.neighbours(tile)
      .filter((other) => steps[other] === own - 1)
      .reduce((best, other) => best < 0 || straight_m(other) < straight_m(best) ? other : best, -1));
  const level = new Float32Array(plan.count);
  const onPath = new Uint8Array(plan.count);

  return (canvas, { t_s, dt_s, visitors }) => {
    onPath.fill(0);
    for (const { x_m, y_m } of visitors) {
      for (let tile = plan.nearest(x_m, y_m); tile >= 0 && !onPath[tile]; tile = next[tile]) onPath[tile] = 1;
    }
    const approach = 1 - Math.exp(-dt_s / FADE_S);
    for (let tile = 0; tile < plan.count; tile++) {
      level[tile] += approach * (onPath[tile] - level[tile]);
      if (level[tile] < 0.01) continue;
      const dash = 0.5 + 0.5 * Math.cos(2 * Math.PI * (DASH.rate_hz * t_s + steps[tile] / DASH.tiles));
      canvas.paint(tile, EXIT_GREEN, level[tile] * (DASH.least + (1 - DASH.least) * dash * dash));
    }
  };
}

/** Goes over everything else, so that nobody's footprints hide it. */
export function exitSign(plan: FloorPlan): Layer {
  return (canvas) => canvas.paint(plan.layout.exit, EXIT_GREEN, 1);
}
