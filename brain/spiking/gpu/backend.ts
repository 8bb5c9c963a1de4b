import { InputError } from "../../../core/errors.ts";
import { type Adapter, Device, type Range } from "../../gpu/device.ts";
import {
  type Backend,
  concatenated,
  expectedBytes,
  joined,
  plasticFloats,
  refuseIfLarger,
  spareBytes,
  type SpikeList,
} from "../backend.ts";
import { noiseSeeds, populationKernel } from "../kernel/population.ts";
import { drawFirstState } from "../network/first_state.ts";
import type { Plan, ProjectionPlan } from "../network/plan.ts";
import {
  blocksOf,
  countSynapses,
  drawSynapses,
  indexByTarget,
  scaleOf,
  startsLength,
  type Synapses,
} from "../network/synapses.ts";
import { type GpuLayout, layOutEvents, RECORD_STEPS, WORKGROUP } from "./layout.ts";
import { deliveryShader, potentiationShader, rewardShader, type Shard, startsPerRow } from "./synapse_shaders.ts";
import { tickShader, updateShader } from "./update_shader.ts";

type Dispatch = (pass: GPUComputePassEncoder) => void;

/** WebGPU's least limit on workgroups along one axis. */
const MAX_WORKGROUPS = 65_535;
/** Workgroups stride over however many spikes there are. One for so many neurons suits usual rates. */
const NEURONS_PER_GROUP = 128;

/** `shardBytes` lowers the size past which a projection is split, which is otherwise the GPU's limit. */
export async function openGpu(plan: Plan, adapter: Adapter, shardBytes = Infinity): Promise<Backend> {
  const device = await Device.open(adapter);
  try {
    const neuronBytes = 4 * Math.max(plan.words + 1, layOutEvents(plan).words);
    refuseIfLarger(plan, neuronBytes, device.bindingBytes, "the GPU's limit for the neurons' own state");
    refuseIfLarger(plan, expectedBytes(plan), spareBytes(), "this machine's free memory");
    return await device.checked(() =>
      new GpuBackend(plan, device, adapter.name, Math.min(shardBytes, device.bindingBytes))
    );
  } catch (error) {
    device[Symbol.dispose]();
    throw error;
  }
}

function drawn(plan: Plan, projection: ProjectionPlan): Synapses {
  const count = countSynapses(plan, projection);
  const blocks = blocksOf(projection);
  const synapses = {
    blocks,
    scale: scaleOf(projection),
    starts: new Uint32Array(startsLength(projection, blocks)),
    words: new Uint32Array(count),
    weights: projection.stdp && new Float32Array(count),
  };
  drawSynapses(plan, projection, synapses);
  return synapses;
}

/** Splits a projection by its sources, so that none of a part's buffers passes the limit. */
function shardsOf(number: number, projection: ProjectionPlan, synapses: Synapses, limitBytes: number): Shard[] {
  const perRow = startsPerRow({ projection, synapses });
  const start = (row: number): number => synapses.starts[row * perRow];
  const fits = (from: number, to: number): boolean => {
    const count = start(to) - start(from);
    const byTarget = projection.stdp ? projection.span[1] - projection.span[0] + 2 * count : 0;
    return 4 * (Math.max((to - from) * perRow + count, byTarget) + 1) <= limitBytes;
  };
  const shards: Shard[] = [];
  for (let from = 0, to = 0; from < projection.source.count; from = to) {
    while (to < projection.source.count && fits(from, to + 1)) to++;
    if (to === from) {
      throw new InputError(`one neuron's synapses in ${projection.name} pass the GPU's limit of ${limitBytes} bytes`);
    }
    shards.push({ number, projection, synapses, rows: [from, to], base: start(from), count: start(to) - start(from) });
  }
  return shards;
}

class GpuBackend implements Backend {
  readonly description: string;
  readonly synapses: readonly Synapses[];
  readonly #plan: Plan;
  readonly #device: Device;
  readonly #layout: GpuLayout;
  readonly #state: GPUBuffer;
  readonly #events: GPUBuffer;
  readonly #shards: (Shard & { weights: GPUBuffer; reward?: Dispatch })[] = [];
  /** One step: deliver, update, potentiate, count. */
  readonly #schedule: Dispatch[];
  #step = 0;

  constructor(plan: Plan, device: Device, name: string, shardBytes: number) {
    this.description = `the GPU ${name}`;
    this.#plan = plan;
    this.#device = device;
    this.synapses = plan.projections.map((projection) => drawn(plan, projection));
    const layout = layOutEvents(plan, this.synapses);
    this.#layout = layout;
    const state = new Float32Array(plan.words + 1);
    drawFirstState(plan, state);
    this.#state = device.buffer(state.length);
    device.write(this.#state, 0, state);
    this.#events = device.buffer(layout.words);
    const common = device.bind(0, this.#state, this.#events);
    const groupsFor = (neurons: number): number => Math.min(MAX_WORKGROUPS, Math.ceil(neurons / NEURONS_PER_GROUP));

    const deliveries: Dispatch[] = [];
    const potentiations: Dispatch[] = [];
    for (
      const shard of plan.projections.flatMap((projection, i) => shardsOf(i, projection, this.synapses[i], shardBytes))
    ) {
      const { projection: { delays, source, span, stdp, description } } = shard;
      const buffers = this.#upload(shard);
      const groups = [common, device.bind(1, ...buffers)];
      deliveries.push(
        device.program(deliveryShader(shard, layout, plan.dt_ms), groups, groupsFor(source.count), delays),
      );
      if (stdp) {
        potentiations.push(
          device.program(potentiationShader(shard, layout, plan.dt_ms), groups, groupsFor(span[1] - span[0])),
        );
      }
      const reward = description.stdp?.rewarded
        ? device.program(rewardShader(shard, plan.words), groups, groupsFor(shard.count + 1))
        : undefined;
      this.#shards.push({ ...shard, weights: buffers[1], reward });
    }
    const updates = plan.populations.map((population) => {
      const code = updateShader(
        populationKernel(plan, population, { driven: true }),
        population,
        layout,
        noiseSeeds(plan),
      );
      const groups = Math.ceil(population.count / WORKGROUP);
      return device.program(code, [common], Math.min(groups, MAX_WORKGROUPS), Math.ceil(groups / MAX_WORKGROUPS));
    });
    this.#schedule = [...deliveries, ...updates, ...potentiations, device.program(tickShader(layout), [common], 1)];
  }

  get bytes(): number {
    return this.#device.bytes;
  }

  write(at: number, values: Float32Array): void {
    this.#device.write(this.#state, at, values);
  }

  read(at: number, count: number): Promise<Float32Array> {
    return this.#floats([[this.#state, at, count]]);
  }

  /** Here every population reads its inputs always. */
  drive(): void {}

  async run(steps: number): Promise<SpikeList> {
    const parts: Promise<SpikeList>[] = [];
    for (let left = steps; left > 0; left -= RECORD_STEPS) parts.push(this.#submit(Math.min(left, RECORD_STEPS)));
    return joined(await Promise.all(parts));
  }

  seek(step: number, { counts, neurons }: SpikeList): void {
    this.#step = step;
    for (const [{ first, count }, { at, depth }] of this.#layout.lists) {
      const lists = new Uint32Array(depth * (count + 1));
      let next = 0;
      counts.forEach((spikes, i) => {
        const list = (step - counts.length + i & depth - 1) * (count + 1);
        for (const neuron of neurons.subarray(next, next + spikes)) {
          if (counts.length - i < depth && neuron >= first && neuron < first + count) {
            lists[list + ++lists[list]] = neuron - first;
          }
        }
        next += spikes;
      });
      this.#device.write(this.#events, at, lists);
    }
  }

  readPlastic(projection: number): Promise<Float32Array> {
    return this.#floats(this.#plasticRanges(projection));
  }

  writePlastic(projection: number, values: Float32Array): void {
    let next = 0;
    for (const [buffer, at, count] of this.#plasticRanges(projection)) {
      this.#device.write(buffer, at, values.subarray(next, next + count));
      next += count;
    }
  }

  reward(projection: number, reward: number): void {
    this.write(this.#plan.words, Float32Array.of(reward));
    this.#device.submit((encoder) => {
      const pass = encoder.beginComputePass();
      for (const shard of this.#shards) if (shard.number === projection) shard.reward?.(pass);
      pass.end();
    });
  }

  [Symbol.dispose](): void {
    this.#device[Symbol.dispose]();
  }

  #upload(shard: Shard): [table: GPUBuffer, weights: GPUBuffer, columns: GPUBuffer] {
    const { projection, synapses, rows, base, count } = shard;
    const device = this.#device;
    const starts = synapses.starts.subarray(rows[0] * startsPerRow(shard), rows[1] * startsPerRow(shard) + 1);
    const table = device.buffer(starts.length + count);
    device.write(table, 0, starts);
    device.write(table, starts.length, synapses.words.subarray(base, base + count));
    const weights = device.buffer(count * plasticFloats(projection));
    if (!synapses.weights) return [table, weights, device.buffer(0)];
    device.write(weights, 0, synapses.weights.subarray(base, base + count));
    const width = projection.span[1] - projection.span[0] + 1;
    const index = new Uint32Array(width + 2 * count);
    indexByTarget(projection, synapses, rows, index.subarray(0, width), index.subarray(width));
    const columns = device.buffer(index.length);
    device.write(columns, 0, index);
    return [table, weights, columns];
  }

  async #submit(steps: number): Promise<SpikeList> {
    const { recordAt, rowWords } = this.#layout;
    this.#device.write(this.#events, 0, Uint32Array.of(this.#step, this.#step));
    this.#step += steps;
    const record = await this.#device.submit((encoder) => {
      encoder.clearBuffer(this.#events, 4 * recordAt, 4 * steps * rowWords);
      const pass = encoder.beginComputePass();
      for (let step = 0; step < steps; step++) for (const dispatch of this.#schedule) dispatch(pass);
      pass.end();
    }, [[this.#events, recordAt, steps * rowWords]]);
    const counts = new Uint32Array(steps);
    const neurons: number[] = [];
    for (let at = 0; at < record.length; at++) {
      for (let bits = record[at] | 0; bits !== 0; bits &= bits - 1) {
        neurons.push(32 * (at % rowWords) + 31 - Math.clz32(bits & -bits));
        counts[Math.floor(at / rowWords)]++;
      }
    }
    return { counts, neurons: Uint32Array.from(neurons) };
  }

  #plasticRanges(projection: number): Range[] {
    const shards = this.#shards.filter(({ number }) => number === projection);
    return Array.from(
      { length: plasticFloats(this.#plan.projections[projection]) },
      (_, part) => shards.map(({ weights, count }): Range => [weights, part * count, count]),
    ).flat();
  }

  /** One read for each range, since together they could pass the limit on a buffer. */
  async #floats(ranges: readonly Range[]): Promise<Float32Array> {
    const parts = await Promise.all(ranges.map((range) => this.#device.submit(() => {}, [range])));
    return new Float32Array(concatenated(parts).buffer);
  }
}
