/** Values lie in stretches of 16. */
const SHIFT = 4;

/** Finds the greatest value in any range of an array, without reading most of the range. */
export class RangeMax {
  /** The greatest from the start of each value's stretch up to it, and from it to the end of its stretch. */
  readonly #upTo: Float32Array;
  readonly #onward: Float32Array;

  constructor(private readonly values: Float32Array) {
    const upTo = values.slice();
    const onward = values.slice();
    this.#upTo = upTo;
    this.#onward = onward;
    for (let first = 0; first < values.length; first += 1 << SHIFT) {
      const last = Math.min(first + (1 << SHIFT), values.length) - 1;
      for (let i = first; i < last; i++) if (upTo[i] > upTo[i + 1]) upTo[i + 1] = upTo[i];
      for (let i = last; i > first; i--) if (onward[i] > onward[i - 1]) onward[i - 1] = onward[i];
    }
  }

  /** Both ends are included. Gives `least` if nothing is greater. */
  of(first: number, last: number, least: number): number {
    if (first > last) return least;
    if (first >> SHIFT === last >> SHIFT) {
      for (let i = first; i <= last; i++) if (this.values[i] > least) least = this.values[i];
      return least;
    }
    for (let i = first; i >> SHIFT < last >> SHIFT; i = (i >> SHIFT) + 1 << SHIFT) {
      if (this.#onward[i] > least) least = this.#onward[i];
    }
    return this.#upTo[last] > least ? this.#upTo[last] : least;
  }
}
