// Where things lie in the WebAssembly memory, in bytes. The state comes first, so its addresses are the plan's.
import { plasticFloats } from "../backend.ts";
import { populationKernel } from "../kernel/population.ts";
import { operationsIn } from "../kernel/value.ts";
import { aligned, ALIGNMENT, type Plan, type PopulationPlan, type ProjectionPlan } from "../network/plan.ts";
import { type Block, blocksOf, startsLength } from "../network/synapses.ts";

/** Steps whose spikes are kept: the longest delay, and as many again to be collected at once. */
export const RING_STEPS = 128;
/** Runs of synapses that are fetched together before they are delivered. */
export const BATCH = 128;
export const BATCH_ITEM_BYTES = 16;
/** Threads' words lie this far apart, so that they share no cache line, nor a pair that is fetched together. */
export const APART = 128;
const CONSTANTS_BYTES = 1 << 20;
/** A smaller table stays in the caches, and a longer run is worth its misses. */
const SORTED = { least_synapses: 1 << 24, longest_run: 64 };
/** The trays of a table hold at most this share of it, and no more than sources that fire at this rate need. */
const TRAYS = { share: 0.5, rate_hz: 25 };

/** The part of one population that one thread steps. */
export interface Slice {
  readonly population: PopulationPlan;
  readonly thread: number;
  /** The index of the slice's first neuron within the population. */
  readonly from: number;
  readonly to: number;
  /** For each step of the ring: a count, and that many indices within the population. */
  readonly listsAt: number;
  readonly listBytes: number;
}

/** One thread's trays for one projection, in which the synapses of spikes in flight are sorted by their arrival. */
export interface Trays {
  /** The number of the newest tray. */
  readonly turnAt: number;
  readonly firstAt: number;
  readonly trayBytes: number;
  readonly count: number;
  /** How many runs a tray has. `capacity` is the most synapses that it takes. */
  readonly runs: number;
  readonly capacity: number;
  /** Within a tray, whose first word says whether it is filled. */
  readonly beginsAt: number;
  readonly endsAt: number;
  readonly synapsesAt: number;
  /** Copied at a time. It covers most runs, since a loop whose turns vary is mispredicted. */
  readonly copyBytes: number;
}

export interface TableLayout {
  readonly count: number;
  readonly blocks: readonly Block[];
  readonly startsAt: number;
  readonly wordsAt: number;
  /** These are empty for a fixed projection. Saved-up changes follow the weights. */
  readonly weightsAt: number;
  readonly columnsAt: number;
  readonly entriesAt: number;
  /** The trays of each thread. */
  readonly trays: readonly (Trays | undefined)[];
}

export interface Layout {
  /** The network-wide index at which each thread's neurons begin, and last their end. */
  readonly boundaries: readonly number[];
  /** The slices, in order of index. */
  readonly slices: readonly Slice[];
  readonly tables: readonly TableLayout[];
  /** The order to the threads; how many are asleep; and each one's next step. */
  readonly goalAt: number;
  readonly sleepersAt: number;
  readonly progressAt: number;
  /** A word for each population. */
  readonly drivenAt: number;
  readonly batchesAt: number;
  readonly constantsAt: number;
  readonly bytes: number;
}

/** Roughly what an operation on one neuron and the delivery to one synapse take, and how often neurons usually fire. */
const USUAL = { operation_ns: 0.04, delivery_ns: 1, rate_hz: 10 };

/** For each population: about how long a step takes for one of its neurons, with the deliveries to it. */
export function costs_ns(plan: Plan): number[] {
  const perSynapse_ns = USUAL.delivery_ns * USUAL.rate_hz * plan.dt_ms / 1000;
  return plan.populations.map((population) =>
    plan.projections.filter(({ targets }) => targets.includes(population)).reduce(
      (sum, { connectivity, span }) => sum + perSynapse_ns * connectivity.expected / (span[1] - span[0]),
      USUAL.operation_ns * operationsIn(populationKernel(plan, population, { driven: false })),
    )
  );
}

/** Shares the neurons out so that each thread has about as much to update and to deliver. */
export function shareOut(plan: Plan, threads: number): number[] {
  const { populations, neurons } = plan;
  const costs = costs_ns(plan);
  const total = populations.reduce((sum, { stride }, i) => sum + stride * costs[i], 0);
  const boundaries = [0];
  let sum = 0;
  populations.forEach(({ first, stride }, i) => {
    for (let at = first; at < first + stride; at += ALIGNMENT, sum += ALIGNMENT * costs[i]) {
      if (boundaries.length < threads && sum >= total * boundaries.length / threads - 1e-6) boundaries.push(at);
    }
  });
  return [...boundaries, neurons];
}

/** The blocks of a projection's targets that are one thread's. */
export function ownBlocks(blocks: readonly Block[], boundaries: readonly number[], thread: number): Block[] {
  return blocks.filter(({ first }) => first >= boundaries[thread] && first < boundaries[thread + 1]);
}

function layOutTrays(
  { dt_ms }: Plan,
  { stdp, shortTerm, delays, source, span }: ProjectionPlan,
  count: number,
  blocks: readonly Block[],
  reserve: (size: number) => number,
): Trays | undefined {
  if (stdp || shortTerm || blocks.length === 0 || count < SORTED.least_synapses) return undefined;
  const own = count * (blocks.at(-1)!.end - blocks[0].first) / (span[1] - span[0]);
  const runs = delays * blocks.length;
  const usual = own / source.count / runs;
  if (delays === 1 || usual > SORTED.longest_run) return undefined;
  const capacity = Math.ceil(own * Math.min(TRAYS.share / delays, TRAYS.rate_hz * dt_ms / 1000));
  const copyBytes = 16 * Math.min(8, Math.ceil((usual + 2 * Math.sqrt(usual)) / 4));
  const [beginsAt, endsAt, synapsesAt] = [0, 1, 2].map((lists) => APART + lists * 4 * aligned(runs + 1));
  const trayBytes = synapsesAt + 4 * aligned(capacity) + runs * copyBytes + 2 * APART;
  return {
    turnAt: reserve(4),
    firstAt: reserve(delays * trayBytes),
    trayBytes,
    count: delays,
    runs,
    capacity,
    beginsAt,
    endsAt,
    synapsesAt,
    copyBytes,
  };
}

/** Trays only save time, so they are left out if they would take it past `mostBytes`. */
export function layOut(
  plan: Plan,
  boundaries: readonly number[],
  counts: readonly number[],
  mostBytes: number,
): Layout {
  let bytes = 4 * aligned(plan.words);
  const reserve = (size: number): number => {
    const at = Math.ceil(bytes / APART) * APART;
    bytes = at + size;
    return at;
  };
  const threads = boundaries.length - 1;
  const slices = plan.populations.flatMap((population) =>
    boundaries.slice(1).flatMap((end, thread): Slice[] => {
      const from = Math.max(0, boundaries[thread] - population.first);
      const to = Math.min(population.count, end - population.first);
      const listBytes = 4 * aligned(to - from + 1);
      return from < to ? [{ population, thread, from, to, listBytes, listsAt: reserve(RING_STEPS * listBytes) }] : [];
    })
  );
  const control = {
    goalAt: reserve(12),
    sleepersAt: reserve(4),
    progressAt: reserve(APART * threads),
    drivenAt: reserve(4 * plan.populations.length),
    constantsAt: reserve(CONSTANTS_BYTES),
    batchesAt: reserve(threads * (BATCH + 1) * BATCH_ITEM_BYTES * 2),
  };
  // Runs are read a vector, and touched a few lines, past their ends.
  const tables = plan.projections.map((projection, i): TableLayout => {
    const count = counts[i];
    const blocks = blocksOf(projection, boundaries);
    const plastic = Number(Boolean(projection.stdp));
    return {
      count,
      blocks,
      startsAt: reserve(4 * startsLength(projection, blocks)),
      wordsAt: reserve(4 * count + 4 * APART),
      weightsAt: reserve(4 * count * plasticFloats(projection) + 4 * APART),
      columnsAt: reserve(4 * plastic * (projection.span[1] - projection.span[0] + 1)),
      entriesAt: reserve(8 * plastic * count),
      trays: [],
    };
  });
  const plain = { boundaries, slices, tables, ...control, bytes };
  const sorted = tables.map((table, i) => ({
    ...table,
    trays: Array.from(
      { length: threads },
      (_, thread) =>
        layOutTrays(plan, plan.projections[i], table.count, ownBlocks(table.blocks, boundaries, thread), reserve),
    ),
  }));
  return bytes <= mostBytes ? { ...plain, tables: sorted, bytes } : plain;
}
