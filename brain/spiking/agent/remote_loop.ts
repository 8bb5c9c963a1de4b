import type { Clock } from "../../../core/clock.ts";
import { Failure, InputError } from "../../../core/errors.ts";
import type { Network } from "../network/description.ts";
import type { NetworkConfig } from "./config.ts";
import type { Loop } from "./loop.ts";
import type { Call, Outcome } from "./worker.ts";

const ERRORS: Record<string, new (message: string) => Error> = { input: InputError, failure: Failure, bug: Error };

/** A `Loop` on a thread of its own. Calls are made in order, and virtual time waits for each. */
export class RemoteLoop implements AsyncDisposable {
  readonly #worker = new Worker(new URL("./worker.ts", import.meta.url), { type: "module" });
  readonly #waiting = new Map<number, PromiseWithResolvers<unknown>>();
  #count = 0;
  #lost: Error | undefined;

  constructor(private readonly clock: Clock) {
    this.#worker.onmessage = ({ data }: MessageEvent<Outcome>) => {
      const { resolve, reject } = this.#waiting.get(data.id)!;
      this.#waiting.delete(data.id);
      if ("error" in data) reject(new ERRORS[data.kind](data.error));
      else resolve(data.result);
    };
    this.#worker.onerror = (event) => {
      event.preventDefault();
      this.#lost = new Error(`the network's thread ended: ${event.message}`);
      for (const { reject } of this.#waiting.values()) reject(this.#lost);
    };
  }

  async open(network: Network, config: NetworkConfig): Promise<void> {
    await this.#send("open", [network, config]);
  }

  call<Method extends keyof Loop>(
    method: Method,
    ...args: Parameters<Loop[Method]>
  ): Promise<Awaited<ReturnType<Loop[Method]>>> {
    return this.#send(method, args) as Promise<Awaited<ReturnType<Loop[Method]>>>;
  }

  async [Symbol.asyncDispose](): Promise<void> {
    // A GPU may still be reading back, and an answer that never came would hold virtual time for ever.
    while (!this.#lost && this.#waiting.size > 0) {
      await Promise.allSettled([...this.#waiting.values()].map(({ promise }) => promise));
    }
    const closed = this.call("close");
    this.#lost ??= new Failure("the network has stopped");
    // It fails if the network never opened, and then there is nothing to close.
    await closed.catch(() => {});
    this.#worker.terminate();
  }

  #send(method: Call["method"], args: unknown[]): Promise<unknown> {
    if (this.#lost) return Promise.reject(this.#lost);
    const answer = Promise.withResolvers<unknown>();
    this.#waiting.set(++this.#count, answer);
    this.#worker.postMessage({ id: this.#count, method, args } satisfies Call);
    return this.clock.waitFor(answer.promise);
  }
}
