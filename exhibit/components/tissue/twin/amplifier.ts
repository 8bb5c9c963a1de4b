import type { Random } from "../../../../core/random.ts";
import type { Block } from "../../../../core/wav/samples.ts";
import type { Pulse, Spike } from "./preparation.ts";
import { CELLS } from "./spiking_tissue.ts";

/** The noise's standard deviation on each electrode, as a share of full scale. Everything else is in these. */
const NOISE = [0.003, 0.002];
const SPIKE = { least: 8, most: 13 };
const ARTEFACT = { own: 200, other: 120 };
const SLOW_POTENTIAL = 15;
const HUM = { size: 6, hz: 50 };
const AHEAD_S = 2;

/** Each takes milliseconds, and is 1 at its largest. */
const SHAPES = {
  spike: {
    for_ms: 1.6,
    at: (t: number) => 0.35 * Math.exp(-(((t - 0.8) / 0.3) ** 2)) - Math.exp(-(((t - 0.3) / 0.15) ** 2)),
  },
  artefact: { for_ms: 6, at: (t: number) => t < 0.2 ? 1 : -0.6 * Math.exp((0.2 - t) / 0.5) },
  potential: { for_ms: 100, at: (t: number) => -((Math.max(0, t - 4) / 12) ** 2) * Math.exp(2 - (t - 4) / 6) },
};

/** What two extracellular electrodes pick up, by the recorder's own samples. */
export class Amplifier {
  #rendered = 0;
  readonly #rings: Float32Array[];
  readonly #shapes: Record<keyof typeof SHAPES, Float32Array>;
  readonly #sizes: number[];
  readonly #noise: Float32Array;

  /** `per_ms` is how many samples it really takes in a millisecond. */
  constructor(private readonly per_ms: number, private readonly random: Random) {
    this.#rings = NOISE.map(() => new Float32Array(Math.ceil(1000 * AHEAD_S * per_ms)));
    const [spike, artefact, potential] = Object.values(SHAPES).map(({ for_ms, at }) =>
      Float32Array.from({ length: for_ms * per_ms }, (_, i) => at(i / per_ms))
    );
    this.#shapes = { spike, artefact, potential };
    this.#sizes = Array.from({ length: CELLS }, () => random.uniform(SPIKE.least, SPIKE.most));
    this.#noise = Float32Array.from({ length: 2 ** 16 }, () => random.normal());
  }

  pulse({ side, t_ms }: Pulse): void {
    for (const electrode of [0, 1]) {
      this.#add(electrode, t_ms, "artefact", electrode === side ? ARTEFACT.own : ARTEFACT.other);
      this.#add(electrode, t_ms, "potential", SLOW_POTENTIAL);
    }
  }

  spike({ side, t_ms, cell }: Spike): void {
    this.#add(side, t_ms, "spike", this.#sizes[cell]);
  }

  /** The samples up to a time, before which nothing more will be added. */
  render(until_ms: number): Block {
    const first = this.#rendered;
    const count = Math.max(0, Math.floor(until_ms * this.per_ms) - this.#rendered);
    const noise = this.#noise;
    const hum_rad = 2 * Math.PI * HUM.hz / 1000 / this.per_ms;
    this.#rendered += count;
    return this.#rings.map((ring, side) => {
      const samples = new Float32Array(count);
      const from = this.random.index(noise.length);
      for (let i = 0, at = first % ring.length; i < count; i++, at = at + 1 === ring.length ? 0 : at + 1) {
        samples[i] = NOISE[side] *
          (ring[at] + noise[from + i & noise.length - 1] + HUM.size * Math.sin(hum_rad * (first + i)));
        ring[at] = 0;
      }
      return samples;
    });
  }

  #add(side: number, t_ms: number, shape: keyof typeof SHAPES, size: number): void {
    const ring = this.#rings[side];
    const samples = this.#shapes[shape];
    for (let i = 0, at = Math.ceil(t_ms * this.per_ms) % ring.length; i < samples.length; i++) {
      ring[at] += size * samples[i];
      at = at + 1 === ring.length ? 0 : at + 1;
    }
  }
}
