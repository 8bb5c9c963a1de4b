import type { FloorPlan } from "../../core/floor_plan.ts";

/** The tiles row by row, there and back, so that each is nearly always beside the last. */
export function route(plan: FloorPlan, tiles: readonly number[]): number[] {
  const { angle_rad, pitch_m, shape } = plan.layout;
  const cos = Math.cos(angle_rad);
  const sin = Math.sin(angle_rad);
  const rowPitch_m = shape === "hexagon" ? pitch_m * Math.sqrt(3) / 2 : pitch_m;
  const along = (tile: number): number => cos * plan.x_m[tile] + sin * plan.y_m[tile];
  const across = (tile: number): number => cos * plan.y_m[tile] - sin * plan.x_m[tile];
  const rows = Map.groupBy(tiles, (tile) => Math.round((across(tile) - across(0)) / rowPitch_m));
  return [...rows].sort(([a], [b]) => a - b)
    .flatMap(([, row], i) => row.sort((a, b) => (i % 2 === 0 ? 1 : -1) * (along(a) - along(b))));
}

const BEARINGS = ["right of", "above and right of", "above", "above and left of", "left of"];

/** Where a tile lies on the plan, for someone who has only words: "1 tile right of tile 7". */
export function directions(plan: FloorPlan, from: number | undefined, to: number): string {
  if (from === undefined) return `at x = ${plan.x_m[to].toFixed(2)} m, y = ${plan.y_m[to].toFixed(2)} m`;
  const dx_m = plan.x_m[to] - plan.x_m[from];
  const dy_m = plan.y_m[to] - plan.y_m[from];
  const bearing = BEARINGS[Math.round(Math.atan2(Math.abs(dy_m), dx_m) / (Math.PI / 4))];
  const tiles = Math.round(Math.hypot(dx_m, dy_m) / plan.layout.pitch_m);
  const way = dy_m < 0 ? bearing.replace("above", "below") : bearing;
  return `${tiles === 1 ? "just" : `${tiles} tiles`} ${way} tile ${plan.layout.tiles[from].name} on the plan`;
}
