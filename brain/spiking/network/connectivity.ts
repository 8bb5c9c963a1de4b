import type { Random } from "../../../core/random.ts";
import type { Projection } from "./description.ts";

/** Columns and rows. */
export type Shape = readonly [number, number];

/** A projection's pattern of connections, apart from weights and delays. */
export interface Connectivity {
  /** How many synapses there will be, or about as many. */
  readonly expected: number;
  readonly exact: boolean;
  /** The most that one source can have. */
  readonly widest: number;
  /** Returns a function that writes the targets of each source in turn, ascending, and returns how many there are. */
  rows(random: Random): (source: number, targets: Uint32Array) => number;
  /** For an edge list: the edges in the order in which `rows` gives them. */
  readonly edges?: readonly (readonly [number, number, number?, number?])[];
}

/** Beyond this many sigmas, a topographic connection is less likely than one in a million. */
const REACH = 5.3;
const SAMPLES_PER_SIGMA = 10_000;

export function connectivity(connect: Projection["connect"], from: Shape, to: Shape): Connectivity {
  const sources = from[0] * from[1];
  const sinks = to[0] * to[1];
  if (connect === "one-to-one") {
    return {
      expected: sources,
      exact: true,
      widest: 1,
      rows: () => (source, targets) => {
        targets[0] = source;
        return 1;
      },
    };
  }
  if (connect === "all-to-all") return { ...byChance(1, sources, sinks), exact: true };
  if ("probability" in connect) return byChance(connect.probability, sources, sinks);
  if ("fan_out" in connect) return fanOut(connect.fan_out, sources, sinks);
  if ("topographic" in connect) return topographic(connect.topographic, from, to);
  const edges = (connect.edges as [number, number][]).toSorted((a, b) => a[0] - b[0] || a[1] - b[1]);
  const rows = () => {
    let next = 0;
    return (source: number, targets: Uint32Array): number => {
      let count = 0;
      while (edges[next]?.[0] === source) targets[count++] = edges[next++][1];
      return count;
    };
  };
  return { expected: edges.length, exact: true, widest: edges.length, rows, edges };
}

function byChance(probability: number, sources: number, sinks: number): Connectivity {
  const perLog = 1 / Math.log1p(-probability);
  const rows = (random: Random) => (_source: number, targets: Uint32Array): number => {
    // The gaps between targets are geometric, so the cost is that of the synapses and not of the pairs.
    const gap = (): number => probability === 1 ? 0 : Math.floor(Math.log(1 - random.uniform()) * perLog);
    let count = 0;
    for (let target = probability > 0 ? gap() : sinks; target < sinks; target += 1 + gap()) targets[count++] = target;
    return count;
  };
  return { expected: probability * sources * sinks, exact: false, widest: sinks, rows };
}

function fanOut(count: number, sources: number, sinks: number): Connectivity {
  const rows = (random: Random) => {
    // Two levels of bits give the targets in order, at a cost that hardly grows with the population.
    const chosen = new Int32Array(Math.ceil(sinks / 32));
    const occupied = new Int32Array(Math.ceil(chosen.length / 32));
    return (_source: number, targets: Uint32Array): number => {
      // Floyd's sampling without replacement (Bentley and Floyd 1987).
      for (let last = sinks - count; last < sinks; last++) {
        const drawn = random.index(last + 1);
        const target = chosen[drawn >> 5] & 1 << drawn ? last : drawn;
        chosen[target >> 5] |= 1 << target;
        occupied[target >> 10] |= 1 << (target >> 5);
      }
      let at = 0;
      for (let group = 0; group < occupied.length; group++) {
        for (let words = occupied[group]; words !== 0; words &= words - 1) {
          const word = 32 * group + 31 - Math.clz32(words & -words);
          for (let bits = chosen[word]; bits !== 0; bits &= bits - 1) {
            targets[at++] = 32 * word + 31 - Math.clz32(bits & -bits);
          }
          chosen[word] = 0;
        }
        occupied[group] = 0;
      }
      return count;
    };
  };
  return { expected: count * sources, exact: true, widest: count, rows };
}

/** Both populations are spread over a unit square, and the chance of a connection is a Gaussian of the distance. */
function topographic(
  { sigma, peak, wrap }: { sigma: number; peak: number; wrap: boolean },
  from: Shape,
  to: Shape,
): Connectivity {
  /** The targets along one axis that are within reach of a source, ascending, each with its factor. */
  const near = (axis: 0 | 1, source: number, cells = to[axis]): [number, number][] => {
    const centre = (source + 0.5) / from[axis];
    const span = Math.min(cells, Math.ceil(REACH * sigma * cells) + 1);
    const found = new Map<number, number>();
    for (let cell = Math.floor(centre * cells) - span; cell <= centre * cells + span; cell++) {
      const target = wrap ? (cell + 2 * cells) % cells : cell;
      const apart = Math.abs((target + 0.5) / cells - centre);
      const distance = cells === 1 ? 0 : wrap ? Math.min(apart, 1 - apart) : apart;
      if (target >= 0 && target < cells) found.set(target, Math.exp(-((distance / sigma) ** 2) / 2));
    }
    return [...found].sort(([a], [b]) => a - b);
  };
  const rows = (random: Random) => (source: number, targets: Uint32Array): number => {
    const columns = near(0, source % from[0]);
    let count = 0;
    for (const [row, rowFactor] of near(1, Math.floor(source / from[0]))) {
      for (const [column, factor] of columns) {
        if (random.chance(peak * rowFactor * factor)) targets[count++] = row * to[0] + column;
      }
    }
    return count;
  };
  const middle = (axis: 0 | 1): number => {
    // A long axis is sampled, since a network is measured before it is known to fit the memory.
    const cells = Math.min(to[axis], Math.ceil(SAMPLES_PER_SIGMA / Math.min(sigma, 1)));
    return to[axis] / cells * near(axis, from[axis] >> 1, cells).reduce((sum, [, factor]) => sum + factor, 0);
  };
  return { expected: peak * middle(0) * middle(1) * from[0] * from[1], exact: false, widest: to[0] * to[1], rows };
}
