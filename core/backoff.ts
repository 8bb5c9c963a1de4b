/** Waits between attempts that double up to a ceiling, so that a short fault is short and a long one is cheap. */
export class Backoff {
  readonly #first_ms: number;
  readonly #longest_ms: number;
  #next_ms: number;

  constructor({ first_ms, longest_ms }: { first_ms: number; longest_ms: number }) {
    this.#first_ms = first_ms;
    this.#next_ms = first_ms;
    this.#longest_ms = longest_ms;
  }

  next_ms(): number {
    const wait_ms = this.#next_ms;
    this.#next_ms = Math.min(2 * wait_ms, this.#longest_ms);
    return wait_ms;
  }

  reset(): void {
    this.#next_ms = this.#first_ms;
  }
}
