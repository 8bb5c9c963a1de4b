import { z } from "zod";
import { quote } from "../../../core/errors.ts";

/** One note of a bar's pattern. Times are shares of the bar. */
export interface Stroke {
  readonly at: number;
  readonly length: number;
  /** Which of the chord's tones, from 0 for the lowest, or the note that leads to the next chord. */
  readonly tone: number | "leading";
  readonly weight: number;
}

const MAX_STEPS = 32;
const WEIGHTS: Readonly<Record<string, number>> = { X: 1.2, o: 0.6 };
const SIGNS = "x, X (loud), o (soft), 1 to 9 (a tone of the chord), > (lead on), - (hold) and . (rest)";

/** A bar as text, such as `x-.x x.1-`. Its signs share the bar equally, and spaces are for the eye. */
export const pattern: z.ZodType<readonly Stroke[], string> = z.string({ error: "must be a pattern, in quotes" })
  .transform((text, context) => {
    const signs = text.replace(/\s/g, "");
    const [stranger] = /[^xXo1-9>.-]/u.exec(signs) ?? [];
    const problem = stranger
      ? `has ${quote(stranger)}; the signs are ${SIGNS}`
      : signs.length === 0 || signs.length > MAX_STEPS
      ? `must have from 1 to ${MAX_STEPS} signs`
      : /(^|\.)-/.test(signs) && "has a - with no note before it to hold";
    if (problem) {
      context.addIssue({ code: "custom", message: problem });
      return z.NEVER;
    }
    return Array.from(signs.matchAll(/([^.-])-*/g), ({ 0: held, 1: sign, index }): Stroke => ({
      at: index / signs.length,
      length: held.length / signs.length,
      weight: WEIGHTS[sign] ?? 1,
      tone: sign === ">" ? "leading" : (Number(sign) || 1) - 1,
    }));
  });
