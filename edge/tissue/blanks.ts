/** The stretches of a recording that stimulus artefacts have spoilt, in samples. */
export class Blanks {
  /** The stretches that are still to come, in order of their starts. */
  readonly #waiting: number[] = [];
  #next = 0;
  #until = -Infinity;

  /** Each runs from `before` a pulse to `after` it. */
  constructor(private readonly before: number, private readonly after: number) {}

  add(pulse: number): void {
    let at = this.#waiting.length;
    while (at > this.#next && this.#waiting[at - 1] > pulse) at--;
    this.#waiting.splice(at, 0, pulse);
  }

  /** For the samples that follow those of the last call: 1 where they are blanked. */
  mask(first: number, count: number): Uint8Array {
    const mask = new Uint8Array(count);
    const fill = (from: number): unknown => mask.fill(1, Math.max(0, from - first), Math.max(0, this.#until - first));
    fill(first);
    for (; this.#waiting[this.#next] - this.before < first + count; this.#next++) {
      const pulse = this.#waiting[this.#next];
      this.#until = Math.max(this.#until, Math.round(pulse + this.after));
      fill(Math.floor(pulse - this.before));
    }
    if (2 * this.#next > this.#waiting.length) {
      this.#waiting.splice(0, this.#next);
      this.#next = 0;
    }
    return mask;
  }
}
