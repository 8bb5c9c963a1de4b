import { quantile } from "../../core/arithmetic.ts";
import { SOUND_M_S } from "../../edge/microphones/microphone.ts";
import type { Card, Spot } from "./survey.ts";

/** A channel stays with its planned microphone unless another fits clearly better. */
const LOYALTY = 0.6;
/** No microphone fits better than this, so that neighbours which are alike are not swapped by chance. */
const FLOOR_MS = 0.1;

/** For each channel of a card, which planned microphone it behaves like. Channels that are `dead` take what is left. */
export function channelOrder(
  { planned }: Card,
  index: number,
  spots: readonly Spot[],
  dead: readonly boolean[],
): number[] {
  const travel_ms = (spot: Spot, microphone: number): number => {
    const { x_m, y_m, z_m } = planned[microphone];
    return 1000 * Math.hypot(spot.x_m - x_m, spot.y_m - y_m, spot.z_m - z_m) / SOUND_M_S;
  };
  const order = planned.map((_, i) => i);
  for (let round = 0; round < 3; round++) {
    // When a clap was made is unknown. At first it is taken from the mean, which is the same in any order.
    const made_ms = spots.map((spot) => {
      const offsets = spot.arrivals_ms[index].flatMap((at_ms, i) =>
        at_ms === null ? [] : [at_ms - travel_ms(spot, order[i])]
      );
      return round === 0 ? offsets.reduce((sum, each) => sum + each, 0) / offsets.length : quantile(offsets, 0.5);
    });
    const costs = planned.map((_, channel) =>
      planned.map((_, microphone) => {
        if (dead[channel]) return 0;
        const lags = spots.flatMap((spot, s) => {
          const at_ms = spot.arrivals_ms[index][channel];
          return at_ms === null ? [] : [at_ms - made_ms[s] - travel_ms(spot, microphone)];
        });
        const usual = quantile(lags, 0.5);
        const spread = quantile(lags.map((lag) => Math.abs(lag - usual)), 0.6);
        return (FLOOR_MS + spread) * (channel === microphone ? LOYALTY : 1);
      })
    );
    for (let improved = true; improved;) {
      improved = false;
      for (let a = 0; a < order.length; a++) {
        for (let b = 0; b < a; b++) {
          if (!(costs[a][order[b]] + costs[b][order[a]] < costs[a][order[a]] + costs[b][order[b]])) continue;
          [order[a], order[b]] = [order[b], order[a]];
          improved = true;
        }
      }
    }
  }
  return order;
}
