import type { Microphone } from "../microphone.ts";
import type { Correlation } from "./correlations.ts";
import type { Bar } from "./locate.ts";

/** An echo from the floor travels at most twice the height of a mouth further than the direct sound. */
export const FLOOR_DETOUR_M = 3.4;
/** Three times as many pairs give chance more to choose from, so a place needs more support and a higher score than usual. */
export const ECHO_BAR: Bar = { pairs: 12, score: 17 };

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
