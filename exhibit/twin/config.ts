import { z } from "zod";
import type { ConfigSchema } from "../../mqtt/agent.ts";
import type { GroupOptions } from "./crowd/guide.ts";
import type { Flaws } from "./floor/tiles.ts";

export interface TwinConfig extends GroupOptions, Flaws {
  readonly crowd?: string;
  readonly miswired: number;
  readonly mounting_error: number;
}

export function twinConfig(): ConfigSchema<TwinConfig> {
  const share = z.number().min(0).max(1);
  return z.strictObject({
    crowd: z.string().min(1).optional().describe("A table of `t_s,id,x_m,y_m` to replay instead of guided groups."),
    group_size: z.int().min(0).max(10_000).default(25).describe("About how many come in together. 0 is nobody."),
    wheelchair_share: share.default(0.03).describe("Of the visitors."),
    child_share: share.default(0.2).describe("Of the visitors."),
    gain_spread: z.number().min(0).max(0.3).default(0.05).describe("Standard deviation of the tiles' gain."),
    miswired: z.int().min(0).max(10_000).default(0).describe("Pairs of tiles that are cabled in each other's place."),
    mounting_error: share.default(1)
      .describe("How badly heads are hung. At 1 they are up to 0.3 m and 10° out on each axis, and 5 % in travel."),
    noise_kg: z.number().min(0).max(5).default(0.5).describe("Standard deviation of a tile's reading."),
    drift_kg: z.number().min(0).max(10).default(1).describe("How far a tile's zero wanders in about an hour."),
  });
}
