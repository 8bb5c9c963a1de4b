// Beside the state, the GPU has one buffer of atomic words: the step, the step at which the submission began, the
// sums of arriving weights, the lists of recent spikes, and one bit for each neuron in each step of the submission.
import type { Plan, PopulationPlan, ProjectionPlan } from "../network/plan.ts";
import { eachSynapse, type Synapses } from "../network/synapses.ts";

export const WORKGROUP = 64;
/** The most steps in one submission. */
export const RECORD_STEPS = 256;

export const PRELUDE = `
  @group(0) @binding(0) var<storage, read_write> state: array<f32>;
  @group(0) @binding(1) var<storage, read_write> events: array<atomic<u32>>;`;

export interface GpuLayout {
  /** For each receptor of each population that synapses reach. A sum of 1 stands for `unit`. */
  readonly sums: readonly { population: PopulationPlan; stateAt: number; at: number; unit: number }[];
  /** For each projection: where the sum of the neuron with the network-wide index 0 is, and its unit. */
  readonly receptors: readonly { at: number; unit: number }[];
  /** For each of `depth` steps: a count, and room for every neuron. */
  readonly lists: ReadonlyMap<PopulationPlan, { at: number; depth: number }>;
  readonly recordAt: number;
  readonly rowWords: number;
  readonly words: number;
}

export function literal(number: number): string {
  return `(${Math.fround(number).toExponential(8)}f)`;
}

/** Without `synapses`, only the sizes are right. */
export function layOutEvents(plan: Plan, synapses?: readonly Synapses[]): GpuLayout {
  let words = 2;
  const reserve = (count: number): number => {
    const at = words;
    words += count;
    return at;
  };
  const sumsAt = new Map(
    [...new Set(plan.projections.map(({ receptorAt }) => receptorAt))].map((at) => [at, reserve(plan.neurons)]),
  );
  const receptors: { at: number; unit: number }[] = [];
  const sums = sharingSums(plan.projections).flatMap((projections) => {
    const [{ receptorAt }] = projections;
    const at = sumsAt.get(receptorAt)!;
    const unit = synapses ? unitOf(plan, projections, synapses) : 1;
    for (const projection of projections) receptors[plan.projections.indexOf(projection)] = { at, unit };
    return [...new Set(projections.flatMap(({ targets }) => targets))]
      .map((population) => ({ population, stateAt: receptorAt + population.first, at: at + population.first, unit }));
  });
  const lists = new Map(plan.populations.map((population) => {
    const longest = plan.projections.filter(({ source }) => source === population)
      .reduce((most, { shortest, delays }) => Math.max(most, shortest + delays - 1), 1);
    const depth = 2 ** Math.ceil(Math.log2(longest + 1));
    return [population, { at: reserve(depth * (population.count + 1)), depth }];
  }));
  const rowWords = Math.ceil(plan.neurons / 32);
  const recordAt = reserve(RECORD_STEPS * rowWords);
  return {
    sums,
    receptors,
    lists,
    recordAt,
    rowWords,
    words,
  };
}

/** Groups the projections that add into the same sums. Others may be in quite different units, such as µS and mV. */
function sharingSums(projections: readonly ProjectionPlan[]): ProjectionPlan[][] {
  let groups: ProjectionPlan[][] = [];
  for (const projection of projections) {
    const meets = (group: ProjectionPlan[]): boolean =>
      group.some(({ receptor, targets }) =>
        receptor === projection.receptor && targets.some((each) => projection.targets.includes(each))
      );
    groups = [...groups.filter((group) => !meets(group)), [...groups.filter(meets).flat(), projection]];
  }
  return groups;
}

/**
 * WGSL's atomics are integers, so weights are summed in fixed point, which also makes the order immaterial. The unit is
 * the finest power of two in which the sum cannot overflow, even if all of one neuron's synapses deliver at once.
 */
function unitOf(plan: Plan, projections: readonly ProjectionPlan[], all: readonly Synapses[]): number {
  const worst = new Float64Array(plan.neurons);
  for (const projection of projections) {
    const { weights: { min, max }, description: { short_term }, source } = projection;
    const augmented = short_term
      ? 1 + short_term.augmentation / -Math.expm1(-plan.dt_ms / short_term.augmentation_ms)
      : 1;
    const most = Math.max(-min, max) * augmented;
    eachSynapse(
      projection,
      all[plan.projections.indexOf(projection)],
      [0, source.count],
      (_at, _source, target) => worst[target] += most,
    );
  }
  return 2 ** (Math.ceil(Math.log2(worst.reduce((a, b) => Math.max(a, b), 1e-20))) - 30);
}
