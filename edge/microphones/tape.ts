/** Both pathways work at this rate, whatever the microphones' own. */
export const RATE_HZ = 16_000;
/** About two seconds. */
const KEPT = 2 ** 15;

/** The latest samples of one channel, by their number since the start. */
export class Tape {
  length = 0;
  readonly #ring = new Float32Array(KEPT);

  append(samples: Float32Array): void {
    for (let i = 0; i < samples.length; i++) this.#ring[(this.length + i) % KEPT] = samples[i];
    this.length += samples.length;
  }

  /** Fills `out`, with silence for what is gone or yet to come. */
  read(from: number, out: Float32Array): Float32Array {
    const [first, end] = [Math.max(from, 0, this.length - KEPT), Math.min(from + out.length, this.length)];
    out.fill(0);
    for (let at = first; at < end; at++) out[at - from] = this.#ring[at % KEPT];
    return out;
  }
}
