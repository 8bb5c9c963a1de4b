import type { Plan, PopulationPlan, ProjectionPlan } from "../network/plan.ts";
import { decayed } from "./functions.ts";
import { float, type Kernel, load, type Operand, type Place, type Store, type Value } from "./value.ts";

/** A population's model, with the traces that plasticity keeps for its neurons. Only a `driven` one reads its inputs. */
export function populationKernel(plan: Plan, population: PopulationPlan, { driven }: { driven: boolean }): Kernel {
  const { model, description, variables, coefficients, pulse, injected, forced } = population;
  const stores: Store[] = pulse ? [[pulse, float(0)]] : [];
  const resets: Store[] = [];
  const loaded = (places: Readonly<Record<string, Place | number>>): Record<string, Value> =>
    Object.fromEntries(Object.entries(places).map(([key, at]) => [key, typeof at === "number" ? float(at) : load(at)]));
  let fired!: Value;
  model.step(
    {
      was: loaded(variables),
      k: loaded(coefficients),
      input: (pulse ? load(pulse) : float(0)).add(driven ? load(injected) : 0),
      set: (key, value) => stores.push([variables[key], float(value)]),
      fire(flag, changes = {}) {
        fired = driven ? flag.or(load(forced).above(0)) : flag;
        for (const [key, value] of Object.entries(changes)) resets.push([variables[key], float(value as Operand)]);
      },
    },
    description,
    plan.dt_ms,
  );
  if (driven) resets.push([forced, float(0)]);

  const kernel = { stores, resets, fired };
  for (const projection of plan.projections) {
    if (projection.source === population) addShortTerm(kernel, projection, plan.dt_ms);
    addTraces(kernel, projection, population, plan.dt_ms);
  }
  return kernel;
}

interface Draft {
  readonly stores: Store[];
  readonly resets: Store[];
}

/** What is left of a trace after one step. Without a time constant, nothing. */
function decayPerStep(tau_ms: number | undefined, dt_ms: number): number {
  return tau_ms === undefined ? 0 : Math.exp(-dt_ms / tau_ms);
}

/** Markram, Wang and Tsodyks (1998), with a slow augmenting factor. It depends on the source's spikes alone. */
function addShortTerm(
  { stores, resets }: Draft,
  { shortTerm, description: { short_term } }: ProjectionPlan,
  dt_ms: number,
): void {
  if (!shortTerm || !short_term) return;
  const rested = (place: Place, tau_ms: number | undefined): Value => {
    const value = tau_ms === undefined ? float(0) : decayed(load(place), decayPerStep(tau_ms, dt_ms));
    if (tau_ms !== undefined) stores.push([place, value]);
    return value;
  };
  const spent = rested(shortTerm.spent, short_term.depression_ms);
  const augmented = rested(shortTerm.augmented, short_term.augmentation > 0 ? short_term.augmentation_ms : undefined);
  const use = rested(shortTerm.use, short_term.facilitation_ms).mul(1 - short_term.use).add(short_term.use);
  const released = use.mul(float(1).sub(spent));
  resets.push(
    [shortTerm.efficacy, released.mul(augmented.add(1))],
    [shortTerm.use, use],
    [shortTerm.spent, spent.add(released)],
    [shortTerm.augmented, augmented.add(short_term.augmentation)],
  );
}

/** STDP's traces (Song, Miller and Abbott 2000). A synapse sees its source's as it was one delay ago. */
function addTraces(
  { stores, resets }: Draft,
  projection: ProjectionPlan,
  population: PopulationPlan,
  dt_ms: number,
): void {
  const { stdp, description, source, targets, span } = projection;
  if (!stdp) return;
  const trace = (places: Place[], tau_ms: number): void => {
    const value = decayed(load(places[0]), decayPerStep(tau_ms, dt_ms));
    for (const place of places) {
      stores.push([place, value]);
      resets.push([place, value.add(1)]);
    }
  };
  if (source === population) trace([stdp.pre, stdp.history], description.stdp!.potentiation_ms);
  if (targets.includes(population)) {
    trace([{ at: stdp.postAt + population.first - span[0] }], description.stdp!.depression_ms);
  }
}

/** The weight change for a trace of 1. A target's trace is read before its step, so that step's decay is included. */
export function stdpAmplitudes({ description }: ProjectionPlan, dt_ms: number): { gain: number; loss: number } {
  const { limit, potentiation, depression, depression_ms } = description.stdp!;
  return { gain: limit * potentiation, loss: -limit * depression * decayPerStep(depression_ms, dt_ms) };
}

/** Two words for each step to hash its number with, from the seed. */
export function noiseSeeds({ random }: Plan): [number, number] {
  const source = random.fork("noise");
  return [source.word(), source.word()];
}
