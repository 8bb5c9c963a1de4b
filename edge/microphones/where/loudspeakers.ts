import type { Vector } from "../../../core/vector.ts";
import type { Correlation } from "./correlations.ts";
import { agreementNear } from "./map.ts";

/** How far a loudspeaker may be from where the site file has it, on each axis, and a sound from where it was placed. */
const DOUBT_M = { speaker: 0.4, place: 0.05 };

/**
 * Whether the loudspeakers explain a sound better than its place on the floor does. Both of a pair sound at once, and
 * microphones hear the nearer one first, so each cluster of microphones is asked for itself.
 */
export function isFromLoudspeakers(
  clusters: readonly (readonly Correlation[])[],
  speakers: readonly Vector[],
  place: Vector,
  sound_m_s: number,
): boolean {
  const agreement = (places: readonly Vector[], doubt_m: number): number =>
    clusters.reduce((sum, pairs) => sum + pairs.length * agreementNear(places, doubt_m, pairs, sound_m_s), 0);
  return speakers.length > 0 && agreement(speakers, DOUBT_M.speaker) > agreement([place], DOUBT_M.place);
}
