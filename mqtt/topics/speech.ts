import { z } from "zod";
import { clamp, rounded } from "../../core/arithmetic.ts";
import { type Payload, topic } from "../topic.ts";

/** The six features of Thibeault (2012, 4.2.2), with the range over which each is scaled when it becomes a stimulus. */
const RANGES = {
  intensity_db: [-60, 0],
  intensity_range_db: [0, 40],
  pitch_hz: [50, 400],
  pitch_range_hz: [0, 400],
  pitch_variance_hz2: [0, 10_000],
  pitch_slope_hz_s: [-300, 300],
} as const;
export type Prosody = Record<keyof typeof RANGES, number>;

export const TONE = topic({
  channel: "tone",
  owner: "microphones",
  kind: "event",
  description: "How something was said, 0.7 s after its end. It is published only if `emotion` is on.",
  schema: z.object({
    emotion: z.string().max(100),
    confidence: z.number().min(0).max(1).describe("It is not calibrated."),
    duration_s: z.number(),
    features: z.object(
      Object.fromEntries(Object.keys(RANGES).map((name) => [name, z.number()])) as Record<keyof Prosody, z.ZodNumber>,
    ),
  }),
});
export type Tone = Payload<typeof TONE>;

/** The thesis's two paths, as strings for a bridge: the class, and the features from 0 to 1. */
export function stringsOf({ emotion, features }: Tone): string[] {
  const shares = Object.entries(RANGES).map(([name, [low, high]]) =>
    rounded(clamp((features[name as keyof Prosody] - low) / (high - low)), 3)
  );
  return [`tone_${emotion.replace(/[\s\p{Cc};]+/gu, "_")}`, `tone_features ${shares.join(" ")}`];
}
