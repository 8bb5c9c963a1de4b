// How mood and emotion become ways of playing. The directions are those of Gabrielsson and Juslin's scheme, which
// Eng and others (2003, section 4.4.2) cite for Ada without giving its values. The amounts are ours.
import { clamp } from "../../../core/arithmetic.ts";
import type { Affect } from "../../../mqtt/topics/mind.ts";
import type { Scale } from "./harmony.ts";

export interface Expression {
  /** From 0 for a style's slowest tempo to 1 for its fastest. */
  readonly pace: number;
  /** Added to the tune's register. The accompaniment follows half way, and the bass stays. */
  readonly lift_semitones: number;
  /** The share of its written length for which a short note sounds. */
  readonly legato: number;
  /** The velocity of a track at full loudness. */
  readonly velocity: number;
  /** Tracks enter as this passes their `from`. */
  readonly fullness: number;
}

/** An emotion shows from here up. */
export const FELT = 0.4;
/** Pleasure must pass a scale's edge by this much to leave it, or the music would dither there. */
const STICKINESS = 0.05;
const PLEASURE = { minor: -0.3, dorian: -0.1 };

function pleasureOf({ valence, joy, sadness, anger }: Affect): number {
  return clamp(valence - 0.5 + 0.7 * joy - sadness - 0.7 * anger, -1, 1);
}

export function expressionOf(affect: Affect): Expression {
  const { arousal, joy, sadness, anger, surprise } = affect;
  return {
    pace: clamp(0.25 + 0.4 * arousal + 0.3 * joy + 0.35 * anger - 0.45 * sadness),
    lift_semitones: 4 * pleasureOf(affect) + 3 * surprise - 2 * sadness,
    legato: clamp(0.9 - 0.1 * arousal - 0.2 * joy - 0.35 * anger + 0.3 * sadness, 0.4, 1),
    velocity: clamp(68 + 26 * arousal + 10 * joy + 20 * anger + 8 * surprise - 16 * sadness, 40, 115),
    fullness: arousal * (1 - 0.4 * sadness),
  };
}

/** `glad` is the style's own scale, and `last` the one that has been playing. */
export function scaleFor(affect: Affect, glad: Scale, last: Scale): Scale {
  const { anger, sadness, surprise } = affect;
  if (anger > FELT && anger > sadness) return "phrygian";
  const isBelow = (scale: keyof typeof PLEASURE): boolean =>
    pleasureOf(affect) < PLEASURE[scale] + (last === scale ? STICKINESS : -STICKINESS);
  return isBelow("minor") ? "minor" : isBelow("dorian") ? "dorian" : surprise > FELT ? "lydian" : glad;
}
