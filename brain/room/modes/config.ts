import { z } from "zod";
import { duration } from "../../../core/duration.ts";
import type { ConfigSchema } from "../../../mqtt/agent.ts";
import type { SelectionOptions } from "./selection.ts";

export interface ModesConfig extends Omit<SelectionOptions, "capacity"> {
  readonly capacity?: number;
}

/** Shorter modes would end before the neurons had settled, or the floor had faded from one to the next. */
const MIN_DURATION_S = 5;

export function modesConfig(): ConfigSchema<ModesConfig> {
  const length = (usual: string) =>
    duration(usual).refine((length_s) => length_s >= MIN_DURATION_S, `must be at least ${MIN_DURATION_S}s`);
  return z.strictObject({
    lengths: z.strictObject({
      sleep: length("35s"),
      wake: length("25s"),
      explore: length("80s"),
      group: length("45s"),
      play: length("85s"),
      leave: length("30s"),
    }).prefault({}).describe("Each mode's usual length. The visitors make it 0.4 to 2 times that."),
    winner_take_all: z.enum(["hard", "soft"]).default("hard")
      .describe("`hard` has one mode at a time; `soft` lets one fade into the next."),
    capacity: z.int().min(1).max(100_000).optional()
      .describe("The head count above which survival falls. Default: one for every 3.4 m², which is 40 on `ada`."),
  });
}
