import { LANES, SimdProducts } from "./simd_products.ts";

/** How many zero crossings of the sinc are kept on each side. */
const ZERO_CROSSINGS = 16;
const PHASES = 256;
/** As a share of the lower of the two Nyquist frequencies. */
const CUTOFF = 0.94;

const kernels = new Map<number, Float32Array>();
const simd = new SimdProducts();

/** A Blackman-windowed sinc, in a row for each of the fractions of a sample. Rows are filled up with zeros. */
function kernelFor(band: number, reach: number): Float32Array {
  const width = LANES * Math.ceil(2 * reach / LANES);
  const kernel = kernels.get(band) ?? Float32Array.from({ length: (PHASES + 1) * width }, (_, i) => {
    if (i % width >= 2 * reach) return 0;
    const offset = i % width - reach + 1 - Math.floor(i / width) / PHASES;
    const x = Math.PI * band * offset;
    const turn = Math.PI * offset / reach;
    return band * (x === 0 ? 1 : Math.sin(x) / x) * (0.42 + 0.5 * Math.cos(turn) + 0.08 * Math.cos(2 * turn));
  });
  if (kernels.size > 16) kernels.clear();
  kernels.set(band, kernel);
  return kernel;
}

/** Changes the rate of a stream. Output sample `n` is the input at `n / to_hz` seconds, with no shift. */
export class Resampler {
  /** How many input samples past an instant it needs before it can give that instant. */
  readonly reach: number;
  readonly #kernel: Float32Array;
  #input: Float32Array;
  #held: number;
  /** Where the next output lies among the held samples, in units of `1 / to_hz` of one. It is exact for whole rates. */
  #position = 0;

  constructor(private readonly from_hz: number, private readonly to_hz: number) {
    const band = CUTOFF * Math.min(1, to_hz / from_hz);
    this.reach = Math.ceil(ZERO_CROSSINGS / band);
    this.#kernel = kernelFor(band, this.reach);
    this.#held = this.reach - 1;
    this.#input = new Float32Array(2 * this.reach);
  }

  push(samples: Float32Array): Float32Array {
    const { from_hz, to_hz } = this;
    if (from_hz === to_hz) return samples;
    const kernel = this.#kernel;
    const taps = 2 * this.reach;
    const held = this.#held + samples.length;
    if (held > this.#input.length) {
      const earlier = this.#input;
      this.#input = new Float32Array(held + taps);
      this.#input.set(earlier);
    }
    const input = this.#input;
    input.set(samples, this.#held);
    const output = new Float32Array(Math.max(0, Math.ceil(((held - taps + 1) * to_hz - this.#position) / from_hz)));
    const width = kernel.length / (PHASES + 1);
    let position = this.#position;
    simd.take(kernel, input.subarray(0, held));
    for (let n = 0; n < output.length; n++, position += from_hz) {
      const place = position / to_hz;
      const first = Math.floor(place);
      output[n] = simd.product(width * (PHASES * (place - first) + 0.5 | 0), first, taps);
    }
    const used = Math.floor(position / to_hz);
    input.copyWithin(0, used, held);
    this.#held = held - used;
    this.#position = position - used * to_hz;
    return output;
  }
}

/** The same for a whole sound. */
export function resampled(samples: Float32Array, from_hz: number, to_hz: number): Float32Array {
  if (from_hz === to_hz) return samples;
  const resampler = new Resampler(from_hz, to_hz);
  const padded = new Float32Array(samples.length + resampler.reach);
  padded.set(samples);
  return resampler.push(padded);
}
