const WRAP = 2 ** 32;
/** A longer jump is another count altogether. */
const MAX_GAP = 100_000;
/** A count that has not gone on for this long has ended. */
const RIVAL_LASTS_MS = 5000;
/** One message out of order makes two turns. */
const TURNS = 4;

/** Follows the `seq` of one topic, and tells lost messages from a restart, and both from a second sender. */
export class Sequence {
  /** Messages that never came. */
  missed = 0;
  #seq: number | undefined;
  #t_ms: number | undefined;
  /** Where the count stood before its last jump, and how many were then taken for missed. */
  #left: { seq: number; at_ms: number; missed: number } | undefined;
  #turns = 0;
  #turned_ms = -Infinity;

  heard(seq: number, t_ms: number | undefined, now_ms: number): void {
    const last = this.#seq;
    const left = this.#left;
    if (seq === last && t_ms === this.#t_ms) return;
    this.#seq = seq;
    this.#t_ms = t_ms;
    if (last === undefined) return;
    const step = stepFrom(last, seq);
    if (step === 1) return;
    const resumed = left && now_ms - left.at_ms < RIVAL_LASTS_MS ? stepFrom(left.seq, seq) : Infinity;
    // A count that was left goes on: so that was no gap, but another's turn to speak.
    if (left && resumed < step && resumed <= TURNS) {
      this.missed -= left.missed;
      this.interrupted(now_ms);
      this.#left = { seq: last, at_ms: now_ms, missed: 0 };
      return;
    }
    this.#left = { seq: last, at_ms: now_ms, missed: step === Infinity ? 0 : step - 1 };
    this.missed += this.#left.missed;
  }

  /** Somebody else spoke. */
  interrupted(now_ms: number): void {
    this.#turns = now_ms - this.#turned_ms < RIVAL_LASTS_MS ? this.#turns + 1 : 1;
    this.#turned_ms = now_ms;
  }

  /** What passes while the monitor is away is not the topic's loss. */
  forget(): void {
    this.#seq = undefined;
    this.#left = undefined;
  }

  isContested(now_ms: number): boolean {
    return this.#turns >= TURNS && now_ms - this.#turned_ms < RIVAL_LASTS_MS;
  }
}

function stepFrom(last: number, seq: number): number {
  const step = seq > last ? seq - last : seq - last + WRAP;
  return step > 0 && step <= MAX_GAP ? step : Infinity;
}
