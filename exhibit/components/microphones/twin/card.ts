import type { Random } from "../../../../core/random.ts";
import { Resampler } from "../../../../core/signal/resampler.ts";
import { wavHeader } from "../../../../core/wav/format.ts";
import { encodeSamples } from "../../../../core/wav/samples.ts";
import type { ChannelEvents } from "../../../../edge/link/link.ts";
import type { SimulatedDevice } from "../../../../edge/link/patchboard.ts";
import type { PlannedInput } from "../../../../edge/microphones/config.ts";
import { RATE_HZ } from "../../../../edge/microphones/tape.ts";
import type { AudioFault } from "../../../../mqtt/topics/microphones.ts";

const HISS = 1e-4;
const GAIN = { spread: 0.2, clipping: 30 };

/** A sound card, as arecord would give it: 16-bit samples, with a gain and a hiss of its own on each channel. */
export class SimulatedCard {
  readonly #channels: { resampler: Resampler; gain: number; fault: AudioFault }[];
  #host: ChannelEvents | undefined;
  #isNew = false;
  #fault: AudioFault = "none";

  /** `wires` has, for each channel, which of the hall's microphones is plugged into it. */
  constructor(
    readonly input: PlannedInput,
    private readonly wires: ReadonlyMap<number, number>,
    private readonly random: Random,
  ) {
    this.#channels = Array.from({ length: input.channels }, () => ({
      resampler: new Resampler(RATE_HZ, input.rate_hz),
      fault: "none",
      gain: 1 + random.uniform(-GAIN.spread, GAIN.spread),
    }));
  }

  readonly device: SimulatedDevice = (host) => {
    this.#host = host;
    this.#isNew = true;
    this.#fault = "none";
    return {
      write() {},
      close: () => {
        if (this.#host === host) this.#host = undefined;
      },
    };
  };

  /** `channel` counts from 0. */
  inflict(fault: AudioFault, channel?: number): void {
    if (fault !== "dead" && fault !== "clipping") this.#fault = fault;
    if (fault === "stalled" || fault === "zeros") return;
    for (const [i, each] of this.#channels.entries()) if ((channel ?? i) === i) each.fault = fault;
  }

  record(microphones: readonly Float32Array[]): void {
    if (this.#host === undefined || this.#fault === "stalled") return;
    const block = this.#channels.map(({ resampler, gain, fault }, channel) => {
      const sound = microphones[this.wires.get(channel) ?? -1];
      const scale = sound === undefined || fault === "dead" ? 0 : fault === "clipping" ? GAIN.clipping : gain;
      const samples = new Float32Array(microphones[0].length);
      for (let i = 0; i < samples.length && this.#fault !== "zeros"; i++) {
        samples[i] = (scale && scale * sound[i]) + HISS * this.random.uniform(-1, 1);
      }
      return resampler.push(samples);
    });
    if (this.#isNew) this.#host.data(wavHeader(this.input.channels, this.input.rate_hz));
    this.#isNew = false;
    this.#host?.data(encodeSamples(block));
  }
}
