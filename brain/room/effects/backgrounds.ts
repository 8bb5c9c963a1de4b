import { clamp } from "../../../core/arithmetic.ts";
import type { Colour } from "../../../core/colour.ts";
import type { FloorPlan } from "../../../core/floor_plan.ts";
import type { Layer } from "./layer.ts";

export function wash(plan: FloorPlan, colour: Colour): Layer {
  return (canvas) => {
    for (let tile = 0; tile < plan.count; tile++) canvas.paint(tile, colour, 1);
  };
}

const BREATH = { period_s: 6, wavelength_m: 14, least: 0.45 };

/** A slow swell that spreads from the middle of the floor, like a sleeper's breath. */
export function breathing(plan: FloorPlan, colour: Colour): Layer {
  const { min, max } = plan.bounds;
  const distance_m = distancesFrom(plan, (min.x_m + max.x_m) / 2, (min.y_m + max.y_m) / 2);
  return (canvas, { t_s }) => {
    for (let tile = 0; tile < plan.count; tile++) {
      const swell = 0.5 +
        0.5 * Math.sin(2 * Math.PI * (t_s / BREATH.period_s - distance_m[tile] / BREATH.wavelength_m));
      canvas.paint(tile, colour, BREATH.least + (1 - BREATH.least) * swell);
    }
  };
}

const DAWN = { crossing_s: 6, front_m: 2.5 };

/** A front of light that crosses the floor from the entrance and leaves a glow behind it. */
export function dawn(plan: FloorPlan, front: Colour, glow: Colour): Layer {
  const { entrance } = plan.layout;
  const distance_m = distancesFrom(plan, plan.x_m[entrance], plan.y_m[entrance]);
  const speed_m_s = Math.max(1, distance_m.reduce((a, b) => Math.max(a, b)) / DAWN.crossing_s);
  return (canvas, { t_s }) => {
    for (let tile = 0; tile < plan.count; tile++) {
      const behind = (speed_m_s * t_s - distance_m[tile]) / DAWN.front_m;
      if (behind <= 0) continue;
      canvas.paint(tile, glow, clamp(behind));
      canvas.paint(tile, front, clamp(Math.min(behind, 2 - behind)));
    }
  };
}

function distancesFrom(plan: FloorPlan, x_m: number, y_m: number): Float64Array {
  return plan.x_m.map((x, tile) => Math.hypot(x - x_m, plan.y_m[tile] - y_m));
}
