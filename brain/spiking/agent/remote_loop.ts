import { setImmediate } from "node:timers";
import type { Clock } from "../../../core/clock.ts";
import { Failure, InputError } from "../../../core/errors.ts";
import { findAdapter } from "../../gpu/device.ts";
import type { Call, Outcome } from "./serve_loop.ts";

const ERRORS: Record<string, new (message: string) => Error> = { input: InputError, failure: Failure, bug: Error };

type Methods<Loop> = { [Name in keyof Loop]: (...args: never[]) => unknown } & { close(): void };

/**
 * A network on a thread of its own, since stepping blocks it, and so does a GPU's read-back, which the other agents
 * must not feel. Calls are made in order, and virtual time waits for each.
 */
export class RemoteLoop<Loop extends Methods<Loop>> implements AsyncDisposable {
  readonly #worker: Worker;
  readonly #waiting = new Map<number, PromiseWithResolvers<unknown>>();
  #count = 0;
  #hasLoadedDrivers = false;
  #lost: Error | undefined;

  /** `worker` is a module that calls `serveLoop`. */
  constructor(worker: URL, private readonly clock: Clock) {
    this.#worker = new Worker(worker, { type: "module" });
    // Answers may arrive in one batch. Each gets a turn of the event loop, so that what follows from it runs to its
    // end before the next, however they were batched.
    this.#worker.onmessage = ({ data }: MessageEvent<Outcome>) => setImmediate(() => this.#settle(data));
    this.#worker.onerror = (event) => {
      event.preventDefault();
      this.#lost = new Error(`the network's thread ended: ${event.message}`);
      for (const { reject } of this.#waiting.values()) reject(this.#lost);
    };
  }

  async open(...args: unknown[]): Promise<void> {
    await this.#send("open", args);
  }

  call<Method extends keyof Loop & string>(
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
    const closed = this.#send("close", []);
    this.#lost ??= new Failure("the network has stopped");
    // It fails if the network never opened, and then there is nothing to close.
    await closed.catch(() => {});
    // A thread that ends unloads the GPU's drivers, unless another holds them. A process that exits meanwhile crashes.
    if (this.#hasLoadedDrivers) await this.clock.waitFor(findAdapter());
    this.#worker.terminate();
  }

  #settle(outcome: Outcome): void {
    const { resolve, reject } = this.#waiting.get(outcome.id)!;
    this.#waiting.delete(outcome.id);
    this.#hasLoadedDrivers = outcome.hasLoadedDrivers;
    if ("error" in outcome) reject(new ERRORS[outcome.kind](outcome.error));
    else resolve(outcome.result);
  }

  #send(method: string, args: unknown[]): Promise<unknown> {
    if (this.#lost) return Promise.reject(this.#lost);
    const answer = Promise.withResolvers<unknown>();
    this.#waiting.set(++this.#count, answer);
    this.#worker.postMessage({ id: this.#count, method, args } satisfies Call);
    return this.clock.waitFor(answer.promise);
  }
}
