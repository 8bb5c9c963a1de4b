// Layers of spiking cells, joined by gains. A layer's level is its rate as a share of its kind's full rate, and comes to
// about max(0, rest + Σ gain × level). So a circuit can be designed on paper, and is then run spike by spike.
import { wrapped } from "../../core/odometry.ts";
import type { NetworkDescription } from "../spiking/network/description.ts";

/**
 * `current` takes a cell from `idle`, where it is silent, to `full_hz`. A regular-spiking cell adapts over 50 ms, which
 * would make it far keener on changes than on levels; synapses that decay as slowly cancel that.
 */
export const KINDS = {
  sensory: { full_hz: 100, current: 0, idle: 0, synapse_ms: 0 },
  excitatory: { full_hz: 60, current: 27.5, idle: -0.5, synapse_ms: 50 },
  inhibitory: { full_hz: 100, current: 8, idle: 1.2, synapse_ms: 8 },
} as const;
export type Kind = keyof typeof KINDS;

/** Regular-spiking and fast-spiking cells, varied by one draw each as in Izhikevich (2003), though less widely. */
const CELLS = {
  excitatory: { c: { of_r: [-65, 0, 5] }, d: { of_r: [8, 0, -1] } },
  inhibitory: { a: { of_r: [0.1, -0.02] }, d: 2 },
};
const NOISE = 2;
/** Inhibition has one more cell to pass, and so arrives with the excitation that it answers. The spread breaks up volleys. */
const DELAY_MS = { sensory: 1, excitatory: { uniform: [3, 15] }, inhibitory: 1, local: 1 };
/** How many cells of a layer whose cells are alike are heard by each target. */
const SAMPLED = 12;

export interface Layer {
  readonly name: string;
  /** The layer's kind, which also names the population that it is a part of. */
  readonly kind: Kind;
  readonly first: number;
  readonly size: number;
  /** The time constant of the decay of the currents that it receives. */
  readonly synapse_ms: number;
}

/** The sources that a target hears, each with its share. Cells of both layers are spread round one circle. */
export type Pattern = (target: number, targets: number, sources: number) => [source: number, share: number][];

/** Each target hears a few sources, evenly spaced. */
export function sampled(target: number, _targets: number, sources: number): ReturnType<Pattern> {
  const count = Math.min(SAMPLED, sources);
  return Array.from({ length: count }, (_, i) => [(target + Math.floor(i * sources / count)) % sources, 1 / count]);
}

/** Each target hears the mean of the sources, by the weight of each one's angle. */
export function pooled(weight: (angle_rad: number) => number = () => 1): Pattern {
  return (_target, _targets, sources) =>
    normalised(Array.from({ length: sources }, (_, source) => [source, weight(angleOf(source, sources))]));
}

/** Each target hears the sources round its own angle, or `turn_rad` from it, times the `weight` of its own. */
export function topographic(
  { sigma_cells, turn_rad = 0, weight = () => 1 }: {
    sigma_cells: number;
    turn_rad?: number;
    weight?: (angle_rad: number) => number;
  },
): Pattern {
  const reach = Math.ceil(2.5 * sigma_cells);
  return (target, targets, sources) => {
    const centre = Math.round((target / targets + turn_rad / (2 * Math.PI)) * sources);
    const own = weight(angleOf(target, targets));
    return normalised(Array.from({ length: 2 * reach + 1 }, (_, i) => [
      (centre + i - reach + sources) % sources,
      Math.exp(-(((i - reach) / sigma_cells) ** 2) / 2),
    ])).map(([source, share]) => [source, share * own]);
  };
}

/** Each target hears the sources that are far from its own angle, and hardly those within `spared_rad`. */
export function distant(spared_rad: number): Pattern {
  return (target, targets, sources) =>
    pooled((angle_rad) => -Math.expm1(-((wrapped(angle_rad - angleOf(target, targets)) / spared_rad) ** 4)))(
      target,
      targets,
      sources,
    );
}

/** From -π. The middle cell is straight ahead. */
export function angleOf(cell: number, cells: number): number {
  return 2 * Math.PI * (cell / cells - 0.5);
}

function normalised(row: [number, number][]): [number, number][] {
  const sum = row.reduce((total, [, share]) => total + share, 0);
  return row.filter(([, share]) => share > 0).map(([source, share]) => [source, share / sum]);
}

export class Circuit {
  readonly layers = new Map<string, Layer>();
  readonly #cells: Record<Kind, { current: number; synapse_ms: number }[]> = {
    sensory: [],
    excitatory: [],
    inhibitory: [],
  };
  readonly #edges = new Map<`${Kind} ${Kind}`, [number, number, number][]>();

  /** `rest` is its level with no input; below 0, it is a threshold. */
  layer(name: string, kind: Kind, size: number, rest = 0, synapse_ms: number = KINDS[kind].synapse_ms): Layer {
    const cells = this.#cells[kind];
    const layer = { name, kind, first: cells.length, size, synapse_ms };
    cells.push(...Array(size).fill({ current: KINDS[kind].idle + rest * KINDS[kind].current, synapse_ms }));
    this.layers.set(name, layer);
    return layer;
  }

  /** The gain is positive, and an inhibitory source subtracts. */
  join(from: Layer, to: Layer, gain: number, pattern: Pattern = sampled): void {
    const key = `${from.kind} ${to.kind}` as const;
    const edges = this.#edges.get(key) ?? this.#edges.set(key, []).get(key)!;
    const { current } = KINDS[to.kind];
    // What a spike of weight 1 adds up to, over all of its steps of 1 ms.
    const charge = 1 / -Math.expm1(-1 / to.synapse_ms);
    const weight = (from.kind === "inhibitory" ? -gain : gain) * current / (KINDS[from.kind].full_hz / 1000 * charge);
    for (let target = 0; target < to.size; target++) {
      for (const [source, share] of pattern(target, to.size, from.size)) {
        if (share > 0) edges.push([from.first + source, to.first + target, weight * share]);
      }
    }
  }

  describe(): NetworkDescription {
    const cells = (kind: keyof typeof CELLS) => {
      const each = (key: "current" | "synapse_ms") => ({ each: this.#cells[kind].map((cell) => cell[key]) });
      return {
        model: "izhikevich-synaptic",
        scheme: "nemo",
        size: this.#cells[kind].length,
        noise: NOISE,
        ...CELLS[kind],
        current: each("current"),
        excitatory_tau_ms: each("synapse_ms"),
        inhibitory_tau_ms: each("synapse_ms"),
      };
    };
    return {
      populations: {
        sensory: { model: "poisson", size: this.#cells.sensory.length },
        excitatory: cells("excitatory"),
        inhibitory: cells("inhibitory"),
      },
      projections: Object.fromEntries([...this.#edges].map(([key, edges]) => {
        const [from, to] = key.split(" ") as Kind[];
        const receptor = from === "inhibitory" ? from : "excitatory";
        const delay_ms = DELAY_MS[to === "inhibitory" ? "local" : from];
        return [`${from}-to-${to}`, { from, to, receptor, delay_ms, connect: { edges } }];
      })),
    } as NetworkDescription;
  }
}
