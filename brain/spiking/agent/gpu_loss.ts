import { z } from "zod";
import { causeOf, Failure } from "../../../core/errors.ts";
import type { Format } from "../../../core/store.ts";
import { type AgentContext, CRASHED } from "../../../mqtt/agent.ts";
import { saver } from "../../../mqtt/saver.ts";

/** A driver that has hung answers nothing, not even with an error. */
const SILENCE_MS = 8000;

export const FORMAT: Format<{ cause: string | null }> = {
  name: "gpu-loss",
  version: 1,
  schema: z.object({ cause: z.string().nullable() }),
};

export interface GpuLoss {
  /** An earlier run lost its GPU, and no run has been stopped in order since. */
  readonly happened: boolean;
  /** Passes on the outcome of some work on the GPU. If it fails, the next run knows. */
  watch<T>(work: Promise<T>): Promise<T>;
}

export async function rememberGpuLoss(context: AgentContext): Promise<GpuLoss> {
  const { clock, store, alerts, signal, fail } = context;
  const save = saver(context, FORMAT);
  const before = (await clock.waitFor(store.load(FORMAT)))?.cause ?? null;
  let saving: Promise<void> | undefined;
  if (before !== null) {
    const remedy = "Check the GPU and its driver, and restart the agent to try it again.";
    alerts.raise("gpu-lost", `The network is running on the CPU, and may answer late: ${before}. ${remedy}`);
  }
  context.defer(() => before !== null && signal.reason !== CRASHED ? save({ cause: null }) : saving);
  const lose = (error: unknown): void => {
    if (signal.aborted) return;
    saving = save({ cause: causeOf(error) });
    fail(error);
  };
  return {
    happened: before !== null,
    watch(work) {
      const cancel = clock.after(SILENCE_MS, () => lose(new Failure("the GPU has stopped answering")));
      work.catch(lose).finally(cancel);
      return work;
    },
  };
}
