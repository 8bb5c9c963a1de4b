import type { Random } from "../../../core/random.ts";
import { RATE_HZ } from "../../../edge/microphones/tape.ts";

/** In samples, and prime, so that their echoes do not pile up. */
const LINES = [331, 409, 503, 613, 727, 859, 997, 1151];
const DIFFUSERS = [29, 73, 167];
const DIFFUSION = 0.6;
const RING = 2048;

/** A diffuse tail, different at each microphone, from a feedback delay network (Jot and Chaigne 1991). */
export class Reverberation {
  readonly #lines = LINES.map(() => new Float32Array(RING));
  readonly #diffusers = DIFFUSERS.map((length) => new Float32Array(length));
  readonly #gains: Float32Array;
  /** For each microphone and line: how far along it listens, and with what weight. */
  readonly #taps: { offsets: Int32Array; weights: Float32Array }[];
  readonly #ends = new Float32Array(LINES.length);
  #now = 0;

  /** An impulse of 1 gives each microphone a tail with this `energy`. */
  constructor(decay_s: number, energy: number, microphones: number, random: Random) {
    this.#gains = Float32Array.from(LINES, (length) => 10 ** (-3 * length / RATE_HZ / decay_s));
    const kept = this.#gains.reduce((sum, gain) => sum + gain * gain, 0) / LINES.length;
    const weight = Math.sqrt(energy * (1 - kept) / LINES.length);
    this.#taps = Array.from({ length: microphones }, () => ({
      offsets: Int32Array.from(LINES, (length) => random.index(length)),
      weights: Float32Array.from(LINES, () => random.chance(0.5) ? weight : -weight),
    }));
  }

  /** Adds the tail to each output. A block must be shorter than 800 samples. */
  add(input: Float32Array, outputs: readonly Float32Array[]): void {
    const lines = this.#lines;
    const ends = this.#ends;
    const start = this.#now;
    for (let i = 0; i < input.length; i++) {
      const now = this.#now++;
      let sample = input[i];
      for (const diffuser of this.#diffusers) {
        const delayed = diffuser[now % diffuser.length];
        const fed = sample + DIFFUSION * delayed;
        diffuser[now % diffuser.length] = fed;
        sample = delayed - DIFFUSION * fed;
      }
      let sum = 0;
      for (let n = 0; n < lines.length; n++) {
        const end = this.#gains[n] * lines[n][(now - LINES[n]) & (RING - 1)];
        ends[n] = end;
        sum += end;
      }
      // Householder's reflection mixes the lines without gain or loss, and each then feeds the next.
      for (let n = 0; n < lines.length; n++) {
        lines[(n + 1) % lines.length][now & (RING - 1)] = (n % 2 ? sample : -sample) + ends[n] - 2 * sum / lines.length;
      }
    }
    this.#taps.forEach(({ offsets, weights }, microphone) => {
      const output = outputs[microphone];
      lines.forEach((line, n) => {
        const first = (start - offsets[n]) & (RING - 1);
        const weight = weights[n];
        for (let i = 0; i < input.length; i++) output[i] += weight * line[(first + i) & (RING - 1)];
      });
    });
  }
}
