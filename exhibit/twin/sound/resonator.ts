/** A filter of two poles. */
export class Resonator {
  #feedback = [0, 0];
  #gain = 0;
  #last = 0;
  #earlier = 0;

  constructor(private readonly rate_hz: number) {}

  /** With a gain of 1 at its `peak`, as for a body that rings, or at `dc`, as for a formant in a cascade. */
  tune(frequency_hz: number, bandwidth_hz: number, unity: "peak" | "dc" = "peak"): this {
    const radius = Math.exp(-Math.PI * bandwidth_hz / this.rate_hz);
    const angle = 2 * Math.PI * Math.min(frequency_hz / this.rate_hz, 0.48);
    this.#feedback = [2 * radius * Math.cos(angle), -radius * radius];
    this.#gain = unity === "dc"
      ? 1 - this.#feedback[0] - this.#feedback[1]
      : (1 - radius) * Math.sqrt(1 - 2 * radius * Math.cos(2 * angle) + radius * radius);
    return this;
  }

  step(input: number): number {
    const output = this.#gain * input + this.#feedback[0] * this.#last + this.#feedback[1] * this.#earlier;
    this.#earlier = this.#last;
    this.#last = output;
    return output;
  }
}

/** Scales a sound in place so that its peak is as given. */
export function withPeak(samples: Float32Array, peak: number): Float32Array {
  const scale = peak / samples.reduce((most, each) => Math.max(most, Math.abs(each)), 1e-30);
  for (let i = 0; i < samples.length; i++) samples[i] *= scale;
  return samples;
}
