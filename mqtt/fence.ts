/** A brain that has been silent for this long has gone, and any other is better than none. */
const FORGOTTEN_MS = 10_000;
/** More senders than this are strangers inventing names. */
const MAX_SENDERS = 1000;

/** Where a brain and its standby both speak under one agent's name, admits only the one with the highest epoch. */
export class Fence {
  readonly #highest = new Map<string, { epoch: number; heard_ms: number }>();

  admits(agent: string, epoch: number, now_ms: number): boolean {
    const highest = this.#highest.get(agent);
    if (highest && epoch < highest.epoch && now_ms - highest.heard_ms < FORGOTTEN_MS) return false;
    if (this.#highest.size >= MAX_SENDERS) this.#highest.clear();
    if (epoch > 0) this.#highest.set(agent, { epoch, heard_ms: now_ms });
    else this.#highest.delete(agent);
    return true;
  }
}
