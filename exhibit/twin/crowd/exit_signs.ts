import type { FloorPlan, Point } from "../../../core/floor_plan.ts";

/** A visitor notices a sign on the floor this near their feet. */
const NOTICE_M = 1.5;
/** A tile reads as green when that byte is at least this bright and this many times each of the others. */
const GREEN = { least: 24, dominance: 2 };

function isGreen(lights: Uint8Array, tile: number): boolean {
  const green = lights[3 * tile + 1];
  return green >= GREEN.least && green >= GREEN.dominance * Math.max(lights[3 * tile], lights[3 * tile + 2]);
}

export function exitGlows(plan: FloorPlan, lights: Uint8Array): boolean {
  return isGreen(lights, plan.layout.exit);
}

export function seesGreenNearby(plan: FloorPlan, lights: Uint8Array, { x_m, y_m }: Point): boolean {
  let seen = false;
  plan.near(x_m, y_m, Math.max(NOTICE_M, plan.layout.pitch_m), (tile) => seen ||= isGreen(lights, tile));
  return seen;
}
