/** Both pathways work at this rate, whatever the microphones' own. */
export const RATE_HZ = 16_000;
/** About two seconds. */
const KEPT = 2 ** 15;

/** The latest samples of one channel, by their number since the start. */
export class Tape {
  length = 0;
  readonly #ring = new Float32Array(KEPT);

  append(samples: Float32Array): void {
    const ring = this.#ring;
    const start = this.length % KEPT | 0;
    for (let i = 0; i < samples.length; i++) ring[start + i & KEPT - 1] = samples[i];
    this.length += samples.length;
  }

  /** Fills `out`, with silence for what is gone or yet to come. */
  read(from: number, out: Float32Array): Float32Array {
    const first = Math.max(from, 0, this.length - KEPT);
    const end = Math.min(from + out.length, this.length);
    out.fill(0);
    if (end <= first) return out;
    const head = this.#ring.subarray(first % KEPT, first % KEPT + end - first);
    out.set(head, first - from);
    if (head.length < end - first) out.set(this.#ring.subarray(0, end % KEPT), first - from + head.length);
    return out;
  }
}
