import { z } from "zod";

const UNITS_S: Readonly<Record<string, number>> = { ms: 0.001, s: 1, m: 60, min: 60, h: 3600, d: 86_400 };
const TERM = /(\d+(?:[.,]\d+)?)\s*(ms|min|s|m|h|d)\s*/g;
/** Ten years: longer than any installation, and short enough to count exactly in milliseconds. */
const MAX_DURATION_S = 3650 * 86_400;
const MAX_LENGTH = 100;

/** Seconds from text such as `30s`, `1.5h` or `1h30m`; undefined for anything else, and for no time at all. */
export function parseDuration(text: string): number | undefined {
  if (text.length > MAX_LENGTH) return undefined;
  let total_s = 0;
  const rest = text.trim().toLowerCase().replace(TERM, (_, amount: string, unit: string) => {
    total_s += Number(amount.replace(",", ".")) * UNITS_S[unit];
    return "";
  });
  return rest === "" && total_s > 0 && total_s <= MAX_DURATION_S ? total_s : undefined;
}

export const DURATION_RULE = "must be a length of time above zero with its unit, such as 30s, 5min, 2h or 7d";

/** A site key that is written as a duration and read as seconds. */
export const durationKey: z.ZodType<number, string> = z.string({ error: DURATION_RULE }).transform((text, context) => {
  const seconds = parseDuration(text);
  if (seconds === undefined) context.addIssue({ code: "custom", message: DURATION_RULE });
  return seconds ?? z.NEVER;
});

export function duration(defaultValue: string): z.ZodPrefault<z.ZodType<number, string>> {
  return durationKey.prefault(defaultValue);
}
