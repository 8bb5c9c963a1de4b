import type { Cancel } from "../../core/clock.ts";
import type { Format } from "../../core/store.ts";
import type { AgentContext } from "../../mqtt/agent.ts";
import { saver } from "../../mqtt/saver.ts";

const RETRY_MS = 60_000;

/** Stores a document that may not change again for weeks, and so tries again by itself when the disk refuses it. */
export class Keeper<T> {
  #cancelRetry: Cancel | undefined;
  #saving: Promise<unknown> | undefined;

  constructor(
    private readonly context: AgentContext,
    private readonly format: Format<T>,
    private readonly read: () => T,
  ) {
    context.defer(async () => void await this.#saving);
  }

  /** Resolves once it has been tried. If that failed, it rejects with whatever `failed` throws. */
  keep(failed?: (error: unknown) => void): Promise<void> {
    const saving = saver(this.context, this.format, (error) => {
      this.#cancelRetry?.();
      this.#cancelRetry = this.context.clock.after(RETRY_MS, () => this.keep());
      failed?.(error);
    })(this.read());
    this.#saving = saving.catch(() => {});
    return saving;
  }
}
