import { z } from "zod";
import { rounded } from "../../core/arithmetic.ts";
import type { FloorPlan } from "../../core/floor_plan.ts";
import type { Format } from "../../core/store.ts";
import { SENSORS } from "../../firmware/ring_frame.ts";
import type { Baseline } from "./baseline.ts";

/** By name, so that it survives a change of the floor's outline. A sensor that was never read is null. */
export type StoredBaseline = { tile: string; counts: (number | null)[] }[];

export const BASELINE_FORMAT: Format<StoredBaseline> = {
  name: "baseline",
  version: 1,
  schema: z.array(z.object({ tile: z.string(), counts: z.array(z.number().nullable()).length(SENSORS) })),
};

export function storedBaseline({ zero }: Baseline, plan: FloorPlan): StoredBaseline {
  return plan.layout.tiles.map(({ name }, tile) => ({
    tile: name,
    counts: Array.from(zero.subarray(SENSORS * tile, SENSORS * (tile + 1)), (n) => n >= 0 ? rounded(n, 1) : null),
  })).filter(({ counts }) => counts.some((count) => count !== null));
}

export function restoreBaseline({ zero }: Baseline, plan: FloorPlan, stored: StoredBaseline): void {
  for (const { tile, counts } of stored) {
    const index = plan.named(tile);
    if (index !== undefined) zero.set(counts.map((count) => count ?? NaN), SENSORS * index);
  }
}
