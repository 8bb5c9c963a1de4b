/** Lets through so many a second, and a second's worth at once. */
export class RateLimit {
  #spare: number;
  #counted_ms = -Infinity;

  constructor(private readonly rate_hz: number) {
    this.#spare = rate_hz;
  }

  allows(now_ms: number): boolean {
    this.#spare = Math.min(this.rate_hz, this.#spare + (now_ms - this.#counted_ms) * this.rate_hz / 1000);
    this.#counted_ms = now_ms;
    return this.#spare >= 1 && this.#spare-- > 0;
  }
}
