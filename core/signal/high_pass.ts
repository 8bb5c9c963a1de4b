/** A second-order Butterworth high-pass filter, by the bilinear transform. */
export class HighPass {
  readonly #gain: number;
  readonly #a1: number;
  readonly #a2: number;
  #x1 = 0;
  #x2 = 0;
  #y1 = 0;
  #y2 = 0;

  constructor(cutoff_hz: number, rate_hz: number) {
    const k = Math.tan(Math.PI * cutoff_hz / rate_hz);
    this.#gain = 1 / (1 + Math.SQRT2 * k + k * k);
    this.#a1 = 2 * (k * k - 1) * this.#gain;
    this.#a2 = (1 - Math.SQRT2 * k + k * k) * this.#gain;
  }

  step(x: number): number {
    const y = this.#gain * (x - 2 * this.#x1 + this.#x2) - this.#a1 * this.#y1 - this.#a2 * this.#y2;
    this.#x2 = this.#x1;
    this.#x1 = x;
    this.#y2 = this.#y1;
    this.#y1 = y;
    return y;
  }

  /** Sets the filter's state as if the input had always been at this level. */
  settle(level: number): void {
    this.#x1 = level;
    this.#x2 = level;
    this.#y1 = 0;
    this.#y2 = 0;
  }
}
