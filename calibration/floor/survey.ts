import { z } from "zod";
import { calibratedTile } from "../../mqtt/topics/floor.ts";

/** All that the floor wizard has measured. A slot is a position on a chain; a place is a tile of the plan. */
export const surveySchema = z.object({
  /** As each agent has them now. One without `zero_counts` could not be read, and takes no part. */
  slots: z.array(calibratedTile.extend({ agent: z.string() })),
  /** The slot that bore the known weight, and its gain. */
  reference: z.object({ slot: z.int(), gain: z.number() }).optional(),
  /** How far the walker raises the reference slot. */
  walker_counts: z.number().optional(),
  /** In the order of the route. A place that was skipped has no slot. `relative` is to the reference's gain. */
  visits: z.array(z.object({ place: z.string(), slot: z.int().optional(), relative: z.number().optional() })),
});

export type Survey = z.infer<typeof surveySchema>;
export type SurveySlot = Survey["slots"][number];

export function describeSlot({ tile, chain, position }: SurveySlot): string {
  return `tile ${tile} (number ${position + 1} on ${chain})`;
}

/** The first few of a list, in words. */
export function some(items: readonly string[], most = 4): string {
  const rest = items.length - most;
  return new Intl.ListFormat("en-GB").format(rest > 0 ? [...items.slice(0, most), `${rest} more`] : items);
}
