/** Anything smaller is digital silence, which says nothing of the noise. */
const MIN_LEVEL = 2 ** -24;
/** A float's exponent and its first four bits of mantissa are a logarithmic scale, with 16 bins to the octave. */
const SHIFT = 19;
const FIRST = new Uint32Array(Float32Array.of(MIN_LEVEL).buffer)[0] >> SHIFT;
const BINS = 56 * 16;
/** The median of the magnitude of Gaussian noise, in standard deviations. */
const MEDIAN = 0.6745;
const REVIEW_S = 0.02;
const MEMORY_S = 5;

/** How long a spike and a pulse disturb the signal. If spikes leave no gap for a whole `burst`, it is the noise that has risen. */
const DISTURBED_S = { spike: 0.002, pulse: 0.03, burst: 0.1 };
/**
 * Under stimulation the estimate is from other samples, and errs high so that chance adds no spikes. What pulses leave behind may
 * raise it further, but only so far above that at rest.
 */
const STIMULATED = { for_s: 1, margin: 1.01, most: 1.1 };

/** The noise's standard deviation. Firing and stimulation must not raise it, or more of them would read as less. */
export class Noise {
  readonly #overall: RunningMedian;
  readonly #resting: RunningMedian;
  #burst = 0;
  #margin = 1;

  constructor(private readonly rate_hz: number) {
    this.#overall = new RunningMedian(rate_hz);
    this.#resting = new RunningMedian(rate_hz);
  }

  get deviation(): number {
    return Math.min(this.#margin * this.#overall.value, STIMULATED.most * this.#resting.value) / MEDIAN;
  }

  /** With the samples since the last spike's peak, and since the last blank. */
  add(magnitude: number, sinceSpike: number, sinceBlank: number): void {
    this.#margin = sinceBlank < STIMULATED.for_s * this.rate_hz ? STIMULATED.margin : 1;
    this.#burst = sinceSpike > DISTURBED_S.spike * this.rate_hz ? 0 : this.#burst + 1;
    if (this.#burst > 0 && this.#burst < DISTURBED_S.burst * this.rate_hz) return;
    this.#overall.add(magnitude);
    if (sinceBlank > DISTURBED_S.pulse * this.rate_hz) this.#resting.add(magnitude);
  }
}

class RunningMedian {
  /** Infinite for the first 20 ms. */
  value = Infinity;
  readonly #weights = new Float64Array(BINS);
  readonly #every: number;
  readonly #float = new Float32Array(1);
  readonly #bits = new Uint32Array(this.#float.buffer);
  #count = 0;

  constructor(rate_hz: number) {
    this.#every = Math.ceil(REVIEW_S * rate_hz);
  }

  add(magnitude: number): void {
    if (!(magnitude >= MIN_LEVEL)) return;
    this.#float[0] = magnitude;
    this.#weights[Math.min(BINS - 1, (this.#bits[0] >> SHIFT) - FIRST)]++;
    if (++this.#count % this.#every === 0) this.#review();
  }

  #review(): void {
    const weights = this.#weights;
    let half = 0;
    for (let i = 0; i < BINS; i++) {
      const faded = weights[i] * (1 - REVIEW_S / MEMORY_S);
      weights[i] = faded;
      half += faded / 2;
    }
    let bin = 0;
    while (half > weights[bin]) half -= weights[bin++];
    this.#bits[0] = (FIRST + bin + half / weights[bin]) * 2 ** SHIFT;
    this.value = this.#float[0];
  }
}
