import { RealClock } from "../../core/clock.ts";
import { Failure, InputError } from "../../core/errors.ts";
import { findAdapter } from "../gpu/device.ts";
import type { Backend } from "./backend.ts";
import { openCpu, usefulThreads } from "./cpu/backend.ts";
import { shareOut } from "./cpu/layout.ts";
import { openGpu } from "./gpu/backend.ts";
import type { Plan } from "./network/plan.ts";

export const BACKENDS = ["auto", "cpu", "gpu"] as const;

export const MAX_THREADS = 256;

export interface BackendOptions {
  /** `auto` tries a hardware GPU against the CPU, and keeps the faster. */
  readonly backend?: typeof BACKENDS[number];
  /** For the CPU. Default: as many cores as the network can keep busy. */
  readonly threads?: number;
}

/** A control period, which is how a closed loop runs a network. */
const TRIAL = { period_ms: 20, periods: 5 };
/** Each read-back from a GPU takes 10 ms on Deno, so it cannot beat a CPU that needs less for a period. */
const GPU_FLOOR_MS = 10;

/** Resolves to a back end at step 0, and the reason for choosing it. */
export async function openBackend(
  plan: Plan,
  { backend = "auto", threads }: BackendOptions,
): Promise<[Backend, string]> {
  if (threads !== undefined && !(Number.isInteger(threads) && threads >= 1 && threads <= MAX_THREADS)) {
    throw new InputError(`threads must be from 1 to ${MAX_THREADS}, not ${threads}`);
  }
  const cpu = (): Promise<Backend> => openCpu(plan, threads ?? usefulThreads(plan));
  if (backend === "cpu" || (backend === "auto" && threads !== undefined)) {
    const fewer = threads !== undefined && shareOut(plan, threads).length - 1 < threads;
    return [await cpu(), fewer ? "it has too few neurons for more" : "as asked"];
  }
  const adapter = await findAdapter();
  if (backend === "gpu") {
    if (adapter === undefined) throw new Failure("there is no GPU; install a Vulkan driver, or use the CPU");
    return [await openGpu(plan, adapter), adapter.software ? "as asked; it is emulated on the CPU" : "as asked"];
  }
  if (adapter === undefined || adapter.software) return [await cpu(), "there is no hardware GPU"];
  // An adapter gives only one device.
  return faster(plan, cpu, async () => openGpu(plan, (await findAdapter())!));
}

/** Times both. One that cannot hold the network loses. */
export async function faster(
  plan: Plan,
  cpu: () => Promise<Backend>,
  gpu: () => Promise<Backend>,
): Promise<[Backend, string]> {
  const attempt = async (open: () => Promise<Backend>): Promise<{ backend: Backend; period_ms: number } | Error> => {
    try {
      const backend = await open();
      return { backend, period_ms: await trial(plan, backend) };
    } catch (error) {
      if (error instanceof InputError || error instanceof Failure) return error;
      throw error;
    }
  };
  const onCpu = await attempt(cpu);
  if (!(onCpu instanceof Error) && onCpu.period_ms < GPU_FLOOR_MS) return [onCpu.backend, "no GPU could answer sooner"];
  const onGpu = await attempt(gpu);
  if (onCpu instanceof Error) {
    if (onGpu instanceof Error) throw onCpu;
    return [onGpu.backend, onCpu.message];
  }
  if (onGpu instanceof Error) return [onCpu.backend, onGpu.message];
  const [winner, loser] = [onCpu, onGpu].sort((a, b) => a.period_ms - b.period_ms);
  loser.backend[Symbol.dispose]();
  return [
    winner.backend,
    `it was ${(loser.period_ms / winner.period_ms).toFixed(1)} times as fast as ${loser.backend.description}`,
  ];
}

/** The quickest of a few periods. The back end is then put back as it was. */
async function trial(plan: Plan, backend: Backend): Promise<number> {
  const clock = new RealClock();
  const state = await backend.read(0, plan.words);
  const plastic = await Promise.all(plan.projections.map(({ stdp }, i) => stdp && backend.readPlastic(i)));
  let quickest_ms = Infinity;
  for (let period = 0; period < TRIAL.periods; period++) {
    const started_ms = clock.now_ms();
    await backend.run(Math.ceil(TRIAL.period_ms / plan.dt_ms));
    quickest_ms = Math.min(quickest_ms, clock.now_ms() - started_ms);
  }
  backend.write(0, state);
  plastic.forEach((values, i) => values && backend.writePlastic(i, values));
  backend.seek(0, { counts: new Uint32Array(), neurons: new Uint32Array() });
  return quickest_ms;
}
