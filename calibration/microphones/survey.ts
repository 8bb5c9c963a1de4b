import { z } from "zod";
import { wiring } from "../../mqtt/topics/microphones.ts";
import { errorMap } from "../../mqtt/topics/wizard.ts";

const place = z.object({ channel: z.int(), x_m: z.number(), y_m: z.number(), z_m: z.number() });

/** One input of one agent. */
const card = z.object({ agent: z.string(), name: z.string(), planned: z.array(place), measured: wiring.optional() });
export type Card = z.infer<typeof card>;

const spot = z.object({
  x_m: z.number(),
  y_m: z.number(),
  z_m: z.number(),
  /** By card, and then in the order of its planned channels: when the claps came, or `null` where they were not heard. */
  arrivals_ms: z.array(z.array(z.number().nullable())),
  clipped: z.array(z.array(z.boolean())),
});
/** A place where claps were made. */
export type Spot = z.infer<typeof spot>;

export const surveySchema = z.object({
  cards: z.array(card),
  method: z.enum(["trolley", "hands"]),
  height_m: z.number(),
  spots: z.array(spot),
  result: z.object({
    wirings: z.array(wiring),
    findings: z.array(z.object({ label: z.string(), value: z.string() })),
    maps: z.array(errorMap),
  }).optional(),
});
export type Survey = z.infer<typeof surveySchema>;
