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
  /** With the padding between populations. */
  readonly neurons: number;
  /** The size of the state, which is all floats. */
  readonly words: number;
  readonly longestDelay: number;
}

export function aligned(count: number): number {
  return Math.ceil(count / ALIGNMENT) * ALIGNMENT;
}

export function planNetwork(network: Network, seed: number | string): Plan {
  const { dt_ms } = network;
  let words = 0;
  // The extra line keeps arrays whose length is a power of two from competing for the same sets of the cache.
  const reserve = (count: number): number => (words += aligned(count) + ALIGNMENT) - aligned(count) - ALIGNMENT;
  const neurons = Object.values(network.populations).reduce((sum, each) => sum + aligned(countOf(each)), 0);
  const receptors = new Map<string, number>();
  const receptorAt = (name: string): number => receptors.get(name) ?? receptors.set(name, reserve(neurons)).get(name)!;
  const receptorOf = (projection: Projection): Receptor =>
    projection.receptor ?? modelOf(network.populations[targetsOf(projection)[0]]).receptors[0];
  const pulsed = new Set(
    Object.values(network.projections).filter((each) => receptorOf(each) === "pulse").flatMap(targetsOf),
  );

  let next = 0;
  const populations = Object.entries(network.populations).map(([name, description]): PopulationPlan => {
    const model = modelOf(description);
    const first = next;
    const count = countOf(description);
    const stride = aligned(countOf(description));
    next += stride;
    const own = (): Place => ({ at: reserve(stride) });
    const shared = (receptor: string): Place => ({ at: receptorAt(receptor) + first });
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
      pulse: pulsed.has(name) ? shared("pulse") : undefined,
    };
  });

  const projections = Object.entries(network.projections).map(([name, description]): ProjectionPlan => {
    const source = populations.find((each) => each.name === description.from)!;
    const targets = populations.filter((each) => targetsOf(description).includes(each.name));
    const span = [targets[0].first, targets.at(-1)!.first + targets.at(-1)!.stride] as const;
    const sinks: Shape = targets.length === 1
      ? shapeOf(targets[0])
      : [targets.reduce((sum, { count }) => sum + count, 0), 1];
    const [shortest, longest] = delaySteps(description, dt_ms);
    const receptor = receptorOf(description);
    const { short_term, stdp } = description;
    const [least, max] = stdp ? [Math.min(0, stdp.limit), Math.max(0, stdp.limit)] : weightBounds(description);
    const conducts = receptor !== "pulse" && targets.some((each) => each.model.conducts?.(each.description));
    const min = conducts ? Math.max(0, least) : least;
    const own = (): Place => ({ at: reserve(source.stride) });
    const depth = 2 ** Math.ceil(Math.log2(longest + 1));
    const ring = (): Place => ({ at: reserve(depth * source.stride), depth });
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
      receptorAt: receptorAt(receptor),
      connectivity: connectivity(description.connect, shapeOf(source), sinks),
      shortTerm: short_term && { use: own(), spent: own(), augmented: own(), efficacy: ring() },
      stdp: stdp && { pre: own(), history: ring(), postAt: reserve(span[1] - span[0]), learningAt: reserve(2) },
    };
  });

  return {
    network,
    dt_ms,
    random: new Random(seed),
    populations,
    projections,
    neurons,
    words,
    fingerprint: fingerprintOf(String(seed), dt_ms, populations, projections),
    longestDelay: projections.reduce((most, { shortest, delays }) => Math.max(most, shortest + delays - 1), 1),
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
