import { z } from "zod";

export const FIRMATA_BAUD = 57_600;
const LAST_PIN = 127;
/** Firmata's analogue message has four bits for the channel. */
const ANALOGUE_RULE = "must be an analogue pin, A0 to A15";

export const digitalPin: z.ZodInt = z.int().min(0).max(LAST_PIN);

/** Its value is the channel: 0 for A0. */
export const analoguePin: z.ZodType<number, string> = z.string({ error: ANALOGUE_RULE })
  .regex(/^[Aa](\d|1[0-5])$/, ANALOGUE_RULE).transform((name) => Number(name.slice(1)));
