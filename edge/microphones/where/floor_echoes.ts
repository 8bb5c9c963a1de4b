import type { Microphone } from "../microphone.ts";
import type { Correlation } from "./correlations.ts";
import type { Bar, Placing } from "./locate.ts";
import { agreementNear, SoundMap, type Space } from "./map.ts";

/** An echo from the floor travels at most twice the height of a mouth further than the direct sound. */
export const FLOOR_DETOUR_M = 3.4;
/** Three times as many pairs give chance more to choose from, so a place needs more support and a higher score than usual. */
export const ECHO_BAR: Bar = { pairs: 12, score: 17 };
/** In units of chance, a place with this score needs no echo to bear it out. */
const SURE_SCORE = 24;
/** Within this distance of a place, the echoes must agree by this share of the most that they do anywhere. */
const CONFIRMING = { reach_m: 0.15, share: 0.95 };

/**
 * Whether a place that the direct sound gave is sure, or is still about the best once the floor's echo is counted.
 * Stray echoes can fit a wrong place by chance, but have no floor echo to match.
 */
export function isConfirmed(
  { place, agreement, chance }: Placing,
  withEchoes: readonly Correlation[],
  space: Space,
): boolean {
  if (place === undefined) return false;
  if (agreement >= SURE_SCORE * chance) return true;
  const near = agreementNear([place], CONFIRMING.reach_m, withEchoes, space.sound_m_s);
  return near >= CONFIRMING.share * new SoundMap(withEchoes, space).best().score;
}

/**
 * Adds the pairs that each microphone makes with the other's mirror image under the floor. A hard floor's echo is nearly
 * as strong as the direct sound, so a faint sound is clearer in the three together. The correlations must reach
 * `FLOOR_DETOUR_M` further than usual.
 */
export function withFloorEchoes(correlations: readonly Correlation[]): Correlation[] {
  return correlations.flatMap((pair) => [pair, { ...pair, a: mirrored(pair.a) }, { ...pair, b: mirrored(pair.b) }]);
}

function mirrored(microphone: Microphone): Microphone {
  const [x, y, z] = microphone.place;
  return { ...microphone, place: [x, y, -z] };
}
