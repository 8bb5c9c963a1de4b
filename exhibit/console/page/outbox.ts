import type { Clock } from "../../../core/clock.ts";

/** A drag makes a request for every frame of the screen, and an agent may write each one to its disk. */
const GAP_MS = 50;

export interface Postage<T> {
  send(request: T): Promise<unknown>;
  /** One request that does the work of both, or undefined if there is none. */
  merge(waiting: T, next: T): T | undefined;
  failed(error: unknown): void;
}

/** Sends requests in order and one at a time. Those that have to wait are merged, so a slow link builds no backlog. */
export class Outbox<T> {
  readonly #waiting: T[] = [];
  #draining: Promise<void> | undefined;

  constructor(private readonly clock: Clock, private readonly postage: Postage<T>) {}

  /** Resolves once nothing is left to send. */
  post(request: T): Promise<void> {
    const merged = this.#waiting.length > 0 ? this.postage.merge(this.#waiting.at(-1)!, request) : undefined;
    if (merged === undefined) this.#waiting.push(request);
    else this.#waiting[this.#waiting.length - 1] = merged;
    this.#draining ??= this.#drain();
    return this.#draining;
  }

  async #drain(): Promise<void> {
    while (this.#waiting.length > 0) {
      const gap = this.clock.sleep(GAP_MS);
      await this.postage.send(this.#waiting.shift()!).catch((error) => {
        // What waits was asked for in the belief that this one would be done.
        this.#waiting.length = 0;
        this.postage.failed(error);
      });
      await gap;
    }
    this.#draining = undefined;
  }
}
