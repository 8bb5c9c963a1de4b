/** A message as it is remembered. */
export interface StoredMessage {
  /** Counts its topic's messages from 1. */
  readonly number: number;
  /** When it arrived, in site time. */
  readonly at_ms: number;
  /** The payload, or its start. */
  readonly bytes: Uint8Array;
  readonly size: number;
  readonly retained: boolean;
}

/** One topic's messages. */
export interface History {
  newest?: StoredMessage;
  /** Oldest first. */
  readonly earlier: StoredMessage[];
  earlier_bytes: number;
}

const MB = 1024 * 1024;
/** For all topics' newest payloads together, and as much again for their earlier messages. */
export const BUDGET_BYTES: number = 24 * MB;
/** For one topic's newest payload, and as much again for its earlier messages. */
const SHARE_BYTES: number = MB;
const MAX_EARLIER = 1000;
/** What V8 spends on a `StoredMessage`, beside its payload. */
const OVERHEAD_BYTES = 300;
/** Topics that somebody is looking at keep a whole share, however crowded the archive is. */
const MAX_FAVOURED = 4;

/**
 * Keeps every topic's history within a fixed budget. When that is spent, the share of each topic is lowered, so the
 * busiest and the largest lose first, and a flood cannot wash out a quiet topic.
 */
export class Archive {
  readonly #histories: History[] = [];
  readonly #favoured = new Set<History>();
  readonly #newest = { used: 0, share: SHARE_BYTES };
  readonly #earlier = { used: 0, share: SHARE_BYTES };

  get used_bytes(): number {
    return this.#newest.used + this.#earlier.used;
  }

  open(): History {
    const history = { newest: undefined, earlier: [], earlier_bytes: 0 };
    this.#histories.push(history);
    return history;
  }

  add(history: History, message: StoredMessage): void {
    const { newest } = history;
    if (newest) {
      history.earlier.push(newest);
      history.earlier_bytes += cost(newest);
      this.#earlier.used += cost(newest);
    }
    this.#setNewest(history, message);
    this.#forget(history);
    while (this.#newest.used > BUDGET_BYTES) {
      this.#newest.share = Math.floor(this.#newest.share * 3 / 4);
      for (const each of this.#histories) {
        if (each.newest && each.newest.bytes.length > this.#newest.share) this.#setNewest(each, each.newest);
      }
    }
    while (this.#earlier.used > BUDGET_BYTES) {
      this.#earlier.share = Math.floor(this.#earlier.share * 3 / 4);
      for (const each of this.#histories) this.#forget(each);
    }
  }

  favour(history: History): void {
    this.#favoured.delete(history);
    this.#favoured.add(history);
    if (this.#favoured.size > MAX_FAVOURED) this.#favoured.delete(this.#favoured.values().next().value!);
  }

  /** Lets the shares grow back once there is room. */
  relax(): void {
    for (const part of [this.#newest, this.#earlier]) {
      if (part.used < BUDGET_BYTES / 2) part.share = Math.min(SHARE_BYTES, Math.ceil(1.1 * part.share + 1));
    }
  }

  #setNewest(history: History, message: StoredMessage): void {
    // A copy, since the payload is a view that would hold on to all that came with it from the socket.
    const bytes = new Uint8Array(message.bytes.subarray(0, this.#shareOf(history, this.#newest)));
    this.#newest.used += bytes.length - (history.newest?.bytes.length ?? 0);
    history.newest = { ...message, bytes };
  }

  #forget(history: History): void {
    const share = this.#shareOf(history, this.#earlier);
    while (history.earlier_bytes > share || history.earlier.length > MAX_EARLIER) {
      const freed = cost(history.earlier.shift()!);
      history.earlier_bytes -= freed;
      this.#earlier.used -= freed;
    }
  }

  #shareOf(history: History, { share }: { share: number }): number {
    return this.#favoured.has(history) ? SHARE_BYTES : share;
  }
}

function cost({ bytes }: StoredMessage): number {
  return bytes.length + OVERHEAD_BYTES;
}
