import FFT from "fft.js";

/** The discrete Fourier transform of real signals of one size, which is a power of two, from 4. */
export class Fourier {
  static readonly #shared = new Map<number, Fourier>();
  readonly #fft: FFT;
  readonly #real: Float64Array;
  readonly #spectrum: Float64Array;
  /** A real signal comes back as a complex one of half the size, whose parts are its even and odd samples. */
  readonly #halfFft: FFT;
  readonly #halfSpectrum: Float64Array;
  /** The cosine and sine of one sample's turn at each bin. */
  readonly #turns: Float64Array;

  private constructor(readonly size: number) {
    this.#fft = new FFT(size);
    this.#real = new Float64Array(size);
    this.#spectrum = new Float64Array(2 * size);
    this.#halfFft = new FFT(size / 2);
    this.#halfSpectrum = new Float64Array(size);
    this.#turns = this.#halfSpectrum.map((_, i) => (i % 2 ? Math.sin : Math.cos)(2 * Math.PI * (i >> 1) / size));
  }

  /** Everyone shares one of each size, so a result lasts only until the next transform of that size. */
  static of(size: number): Fourier {
    if (!this.#shared.has(size)) this.#shared.set(size, new Fourier(size));
    return this.#shared.get(size)!;
  }

  /** Real and imaginary parts in turn, valid for bins 0 to `size / 2`. A short signal is padded with zeros. */
  forward(signal: ArrayLike<number>, window?: ArrayLike<number>): Float64Array {
    const real = this.#real.fill(0, signal.length);
    if (window) { for (let i = 0; i < signal.length; i++) real[i] = signal[i] * window[i]; }
    else real.set(signal);
    this.#fft.realTransform(this.#spectrum, real);
    return this.#spectrum;
  }

  /** Fills `power` with that of its first bins, scaled so that a sine of amplitude 1 in a Hann window peaks at 1. */
  power(signal: ArrayLike<number>, window: ArrayLike<number>, power: Float32Array): Float32Array {
    const spectrum = this.forward(signal, window);
    const scale = (4 / signal.length) ** 2;
    for (let k = 0; k < power.length; k++) power[k] = scale * (spectrum[2 * k] ** 2 + spectrum[2 * k + 1] ** 2);
    return power;
  }

  /** The real signal whose spectrum starts with these bins, as `forward` gives them, and is zero above. */
  inverse(bins: ArrayLike<number>): Float64Array {
    const { size } = this;
    const whole = this.#spectrum.fill(0, bins.length, size + 2);
    const half = this.#halfSpectrum;
    const turns = this.#turns;
    whole.set(bins);
    whole[1] = 0;
    whole[size + 1] = 0;
    for (let at = 0, mirror = size; at < size; at += 2, mirror -= 2) {
      const oddRe = whole[at] - whole[mirror];
      const oddIm = whole[at + 1] + whole[mirror + 1];
      half[at] = (whole[at] + whole[mirror] - oddRe * turns[at + 1] - oddIm * turns[at]) / 2;
      half[at + 1] = (whole[at + 1] - whole[mirror + 1] + oddRe * turns[at] - oddIm * turns[at + 1]) / 2;
    }
    this.#halfFft.inverseTransform(this.#real, half);
    return this.#real;
  }
}

export function hann(size: number): Float32Array {
  return Float32Array.from({ length: size }, (_, i) => Math.sin(Math.PI * (i + 0.5) / size) ** 2);
}

export function powerOfTwo(atLeast: number): number {
  return 2 ** Math.ceil(Math.log2(atLeast));
}

/** How far the top of the parabola through three values lies from the middle one, within half a step. */
export function vertex(before: number, middle: number, after: number): number {
  const bend = 2 * middle - before - after;
  return bend > 0 ? Math.max(-0.5, Math.min(0.5, (after - before) / (2 * bend))) : 0;
}

export function decibels(powerRatio: number): number {
  return 10 * Math.log10(powerRatio);
}
