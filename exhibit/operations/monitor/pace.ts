/** A rate is counted over the last one or two of these, or over the last two messages of a slower topic. */
const WINDOW_MS = 2000;
/** Messages closer than this are one beat, so that a sender who speaks in bursts has a rhythm too. */
const BEAT_MS = 500;
/** So many like intervals in a row make a rhythm, and so many unlike ones end it. */
const STREAK = 4;

/** How often one topic speaks, and whether it does so regularly. */
export class Pace {
  /** The time between beats, once they have been regular. */
  rhythm_ms: number | undefined;
  #last_ms = -Infinity;
  #since_ms = 0;
  #intervals = 0;
  #recentSince_ms = 0;
  #recentIntervals = 0;
  #beat_ms = -Infinity;
  #interval_ms = Infinity;
  #like = 0;
  #unlike = 0;

  heard(now_ms: number): void {
    if (this.#last_ms === -Infinity) {
      this.#since_ms = now_ms;
      this.#recentSince_ms = now_ms;
    } else {
      this.#intervals++;
      this.#recentIntervals++;
    }
    if (now_ms - this.#recentSince_ms >= WINDOW_MS) {
      this.#since_ms = this.#recentSince_ms;
      this.#intervals = this.#recentIntervals;
      this.#recentSince_ms = now_ms;
      this.#recentIntervals = 0;
    }
    this.#last_ms = now_ms;
    if (now_ms - this.#beat_ms >= BEAT_MS) this.#beat(now_ms);
  }

  rate_hz(now_ms: number): number {
    if (this.#intervals === 0) return 0;
    const mean_ms = (this.#last_ms - this.#since_ms) / this.#intervals;
    if (now_ms - this.#last_ms > Math.max(WINDOW_MS, 3 * mean_ms)) return 0;
    // The wait for the next message counts only once that is late.
    return 1000 * this.#intervals / Math.max(BEAT_MS, Math.max(this.#last_ms, now_ms - mean_ms) - this.#since_ms);
  }

  #beat(now_ms: number): void {
    const interval_ms = now_ms - this.#beat_ms;
    const allowed_ms = Math.max(BEAT_MS, Math.min(interval_ms, this.#interval_ms) / 5);
    const isLike = Math.abs(interval_ms - this.#interval_ms) <= allowed_ms;
    this.#beat_ms = now_ms;
    this.#interval_ms = interval_ms;
    this.#like = isLike ? this.#like + 1 : 1;
    if (this.#like >= STREAK) {
      this.rhythm_ms = interval_ms;
      this.#unlike = 0;
    } // One outage makes two unlike intervals, and does not end a rhythm.
    else if (!isLike && ++this.#unlike >= STREAK) this.rhythm_ms = undefined;
  }
}
