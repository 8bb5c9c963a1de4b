import { clamp } from "../../../core/arithmetic.ts";
import type { Happening } from "../../../mqtt/topics/mind.ts";
import type { Note } from "../../../mqtt/topics/music.ts";
import { playable } from "./composer.ts";
import { type Chord, toneOf } from "./harmony.ts";
import type { Songbook } from "./songbook.ts";

/** A sound that climbs with its variant stops after this many steps. */
const MAX_VARIANT = 7;
/** The share of its loudness that a sound keeps at no strength at all. */
const MIN_LOUDNESS = 0.4;

/** The notes of a happening, timed from 0. They are tones of the chord that is playing, so that they fit the music. */
export function soundOf(happening: Happening, sounds: Songbook["sounds"], chord: Chord): Note[] {
  const { kind, x_m, y_m, strength = 1, variant = 0 } = happening;
  const { program, register, tones, climb, gap_ms, length_ms, keys, loudness } = sounds.get(kind) ??
    sounds.get("default")!;
  const common = {
    length_ms,
    velocity: clamp(Math.round(127 * loudness * (MIN_LOUDNESS + (1 - MIN_LOUDNESS) * strength)), 1, 127),
    ...x_m !== undefined && y_m !== undefined && { x_m, y_m },
  };
  const struck = keys ? [{ ...common, at_ms: 0, pitch: keys[variant % keys.length] }] : [];
  const played = program === undefined ? [] : tones.map((tone, i) => ({
    ...common,
    program,
    at_ms: i * gap_ms,
    pitch: playable(toneOf(chord, tone + climb * Math.min(variant, MAX_VARIANT), register)),
  }));
  return [...struck, ...played];
}
