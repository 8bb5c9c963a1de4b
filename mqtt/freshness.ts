/** A frame that took this much longer than the quickest one is of no use to anyone. */
const STALE_MS = 500;
/** If every frame is late for this long, the path or the sender's clock has changed, and late is the new normal. */
const PATIENCE_MS = 2000;
/** Ten times what two quartz clocks drift apart. */
const DRIFT = 1e-3;

/**
 * Tells the frames of one stream that were held up on their way, in a frozen broker or a full socket. It compares each
 * frame's delay with the least one seen, so it works between clocks that do not agree.
 */
export class Freshness {
  #leastDelay_ms = Infinity;
  #lastSent_ms = -Infinity;
  #staleSince_ms: number | undefined;

  accepts(sent_ms: number, now_ms: number): boolean {
    const wentBack = sent_ms < this.#lastSent_ms;
    const gaveUp = now_ms - (this.#staleSince_ms ?? now_ms) > PATIENCE_MS;
    const allowed_ms = wentBack || gaveUp ? Infinity : this.#leastDelay_ms + DRIFT * (sent_ms - this.#lastSent_ms);
    const delay_ms = now_ms - sent_ms;
    this.#leastDelay_ms = Math.min(allowed_ms, delay_ms);
    this.#lastSent_ms = sent_ms;
    const fresh = delay_ms - this.#leastDelay_ms <= STALE_MS;
    this.#staleSince_ms = fresh ? undefined : this.#staleSince_ms ?? now_ms;
    return fresh;
  }
}
