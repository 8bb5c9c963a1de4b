import { EXIT_GREEN } from "../../../core/colour.ts";
import type { FloorPlan } from "../../../core/floor_plan.ts";
import { wayTo } from "../way.ts";
import type { Layer } from "./layer.ts";

/** Dashes run toward the exit. Each tile brightens once a second, well under the limit on flashing. */
const DASH = { rate_hz: 1, tiles: 4, least: 0.25 };
const FADE_S = 0.5;

/** A green path from each visitor to the nearest exit, which glows steadily. */
export function exitPaths(plan: FloorPlan): Layer {
  const { steps, next } = wayTo(plan, ...plan.exits);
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
  return (canvas) => {
    for (const exit of plan.exits) canvas.paint(exit, EXIT_GREEN, 1);
  };
}
