import { eachSide, type Probed, RESPONSE_BINS } from "../../mqtt/topics/tissue.ts";
import type { Electrodes, Reduced } from "./electrodes.ts";

const FULL_SCALE = 0.999;

/** Adds up what the electrodes pick up, for a wizard. */
export class Probe {
  readonly #pulses: number[] = [];
  readonly #sides = eachSide(() => ({ spikes: [] as number[], clipped: false }));
  #unblanked = 0;

  constructor(readonly electrodes: Electrodes) {}

  add({ raw, blanked, spikes, pulses }: Reduced): void {
    this.#pulses.push(...pulses.map(({ at }) => at));
    this.#unblanked += blanked.length - blanked.reduce((sum, each) => sum + each, 0);
    this.#sides.forEach((own, side) => {
      own.spikes.push(...spikes[side]);
      own.clipped ||= raw[side].some((sample, i) => !blanked[i] && Math.abs(sample) >= FULL_SCALE);
    });
  }

  /** `thresholdFor` takes the noise. */
  result(thresholdFor: (noise: number) => number): Probed {
    const { rate_hz, detectors } = this.electrodes;
    const electrodes = eachSide((side) => {
      const { spikes, clipped } = this.#sides[side];
      const response = new Array<number>(RESPONSE_BINS).fill(0);
      for (const at of spikes) {
        const bin = Math.floor(1000 * (at - (this.#pulses.findLast((pulse) => pulse <= at) ?? -Infinity)) / rate_hz);
        if (bin < RESPONSE_BINS) response[bin]++;
      }
      const { deviation } = detectors[side].noise;
      const noise = Number.isFinite(deviation) ? deviation : 0;
      const firing_hz = rate_hz * spikes.length / Math.max(1, this.#unblanked);
      return { rate_hz: firing_hz, noise, threshold: thresholdFor(noise), clipped, response };
    });
    return { pulses: this.#pulses.length, electrodes };
  }
}
