import { counted } from "../../../core/counted.ts";
import { PAGE_BYTES } from "../../wasm/assemble.ts";
import { type Backend, expectedBytes, plasticFloats, refuseIfLarger, spareBytes, type SpikeList } from "../backend.ts";
import { drawFirstState } from "../network/first_state.ts";
import type { Plan } from "../network/plan.ts";
import {
  countSynapses,
  drawSynapses,
  indexByTarget,
  scaleOf,
  startsLength,
  type Synapses,
} from "../network/synapses.ts";
import { APART, costs_ns, type Layout, layOut, RING_STEPS, shareOut } from "./layout.ts";
import { compile } from "./program.ts";
import type { WorkerStart } from "./worker.ts";

/** All that 32-bit WebAssembly can address. */
export const MAX_BYTES = 2 ** 32 - PAGE_BYTES;
/** With less than this for each to do in a step, threads lose more in meeting than they gain. */
const MIN_SHARE_NS = 5000;

export function usefulThreads(plan: Plan): number {
  const step_ns = costs_ns(plan).reduce((sum, each_ns, i) => sum + each_ns * plan.populations[i].count, 0);
  return Math.max(1, Math.min(navigator.hardwareConcurrency, Math.floor(step_ns / MIN_SHARE_NS)));
}

/** Builds a network in shared memory. The calling thread is the first of those that run it, and `run` blocks it. */
export async function openCpu(plan: Plan, threads: number): Promise<Backend> {
  const boundaries = shareOut(plan, threads);
  const refuse = (bytes: number): void => {
    refuseIfLarger(plan, bytes, MAX_BYTES, "the CPU back end's limit");
    refuseIfLarger(plan, bytes, spareBytes(), "this machine's free memory");
  };
  refuse(expectedBytes(plan, boundaries));
  const counts = plan.projections.map((projection) => countSynapses(plan, projection));
  const layout = layOut(plan, boundaries, counts, Math.min(MAX_BYTES, spareBytes()));
  refuse(layout.bytes);

  const pages = Math.ceil(layout.bytes / PAGE_BYTES);
  const memory = new WebAssembly.Memory({ initial: pages, maximum: pages, shared: true });
  const { module, constants } = await compile(plan, layout);
  new Uint32Array(memory.buffer, layout.constantsAt).set(constants);
  const workers = boundaries.slice(2).map((_, i) =>
    startWorker({ module, memory, thread: i + 1, goalAt: layout.goalAt })
  );
  const backend = new CpuBackend(plan, layout, memory, module);
  await Promise.all(workers);
  return backend;
}

function startWorker(start: WorkerStart): Promise<unknown> {
  const worker = new Worker(new URL("./worker.ts", import.meta.url), { type: "module" });
  worker.postMessage(start);
  return new Promise((resolve, reject) => {
    worker.onmessage = resolve;
    worker.onerror = (event) => reject(new Error(event.message));
  });
}

class CpuBackend implements Backend {
  readonly description: string;
  readonly bytes: number;
  readonly synapses: readonly Synapses[];
  readonly #plan: Plan;
  readonly #layout: Layout;
  readonly #floats: Float32Array;
  readonly #words: Uint32Array;
  readonly #exports: Record<string, CallableFunction>;
  #found = new Uint32Array(1024);
  #step = 0;
  #orders = 0;

  constructor(plan: Plan, layout: Layout, memory: WebAssembly.Memory, module: WebAssembly.Module) {
    const threads = layout.boundaries.length - 1;
    this.description = `the CPU, on ${counted(threads, "thread")}`;
    this.bytes = layout.bytes;
    this.#plan = plan;
    this.#layout = layout;
    this.#floats = new Float32Array(memory.buffer);
    this.#words = new Uint32Array(memory.buffer);
    this.#exports = new WebAssembly.Instance(module, { host: { memory } }).exports as Record<string, CallableFunction>;
    drawFirstState(plan, this.#floats);
    this.synapses = plan.projections.map((projection, i) => {
      const { count, blocks, startsAt, wordsAt, weightsAt, columnsAt, entriesAt } = layout.tables[i];
      const { stdp, span, source } = projection;
      const words = (at: number, length: number): Uint32Array => new Uint32Array(memory.buffer, at, length);
      const synapses = {
        blocks,
        scale: scaleOf(projection),
        starts: words(startsAt, startsLength(projection, blocks)),
        words: words(wordsAt, count),
        weights: stdp && new Float32Array(memory.buffer, weightsAt, count),
      };
      drawSynapses(plan, projection, synapses);
      if (stdp) {
        indexByTarget(
          projection,
          synapses,
          [0, source.count],
          words(columnsAt, span[1] - span[0] + 1),
          words(entriesAt, 2 * count),
        );
      }
      return synapses;
    });
  }

  write(at: number, values: Float32Array): void {
    this.#floats.set(values, at);
  }

  read(at: number, count: number): Promise<Float32Array> {
    return Promise.resolve(this.#floats.slice(at, at + count));
  }

  drive(population: number): void {
    this.#words[this.#layout.drivenAt / 4 + population] = 1;
  }

  run(steps: number): Promise<SpikeList> {
    const counts = new Uint32Array(steps);
    let total = 0;
    for (let done = 0; done < steps;) {
      const stride = Math.min(RING_STEPS / 2, steps - done);
      this.#order(stride);
      this.#exports.run_0(this.#step, this.#step + stride | 0);
      for (let i = 0; i < stride; i++) {
        const count = this.#collect(total);
        counts[done++] = count;
        total += count;
        this.#step = this.#step + 1 | 0;
      }
    }
    return Promise.resolve({ counts, neurons: this.#found.slice(0, total) });
  }

  seek(step: number, { counts, neurons }: SpikeList): void {
    const { slices, boundaries, progressAt, tables } = this.#layout;
    this.#step = step | 0;
    for (let thread = 0; thread < boundaries.length - 1; thread++) {
      this.#words[(progressAt + APART * thread) / 4] = step;
    }
    for (const { listsAt, listBytes } of slices) {
      for (let i = 0; i < RING_STEPS; i++) this.#words[(listsAt + i * listBytes) / 4] = 0;
    }
    for (const { firstAt, trayBytes, count } of tables.flatMap(({ trays }) => trays.flatMap((own) => own ?? []))) {
      for (let i = 0; i < count; i++) this.#words[(firstAt + i * trayBytes) / 4] = 0;
    }
    let at = 0;
    counts.forEach((count, i) => {
      for (const neuron of neurons.subarray(at, at + count)) {
        const { population, listsAt, listBytes } = slices.findLast((slice) =>
          slice.population.first + slice.from <= neuron
        )!;
        const list = (listsAt + (step - counts.length + i & RING_STEPS - 1) * listBytes) / 4;
        this.#words[list + ++this.#words[list]] = neuron - population.first;
      }
      at += count;
    });
  }

  readPlastic(projection: number): Promise<Float32Array> {
    const { weightsAt, count } = this.#layout.tables[projection];
    return this.read(weightsAt / 4, count * plasticFloats(this.#plan.projections[projection]));
  }

  writePlastic(projection: number, values: Float32Array): void {
    this.write(this.#layout.tables[projection].weightsAt / 4, values);
  }

  reward(projection: number, reward: number): void {
    this.#exports[`reward_${projection}`](reward);
  }

  [Symbol.dispose](): void {
    this.#order(0);
  }

  #order(steps: number): void {
    const { goalAt } = this.#layout;
    this.#words[goalAt / 4 + 1] = this.#step;
    this.#words[goalAt / 4 + 2] = steps;
    this.#orders = this.#orders + 1 | 0;
    this.#exports.announce(goalAt, this.#orders);
  }

  /** Appends the spikes of the present step to those found, and returns their number. */
  #collect(start: number): number {
    const words = this.#words;
    let at = start;
    for (const { population: { first }, listsAt, listBytes } of this.#layout.slices) {
      const list = (listsAt + (this.#step & RING_STEPS - 1) * listBytes) / 4;
      const count = words[list];
      if (at + count > this.#found.length) {
        const found = this.#found;
        this.#found = new Uint32Array(2 * (at + count));
        this.#found.set(found);
      }
      for (let i = 1; i <= count; i++) this.#found[at++] = first + words[list + i];
    }
    return at - start;
  }
}
