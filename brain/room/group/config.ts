import { z } from "zod";
import { nearestTile } from "../../../core/floor_layout.ts";
import type { FloorPlan, Point } from "../../../core/floor_plan.ts";
import type { ConfigSchema, SiteFacts } from "../../../mqtt/agent.ts";
import { metres } from "../../../mqtt/topics/aiming.ts";
import { CROWDEDNESS_LEVELS } from "../../../mqtt/topics/mind.ts";
import { usualCapacity } from "../capacity.ts";

export interface GroupConfig {
  readonly goal?: Point;
  readonly crowdedness?: readonly number[];
  readonly cues: "learnt" | "random" | "none";
}

export const OFF_THE_FLOOR = "must lie on the floor";
/** Where each level but the first begins, as a share of the floor's capacity. */
const CROWDED = [0.18, 0.35, 0.52];

export function groupConfig({ floor }: SiteFacts): ConfigSchema<GroupConfig> {
  return z.strictObject({
    goal: z.strictObject({ x_m: metres, y_m: metres })
      .refine(({ x_m, y_m }) => floor === undefined || floor.nearest(x_m, y_m) >= 0, OFF_THE_FLOOR).optional()
      .describe("Where visitors are led. Default: toward the lower right corner."),
    crowdedness: z.array(z.int().min(1)).length(CROWDEDNESS_LEVELS - 1)
      .refine((counts) => counts.every((count, i) => i === 0 || count > counts[i - 1]), "must rise").optional()
      .describe("The head counts at which the second, third and fourth levels begin. Default: 7, 14 and 21 on `ada`."),
    cues: z.enum(["learnt", "random", "none"]).default("learnt").describe("`random` and `none` are for comparison."),
  });
}

export function usualGoal({ bounds: { min, max }, layout: { tiles } }: FloorPlan): Point {
  const corner = { x_m: 0.1 * min.x_m + 0.9 * max.x_m, y_m: 0.9 * min.y_m + 0.1 * max.y_m };
  const { x_m, y_m } = tiles[nearestTile(tiles, corner)];
  return { x_m, y_m };
}

export function usualCrowdedness(plan: FloorPlan): number[] {
  return CROWDED.map((share, i) => Math.max(i + 2, Math.round(share * usualCapacity(plan))));
}
