import type { Vector } from "../../../core/vector.ts";
import type { Correlation } from "./correlations.ts";
import { azimuthOf, turn_deg } from "./direction.ts";
import type { Placing } from "./locate.ts";
import { agreementNear } from "./map.ts";

/** How far a loudspeaker may be from where the site file has it, on each axis, and a sound from where it was placed. */
const DOUBT_M = { speaker: 0.4, place: 0.05 };
/** A direction that is this near to that of a loudspeaker may be the loudspeaker's. */
const DOUBT_DEG = 25;
/** In units of chance, the agreement that clears a sound. The echoes of a drum can just pass for a place on the floor. */
const MIN_SCORE = 18;

/**
 * What made a sound that was heard while the room played. A direction can clear a sound but never convict it, since a
 * visitor may stand in line with a loudspeaker.
 */
export function originOf(
  placing: Placing | undefined,
  clusters: readonly (readonly Correlation[])[],
  speakers: readonly Vector[],
  sound_m_s: number,
): "visitor" | "loudspeaker" | "unknown" {
  if (placing === undefined) return "unknown";
  const { place, direction, agreement, chance } = placing;
  if (place && isFromLoudspeakers(clusters, speakers, place, sound_m_s)) return "loudspeaker";
  if (agreement < MIN_SCORE * chance) return "unknown";
  if (place) return "visitor";
  if (direction === undefined || speakers.length === 0) return "unknown";
  const turns_deg = speakers.map((speaker) => turn_deg(azimuthOf(speaker, direction.from), direction.azimuth_deg));
  return Math.min(...turns_deg) > DOUBT_DEG ? "visitor" : "unknown";
}

/**
 * Whether the loudspeakers explain a sound better than its place on the floor does. Both of a pair sound at once, and
 * microphones hear the nearer one first, so each cluster of microphones is asked for itself.
 */
function isFromLoudspeakers(
  clusters: readonly (readonly Correlation[])[],
  speakers: readonly Vector[],
  place: Vector,
  sound_m_s: number,
): boolean {
  const agreement = (places: readonly Vector[], doubt_m: number): number =>
    clusters.reduce((sum, pairs) => sum + pairs.length * agreementNear(places, doubt_m, pairs, sound_m_s), 0);
  return speakers.length > 0 && agreement(speakers, DOUBT_M.speaker) > agreement([place], DOUBT_M.place);
}
