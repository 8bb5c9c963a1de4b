import type { Preparation, Spike } from "./preparation.ts";

/** W is the placement times this. */
export const SPIKES_PER_PULSE = 12;
/** A pulse's spikes are spread over about this long. */
const SPREAD_MS = 80;

/** The two-layer network of Reger and others (2000, figure 2): each side fires regularly, at W times the stimulus rates. */
export function linearBrain(): Preparation {
  const sides = [0, 1].map(() => ({ owed: 0, phase: 0 }));
  let now_ms = 0;
  return {
    live(until_ms, pulses, placement) {
      const spikes: Spike[] = [];
      for (let next = 0; now_ms < until_ms; now_ms++) {
        for (; pulses[next]?.t_ms < now_ms + 1; next++) {
          sides.forEach((own, side) => own.owed += SPIKES_PER_PULSE * placement[side][pulses[next].side]);
        }
        sides.forEach((own, side) => {
          const paid = own.owed / SPREAD_MS;
          own.owed -= paid;
          for (own.phase += paid; own.phase >= 1;) {
            spikes.push({ side, cell: 0, t_ms: now_ms + 1 - --own.phase / paid });
          }
        });
      }
      return Promise.resolve(spikes);
    },
    [Symbol.dispose]() {},
  };
}
