// Where everything of a network lies, worked out before anything large is allocated.
import { createHash } from "node:crypto";
import { InputError, quote } from "../../../core/errors.ts";
import { Random } from "../../../core/random.ts";
import { suggestion } from "../../../core/spelling.ts";
import type { Place } from "../kernel/value.ts";
import type { Model, Receptor } from "../models/model.ts";
import { weightBounds } from "./coherence.ts";
import { type Connectivity, connectivity, type Shape } from "./connectivity.ts";
import {
  countOf,
  delaySteps,
  modelOf,
  type Network,
  type Population,
  type Projection,
  targetsOf,
} from "./description.ts";
import type { Distribution } from "./distribution.ts";

/** Populations, and threads' shares of them, start on a cache line of floats. */
export const ALIGNMENT = 16;

export interface PopulationPlan {
  readonly name: string;
  readonly description: Population;
  readonly model: Model;
  /** The network-wide index of its first neuron. */
  readonly first: number;
  readonly count: number;
  /** `count`, rounded up to the alignment. */
  readonly stride: number;
  readonly variables: Readonly<Record<string, Place>>;
  /** Each is a constant if every parameter that it could depend on is. */
  readonly coefficients: Readonly<Record<string, Place | number>>;
  readonly injected: Place;
  /** Above 0 for a neuron that must fire in the next step. */
  readonly forced: Place;
  /** Only if a projection sends pulses to it. */
  readonly pulse?: Place;
}

export interface ProjectionPlan {
  readonly name: string;
  readonly description: Projection;
  readonly source: PopulationPlan;
  readonly targets: readonly PopulationPlan[];
  /** The network-wide indices from its first target to past its last. */
  readonly span: readonly [number, number];
  readonly connectivity: Connectivity;
  readonly shortest: number;
  /** How many different delays there can be. */
  readonly delays: number;
  readonly weights: { readonly min: number; readonly max: number };
  readonly receptor: Receptor;
  /** In words, for the neuron with the network-wide index 0. */
  readonly receptorAt: number;
  /** Variables of the source's neurons. `efficacy` remembers what each spike in flight is worth. */
  readonly shortTerm?: Readonly<Record<"use" | "spent" | "augmented" | "efficacy", Place>>;
  /** `postAt` is of the first neuron of the span. */
  readonly stdp?: {
    readonly pre: Place;
    readonly history: Place;
    readonly postAt: number;
    /** Two words: what potentiation is multiplied by, and depression. */
    readonly learningAt: number;
  };
}

export interface Plan {
  readonly network: Network;
  readonly dt_ms: number;
  readonly random: Random;
  /** The same for two plans only if a checkpoint of one fits the other. */
  readonly fingerprint: string;
  readonly populations: readonly PopulationPlan[];
  readonly projections: readonly ProjectionPlan[];
  /** The number of neurons, with the padding between populations. */
  readonly neurons: number;
  /** The size of the state, which is all floats. */
  readonly words: number;
  readonly longestDelay: number;
}

export function aligned(count: number): number {
  return Math.ceil(count / ALIGNMENT) * ALIGNMENT;
}

/** Hands out places in the state array, one after another. */
class StateLayout {
  words = 0;
  readonly #receptors = new Map<string, number>();

  constructor(private readonly neurons: number) {}

  reserve(count: number): number {
    const at = this.words;
    // The extra line keeps arrays whose length is a power of two from competing for the same sets of the cache.
    this.words += aligned(count) + ALIGNMENT;
    return at;
  }

  /** All populations share one array for each receptor, which is reserved when it is first asked for. */
  receptorAt(name: string): number {
    if (!this.#receptors.has(name)) this.#receptors.set(name, this.reserve(this.neurons));
    return this.#receptors.get(name)!;
  }
}

export function planNetwork(network: Network, seed: number | string): Plan {
  const { dt_ms } = network;
  const neurons = Object.values(network.populations).reduce((sum, each) => sum + aligned(countOf(each)), 0);
  const state = new StateLayout(neurons);
  const populations: PopulationPlan[] = [];
  let first = 0;
  for (const name of Object.keys(network.populations)) {
    const population = planPopulation(network, name, first, state);
    populations.push(population);
    first += population.stride;
  }
  const projections = Object.keys(network.projections).map((name) => planProjection(network, name, populations, state));
  return {
    network,
    dt_ms,
    random: new Random(seed),
    populations,
    projections,
    neurons,
    words: state.words,
    fingerprint: fingerprintOf(String(seed), dt_ms, populations, projections),
    longestDelay: projections.reduce((most, { shortest, delays }) => Math.max(most, shortest + delays - 1), 1),
  };
}

function receptorOf(projection: Projection, network: Network): Receptor {
  return projection.receptor ?? modelOf(network.populations[targetsOf(projection)[0]]).receptors[0];
}

function planPopulation(network: Network, name: string, first: number, state: StateLayout): PopulationPlan {
  const { dt_ms } = network;
  const description = network.populations[name];
  const model = modelOf(description);
  const count = countOf(description);
  const stride = aligned(count);
  const isPulsed = Object.values(network.projections)
    .some((projection) => targetsOf(projection).includes(name) && receptorOf(projection, network) === "pulse");
  const own = (): Place => ({ at: state.reserve(stride) });
  const shared = (receptor: string): Place => ({ at: state.receptorAt(receptor) + first });
  // A parameter that varies is given as NaN, which spreads to every coefficient that depends on it.
  const fixed = Object.fromEntries(
    Object.keys(model.parameters).map((key) => {
      const value = description[key] as Distribution;
      return [key, typeof value === "number" ? value : NaN];
    }),
  );
  const coefficients = Object.entries(model.coefficients(fixed, dt_ms, description))
    .map(([key, value]) => [key, Number.isNaN(value) ? own() : value]);
  const variables = Object.keys(model.initial(fixed, 0))
    .map((key) => [key, model.receptors.some((receptor) => receptor === key) ? shared(key) : own()]);
  return {
    name,
    description,
    model,
    first,
    count,
    stride,
    injected: own(),
    forced: own(),
    coefficients: Object.fromEntries(coefficients),
    variables: Object.fromEntries(variables),
    pulse: isPulsed ? shared("pulse") : undefined,
  };
}

function planProjection(
  network: Network,
  name: string,
  populations: readonly PopulationPlan[],
  state: StateLayout,
): ProjectionPlan {
  const description = network.projections[name];
  const source = populations.find((each) => each.name === description.from)!;
  const targets = populations.filter((each) => targetsOf(description).includes(each.name));
  const span = [targets[0].first, targets.at(-1)!.first + targets.at(-1)!.stride] as const;
  const sinks: Shape = targets.length === 1
    ? shapeOf(targets[0])
    : [targets.reduce((sum, { count }) => sum + count, 0), 1];
  const [shortest, longest] = delaySteps(description, network.dt_ms);
  const receptor = receptorOf(description, network);
  const { short_term, stdp } = description;
  const [least, max] = stdp ? [Math.min(0, stdp.limit), Math.max(0, stdp.limit)] : weightBounds(description);
  const conducts = receptor !== "pulse" && targets.some((each) => each.model.conducts?.(each.description));
  const min = conducts ? Math.max(0, least) : least;
  const own = (): Place => ({ at: state.reserve(source.stride) });
  const depth = 2 ** Math.ceil(Math.log2(longest + 1));
  const ring = (): Place => ({ at: state.reserve(depth * source.stride), depth });
  return {
    name,
    description,
    source,
    targets,
    span,
    shortest,
    delays: longest - shortest + 1,
    weights: { min, max },
    receptor,
    receptorAt: state.receptorAt(receptor),
    connectivity: connectivity(description.connect, shapeOf(source), sinks),
    shortTerm: short_term && { use: own(), spent: own(), augmented: own(), efficacy: ring() },
    stdp: stdp &&
      { pre: own(), history: ring(), postAt: state.reserve(span[1] - span[0]), learningAt: state.reserve(2) },
  };
}

/**
 * The same for two plans if a checkpoint of one fits the other: they have the same neurons and paths, and the same plastic
 * synapses. Users' files are named after it, so it lists its keys one by one, and none may be added.
 */
function fingerprintOf(
  seed: string,
  dt_ms: number,
  populations: PopulationPlan[],
  projections: ProjectionPlan[],
): string {
  const design = [
    [seed, dt_ms],
    populations.map(({ name, count, description }) => [name, description.model, count]),
    projections.toSorted((a, b) => a.name < b.name ? -1 : 1).map((projection) => {
      const { name, source, targets, shortest, delays } = projection;
      return [name, source.name, targets.map((each) => each.name), shortest, delays, plasticDesign(projection)];
    }),
  ];
  return createHash("sha256").update(JSON.stringify(design)).digest("hex");
}

function plasticDesign({ source, targets, description }: ProjectionPlan): unknown {
  const { connect, autapses, weight, stdp } = description;
  const grids = [source, ...targets].map((each) => each.description.size);
  return stdp ? [patternOf(connect, grids), autapses, weight ?? 0, stdp.limit, stdp.rewarded] : null;
}

function patternOf(connect: Projection["connect"], grids: unknown): unknown {
  if (typeof connect === "string") return connect;
  if ("probability" in connect) return ["probability", connect.probability];
  if ("fan_out" in connect) return ["fan_out", connect.fan_out];
  if ("edges" in connect) return ["edges", [...connect.edges].map((edge) => [edge[0], edge[1], edge[2], edge[3]])];
  const { sigma, peak, wrap } = connect.topographic;
  return ["topographic", sigma, peak, wrap, grids];
}

function shapeOf({ description: { size } }: PopulationPlan): Shape {
  return typeof size === "number" ? [size, 1] : size;
}

function named<T extends { name: string }>(what: string, all: readonly T[], name: string): T {
  const found = all.find((each) => each.name === name);
  if (found) return found;
  throw new InputError(`there is no ${what} ${quote(name)}${suggestion(name, all.map((each) => each.name))}`);
}

export function populationOf({ populations }: Plan, name: string): PopulationPlan {
  return named("population", populations, name);
}

export function projectionOf({ projections }: Plan, name: string): ProjectionPlan {
  return named("projection", projections, name);
}
