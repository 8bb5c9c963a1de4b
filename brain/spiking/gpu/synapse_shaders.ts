// A workgroup takes one spike at a time, and its invocations share out that spike's synapses.
import { stdpAmplitudes } from "../kernel/population.ts";
import type { Place } from "../kernel/value.ts";
import type { PopulationPlan, ProjectionPlan } from "../network/plan.ts";
import { DELAY_SHIFT, PAGE, type Synapses } from "../network/synapses.ts";
import { type GpuLayout, literal, PRELUDE, WORKGROUP } from "./layout.ts";

/** Some of a projection's sources, whose synapses fit in one binding. */
export interface Shard {
  readonly number: number;
  readonly projection: ProjectionPlan;
  readonly synapses: Synapses;
  readonly rows: readonly [number, number];
  /** Its first synapse within the projection, and how many it has. */
  readonly base: number;
  readonly count: number;
}

/** `table` is the starts and then the words; `columns` is the index by target and then its entries. */
const BINDINGS = `${PRELUDE}
  @group(1) @binding(0) var<storage, read> table: array<u32>;
  @group(1) @binding(1) var<storage, read_write> weights: array<f32>;
  @group(1) @binding(2) var<storage, read> columns: array<u32>;`;

const MAIN = `@compute @workgroup_size(${WORKGROUP})
  fn main(@builtin(workgroup_id) group: vec3u, @builtin(num_workgroups) grid: vec3u, @builtin(local_invocation_index) lane: u32)`;

export function startsPerRow({ projection, synapses }: Pick<Shard, "projection" | "synapses">): number {
  return projection.delays * synapses.blocks.length;
}

function eachSpike(population: PopulationPlan, step: string, { lists }: GpuLayout, body: string): string {
  const { at, depth } = lists.get(population)!;
  return `{
    let list = ${at}u + (${step} & ${depth - 1}u) * ${population.count + 1}u;
    let spikes = atomicLoad(&events[list]);
    for (var spike = group.x; spike < spikes; spike += grid.x) {
      let neuron = atomicLoad(&events[list + 1u + spike]);
      ${body}
    }
  }`;
}

function remembered({ at, depth }: Place, { source }: ProjectionPlan, step: string, neuron: string): string {
  return `state[${at}u + (${step} & ${depth! - 1}u) * ${source.stride}u + ${neuron}]`;
}

function bounded({ weights: { min, max } }: ProjectionPlan, weight: string): string {
  return `clamp(${weight}, ${literal(min)}, ${literal(max)})`;
}

function learn({ projection, count }: Shard, kind: "gain" | "loss", change: string): string {
  const learning = `state[${projection.stdp!.learningAt + Number(kind === "loss")}u]`;
  return projection.description.stdp!.rewarded
    ? `weights[${count}u + at] += ${learning} * ${change};`
    : `weights[at] = ${bounded(projection, `weights[at] + ${learning} * ${change}`)};`;
}

/** To be dispatched with one row of workgroups for each delay. */
export function deliveryShader(shard: Shard, layout: GpuLayout, dt_ms: number): string {
  const { number, projection, synapses: { blocks, scale }, rows, base } = shard;
  const { stdp, shortTerm, span, source, shortest } = projection;
  const { at: sumsAt, unit } = layout.receptors[number];
  const wordsAt = (rows[1] - rows[0]) * startsPerRow(shard) + 1;
  const weight = stdp ? "weights[at]" : `f32(bitcast<i32>(word) >> 16u) * ${literal(scale)}`;
  const depress = stdp
    ? learn(
      shard,
      "loss",
      `${literal(stdpAmplitudes(projection, dt_ms).loss)} * state[${stdp.postAt}u + to - ${span[0]}u]`,
    )
    : "";
  const deliver = `
    if (neuron < ${rows[0]}u || neuron >= ${rows[1]}u) { continue; }
    let worth = ${shortTerm ? remembered(shortTerm.efficacy, projection, "then", "neuron") : "1.0"} * ${
    literal(1 / unit)
  };
    for (var block = 0u; block < ${blocks.length}u; block++) {
      let run = (neuron - ${rows[0]}u) * ${startsPerRow(shard)}u + group.y * ${blocks.length}u + block;
      for (var at = table[run] - ${base}u + lane; at < table[run + 1u] - ${base}u; at += ${WORKGROUP}u) {
        let word = table[${wordsAt}u + at];
        let to = (${Math.floor(span[0] / PAGE)}u + block) * ${PAGE}u + (word & ${PAGE - 1}u);
        atomicAdd(&events[${sumsAt}u + to], bitcast<u32>(i32(round(${weight} * worth))));
        ${depress}
      }
    }`;
  return `${BINDINGS} ${MAIN} {
    let then = atomicLoad(&events[0]) - group.y - ${shortest}u;
    ${eachSpike(source, "then", layout, deliver)}
  }`;
}

export function potentiationShader(shard: Shard, layout: GpuLayout, dt_ms: number): string {
  const { projection } = shard;
  const { stdp, span, targets, shortest } = projection;
  const entriesAt = span[1] - span[0] + 1;
  const then = `(now - (origin >> ${DELAY_SHIFT}u) - ${shortest}u)`;
  const trace = remembered(stdp!.history, projection, then, `(origin & ${2 ** DELAY_SHIFT - 1}u)`);
  const potentiate = ({ first }: PopulationPlan): string => `
    let column = neuron + ${first - span[0]}u;
    for (var entry = columns[column] + lane; entry < columns[column + 1u]; entry += ${WORKGROUP}u) {
      let at = columns[${entriesAt}u + 2u * entry];
      let origin = columns[${entriesAt + 1}u + 2u * entry];
      ${learn(shard, "gain", `${literal(stdpAmplitudes(projection, dt_ms).gain)} * ${trace}`)}
    }`;
  return `${BINDINGS} ${MAIN} {
    let now = atomicLoad(&events[0]);
    ${targets.map((target) => eachSpike(target, "now", layout, potentiate(target))).join("\n")}
  }`;
}

/** The reward is the word after the state. */
export function rewardShader({ projection, count }: Shard, rewardAt: number): string {
  return `${BINDINGS} ${MAIN} {
    for (var at = group.x * ${WORKGROUP}u + lane; at < ${count}u; at += grid.x * ${WORKGROUP}u) {
      weights[at] = ${bounded(projection, `weights[at] + state[${rewardAt}u] * weights[${count}u + at]`)};
      weights[${count}u + at] = 0.0;
    }
  }`;
}
