import { z } from "zod";
import { rounded } from "../../core/arithmetic.ts";
import type { FloorPlan } from "../../core/floor_plan.ts";
import { fovOf_deg } from "../../edge/gazers/optics.ts";
import { type Sight, sight } from "../../mqtt/topics/gazers.ts";
import { roundSchema } from "../centring/round.ts";
import { poseSchema } from "./solve.ts";

/** Saving waits for the agent's disk. */
export const SAVE_TIMEOUT_MS = 10_000;

const entry = z.object({
  agent: z.string(),
  name: z.string(),
  nominal: sight,
  upright_only: z.boolean(),
  pose: poseSchema.optional(),
  /** How many sightings the pose rests on, and how many were set aside. */
  sightings: z.array(z.int()).length(2).optional(),
  /** At even steps of zoom, from wide to tele. */
  spans: z.array(z.number()).optional(),
  /** The aiming error on tiles that were not fitted. */
  miss_deg: z.number().optional(),
  /** Why it has got no further. */
  problem: z.string().optional(),
});
export type Entry = z.infer<typeof entry>;

export const surveySchema = z.object({ gazers: z.array(entry), by_eye: roundSchema.optional() });
export type Survey = z.infer<typeof surveySchema>;

/** For a gazer whose pose and zoom have been measured. */
export function sightOf({ pose, spans }: Entry): Sight {
  const { geometry, roll_deg, skew_deg, aspect } = pose!;
  return {
    geometry,
    optics: { roll_deg, skew_deg, aspect, fov_deg: spans!.map((span) => rounded(fovOf_deg(span), 3)) },
  };
}

const MAX_TILES = 80;
const CHECK_EVERY = 5;

/** Tiles to blink, each as far as can be from those before. Some are kept from the fit, to check it on. */
export function chooseTiles(plan: FloorPlan): { fit: number[]; check: number[] } {
  const { min, max } = plan.bounds;
  const distances = (x_m: number, y_m: number): Float64Array =>
    plan.x_m.map((x, tile) => Math.hypot(x - x_m, plan.y_m[tile] - y_m));
  const farthest = (values: Float64Array): number =>
    values.reduce((best, each, i) => each > values[best] ? i : best, 0);
  const order = [farthest(distances((min.x_m + max.x_m) / 2, (min.y_m + max.y_m) / 2).map((each) => -each))];
  let gaps: Float64Array = new Float64Array(plan.count).fill(Infinity);
  while (order.length < Math.min(MAX_TILES, plan.count)) {
    gaps = distances(plan.x_m[order.at(-1)!], plan.y_m[order.at(-1)!]).map((each, tile) => Math.min(each, gaps[tile]));
    order.push(farthest(gaps));
  }
  const isCheck = (i: number): boolean => i % CHECK_EVERY === CHECK_EVERY - 1;
  return { fit: order.filter((_, i) => !isCheck(i)), check: order.filter((_, i) => isCheck(i)) };
}
