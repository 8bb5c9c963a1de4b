import { sampler } from "./distribution.ts";
import type { Plan, ProjectionPlan } from "./plan.ts";

/** A synapse keeps the low 16 bits of its target's index, so no block of targets may cross a multiple of this. */
export const PAGE = 65_536;
export const DELAY_SHIFT = 26;

/** Some of a projection's targets, all in one page and one thread's. */
export interface Block {
  /** Network-wide indices. */
  readonly first: number;
  readonly end: number;
  /** Among one source's runs, this block's for a delay is number `at + delay * stride`. */
  readonly at: number;
  readonly stride: number;
}

/**
 * A projection's synapses, in runs that share a source, a delay and a block. Within a source they lie thread by thread,
 * so that no thread fetches lines of another's; and then by delay, so that a step reads on where the last one stopped.
 */
export interface Synapses {
  readonly blocks: readonly Block[];
  /** Where each run begins; and last, the number of synapses. */
  readonly starts: Uint32Array;
  /** The target in the low half; and in the high half a signed weight, in units of `scale`. */
  readonly words: Uint32Array;
  readonly scale: number;
  /** Plastic synapses have these instead of a weight in their word. */
  readonly weights?: Float32Array;
}

/** `boundaries` are where threads' neurons begin. */
export function blocksOf({ span: [first, end], delays }: ProjectionPlan, boundaries: readonly number[] = []): Block[] {
  const cut = (from: number, to: number, at: readonly number[]): [number, number][] => {
    const cuts = [from, ...at.filter((each) => each > from && each < to), to];
    return cuts.slice(1).map((each, i) => [cuts[i], each]);
  };
  const pages = Array.from({ length: Math.ceil(end / PAGE) }, (_, i) => i * PAGE);
  const blocks: Block[] = [];
  for (const share of cut(first, end, boundaries)) {
    const own = cut(...share, pages);
    const at = blocks.length * delays;
    blocks.push(...own.map(([first, end], i) => ({ first, end, at: at + i, stride: own.length })));
  }
  return blocks;
}

export function startsLength({ source, delays }: ProjectionPlan, blocks: readonly Block[]): number {
  return source.count * delays * blocks.length + 1;
}

/** What a stored weight of 1 stands for. A weight that all synapses share is exact. */
export function scaleOf({ weights: { min, max } }: ProjectionPlan): number {
  return Math.fround(Math.max(-min, max) / (min === max ? 2 ** 14 : 2 ** 15 - 1)) || 1;
}

/** Calls `visit` for each source with its targets, as network-wide indices, and the place of each among the edges. */
function eachRow(
  plan: Plan,
  projection: ProjectionPlan,
  visit: (targets: Uint32Array, edges: Uint32Array, count: number) => void,
): void {
  const { name, source, connectivity, description: { autapses } } = projection;
  const indices = Uint32Array.from(
    projection.targets.flatMap(({ first, count }) => Array.from({ length: count }, (_, i) => first + i)),
  );
  const next = connectivity.rows(plan.random.fork(`projection ${name} targets`));
  const targets = new Uint32Array(connectivity.widest);
  const edges = new Uint32Array(connectivity.widest);
  for (let row = 0, edge = 0; row < source.count; row++) {
    const drawn = next(row, targets);
    const forbidden = autapses ? -1 : source.first + row;
    let count = 0;
    for (let i = 0; i < drawn; i++, edge++) {
      edges[count] = edge;
      targets[count] = indices[targets[i]];
      if (targets[count] !== forbidden) count++;
    }
    visit(targets, edges, count);
  }
}

export function countSynapses(plan: Plan, projection: ProjectionPlan): number {
  if (projection.connectivity.exact && projection.description.autapses) return projection.connectivity.expected;
  let total = 0;
  eachRow(plan, projection, (_targets, _edges, count) => total += count);
  return total;
}

/** Draws a projection's synapses into arrays of the right lengths. */
export function drawSynapses(
  plan: Plan,
  projection: ProjectionPlan,
  { blocks, starts, words, scale, weights }: Synapses,
): void {
  const { name, description: { weight = 0, delay_ms = plan.dt_ms }, connectivity: { edges: listed, widest } } =
    projection;
  const drawWeight = sampler(weight, plan.random.fork(`projection ${name} weights`), projection.weights);
  const delayRandom = plan.random.fork(`projection ${name} delays`);
  const toDelay = (time_ms: number): number => Math.round(time_ms / plan.dt_ms) - projection.shortest;
  const usual = (typeof delay_ms === "number" ? [delay_ms, delay_ms] : delay_ms.uniform).map(toDelay);
  const least = Math.min(...usual);
  const choices = Math.abs(usual[1] - usual[0]) + 1;
  const keys = new Uint32Array(widest);
  const places = new Uint32Array(projection.delays * blocks.length);
  const perUnit = 1 / scale;
  let segment = 0;
  let total = 0;

  // A counting sort within each row, into its runs.
  eachRow(plan, projection, (targets, edges, count) => {
    places.fill(0);
    for (let i = 0, block = 0; i < count; i++) {
      while (targets[i] >= blocks[block].end) block++;
      const own_ms = listed?.[edges[i]][3];
      const delay = own_ms !== undefined ? toDelay(own_ms) : choices > 1 ? least + delayRandom.index(choices) : least;
      const key = blocks[block].at + delay * blocks[block].stride;
      keys[i] = key;
      places[key]++;
    }
    for (let key = 0; key < places.length; key++) {
      const size = places[key];
      places[key] = total;
      starts[segment++] = total;
      total += size;
    }
    for (let i = 0; i < count; i++) {
      const at = places[keys[i]]++;
      const drawn = listed?.[edges[i]][2] ?? drawWeight(0, 0);
      words[at] = targets[i] & PAGE - 1 | (weights ? 0 : Math.floor(drawn * perUnit + 0.5) << 16);
      if (weights) weights[at] = drawn;
    }
  });
  starts[segment] = total;
}

/**
 * Visits the synapses of some sources by source, delay and target, an order that is the same on every back end. `at` is
 * where one is stored, and `delay` counts from the projection's shortest.
 */
export function eachSynapse(
  { delays }: ProjectionPlan,
  { blocks, starts, words }: Synapses,
  [firstRow, endRow]: readonly [number, number],
  visit: (at: number, source: number, target: number, delay: number) => void,
): void {
  for (let source = firstRow; source < endRow; source++) {
    for (let delay = 0; delay < delays; delay++) {
      for (const { first, at: offset, stride } of blocks) {
        const run = source * delays * blocks.length + offset + delay * stride;
        const page = first - first % PAGE;
        for (let at = starts[run]; at < starts[run + 1]; at++) visit(at, source, page + (words[at] & PAGE - 1), delay);
      }
    }
  }
}

/** Moves one or more values for each synapse from the order in which they are stored to that of `eachSynapse`, or back. */
export function reordered(
  projection: ProjectionPlan,
  synapses: Synapses,
  values: Float32Array,
  to: "common" | "stored",
): Float32Array {
  const { length } = synapses.words;
  const moved = new Float32Array(values.length);
  for (let part = 0; part < values.length; part += length) {
    let next = part;
    const move = to === "common"
      ? (at: number) => moved[next++] = values[part + at]
      : (at: number) => moved[part + at] = values[next++];
    eachSynapse(projection, synapses, [0, projection.source.count], move);
  }
  return moved;
}

/**
 * Indexes some sources' synapses by target, which a target's spike needs for STDP. `columns` says where each target of
 * the span begins in `entries`. An entry is two words: the synapse's place among those sources', and its source and delay.
 */
export function indexByTarget(
  projection: ProjectionPlan,
  synapses: Synapses,
  rows: readonly [number, number],
  columns: Uint32Array,
  entries: Uint32Array,
): void {
  const [first] = projection.span;
  const base = synapses.starts[rows[0] * projection.delays * synapses.blocks.length];
  eachSynapse(projection, synapses, rows, (_at, _source, target) => columns[target - first + 1]++);
  for (let i = 1; i < columns.length; i++) columns[i] += columns[i - 1];
  const next = columns.slice();
  eachSynapse(projection, synapses, rows, (at, source, target, delay) => {
    const entry = 2 * next[target - first]++;
    entries[entry] = at - base;
    entries[entry + 1] = source | delay << DELAY_SHIFT;
  });
}
