import { clamp } from "../../core/arithmetic.ts";
import { InputError, quote } from "../../core/errors.ts";
import { suggestion } from "../../core/spelling.ts";
import { Activity } from "./activity.ts";
import { type Backend, joined, lastSteps, type SpikeList } from "./backend.ts";
import { decodeCheckpoint, encodeCheckpoint } from "./checkpoint.ts";
import { type BackendOptions, openBackend } from "./choose.ts";
import { Guard, type Trouble } from "./guard.ts";
import type { Place } from "./kernel/value.ts";
import type { Network, NetworkDescription } from "./network/description.ts";
import { type Plan, planNetwork, populationOf, projectionOf } from "./network/plan.ts";
import { checkedNetwork } from "./network/read.ts";
import { eachSynapse, reordered } from "./network/synapses.ts";

/** The seed of a simulation, and what it is to run on. */
export interface SimulationOptions extends BackendOptions {
  /** Decides the parameters, the synapses and the noise. Default: 1. */
  readonly seed?: number | string;
}

/** A projection's synapses, by source, then delay, then target. Several target populations count as one. */
export interface SynapseList {
  readonly from: Uint32Array;
  readonly to: Uint32Array;
  readonly delay_ms: Float32Array;
  readonly weight: Float32Array;
}

/** One value for a whole population, or one for each of its neurons. */
export type PerNeuron = number | ArrayLike<number>;

/**
 * A spiking network that can be given input and read between any two steps. Calls take effect in the order in which
 * they are made, so a run may be started before the last has been awaited, which hides a GPU's read-back.
 *
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { Simulation } from "innervate";
 *
 * using simulation = await Simulation.open({
 *   populations: { cells: { model: "izhikevich", size: 4 } },
 *   projections: {},
 * });
 * assert.deepEqual((await simulation.run(200)).totals(), [0]);
 * simulation.inject("cells", 10);
 * const activity = await simulation.run(200);
 * assert.ok(activity.rates_hz("cells").every((rate_hz) => rate_hz > 10));
 * ```
 */
export class Simulation implements Disposable {
  readonly #backend: Backend;
  readonly #guard: Guard;
  #step = 0;
  #disposed = false;
  /** The latest runs, which between them cover the longest delay. */
  #recent: SpikeList[] = [];
  #lastRun: Promise<unknown> = Promise.resolve();
  /** By population: the neurons to force in the next step. */
  readonly #forced = new Map<Place, Float32Array>();

  /** `reason` is why this back end was chosen. Networks are usually opened with `Simulation.open`. */
  constructor(readonly plan: Plan, backend: Backend, readonly reason: string = "as asked") {
    this.#backend = backend;
    this.#guard = new Guard(plan);
  }

  /** Checks and builds a network. One that is wrong or too large is refused with an `InputError`. */
  static async open(
    description: NetworkDescription | Network,
    { seed = 1, ...options }: SimulationOptions = {},
  ): Promise<Simulation> {
    const plan = planNetwork(checkedNetwork(description), seed);
    return new Simulation(plan, ...await openBackend(plan, options));
  }

  /** What it runs on, in words. */
  get backend(): string {
    return this.#backend.description;
  }

  get size(): { neurons: number; synapses: number; bytes: number } {
    return {
      neurons: this.plan.populations.reduce((sum, { count }) => sum + count, 0),
      synapses: this.#backend.synapses.reduce((sum, { words }) => sum + words.length, 0),
      bytes: this.#backend.bytes,
    };
  }

  /** The number of the next step. */
  get step(): number {
    return this.#step;
  }

  /** What the guard found in the last 0.2 s. The simulation goes on regardless. */
  get troubles(): readonly Trouble[] {
    return this.#guard.troubles;
  }

  /** Injects a current, on top of the model's own, until it is set again. */
  inject(population: string, current: PerNeuron): void {
    const found = populationOf(this.plan, population);
    if (found.model.receptors.length === 0) throw new InputError(`${population} takes no current; set its rate_hz`);
    this.#backend.write(found.injected.at, filled(found, current));
    this.#backend.drive(this.plan.populations.indexOf(found));
  }

  /** Makes some neurons fire in the next step. */
  force(population: string, neurons: Iterable<number>): void {
    const found = populationOf(this.plan, population);
    const list = [...neurons];
    const stray = list.find((neuron) => !Number.isInteger(neuron) || neuron < 0 || neuron >= found.count);
    if (stray !== undefined) {
      throw new InputError(`${population} has no neuron ${stray}; it has 0 to ${found.count - 1}`);
    }
    if (list.length === 0) return;
    const flags = this.#forced.get(found.forced) ?? new Float32Array(found.count);
    for (const neuron of list) flags[neuron] = 1;
    this.#forced.set(found.forced, flags);
    this.#backend.drive(this.plan.populations.indexOf(found));
  }

  /** Sets a variable: a Poisson population's `rate_hz`, say, or `v`. */
  set(population: string, variable: string, values: PerNeuron): void {
    this.#backend.write(this.#placeOf(population, variable).at, filled(populationOf(this.plan, population), values));
  }

  /** Reads a variable, such as `v`, of every neuron of a population. */
  get(population: string, variable: string): Promise<Float32Array> {
    return this.#backend.read(this.#placeOf(population, variable).at, populationOf(this.plan, population).count);
  }

  /** Multiplies a projection's STDP from now on: 0 switches it off, 1 is as described, and below 0 reverses it. */
  setLearning(projection: string, learning: number, only?: "potentiation" | "depression"): void {
    const both = [only === "depression" ? 0 : learning, only === "potentiation" ? 0 : learning];
    this.#backend.write(this.#learningAt(projection), filled({ name: projection, count: 2 }, both));
  }

  async learning(projection: string): Promise<number> {
    const [potentiation, depression] = await this.#backend.read(this.#learningAt(projection), 2);
    return potentiation || depression;
  }

  /** Changes each weight of a projection that has STDP, within its limits. Those of any other are fixed. */
  async changeWeights(projection: string, change: (weight: number) => number): Promise<void> {
    this.#learningAt(projection);
    const found = projectionOf(this.plan, projection);
    const number = this.plan.projections.indexOf(found);
    const { min, max } = found.weights;
    const stored = await this.#backend.readPlastic(number);
    const { length } = this.#backend.synapses[number].words;
    for (let i = 0; i < length; i++) stored[i] = clamp(change(stored[i]), min, max);
    this.#backend.writePlastic(number, stored);
  }

  /** Gives a rewarded projection's saved-up changes to its weights, times the reward. 0 throws them away. */
  reward(projection: string, reward: number): void {
    const found = projectionOf(this.plan, projection);
    if (!found.description.stdp?.rewarded) throw new InputError(`${projection} has no stdp with rewarded: true`);
    this.#backend.reward(this.plan.projections.indexOf(found), filled({ name: projection, count: 1 }, reward)[0]);
  }

  run(steps: number): Promise<Activity> {
    if (!Number.isInteger(steps) || steps < 1) throw new InputError(`cannot run ${steps} steps`);
    // Its other threads have gone, and this one would wait for them for ever.
    if (this.#disposed) throw new InputError("the simulation has been disposed of");
    this.#applyForced();
    const firstStep = this.#step;
    this.#step += steps;
    const pending = [this.#backend.run(steps), this.#guard.voltages(this.#backend, steps), this.#lastRun] as const;
    const run = Promise.all(pending).then(([list, voltages]) => {
      const activity = new Activity(this.plan, firstStep, list);
      const { longestDelay } = this.plan;
      this.#recent = steps >= longestDelay
        ? [lastSteps(list, longestDelay)]
        : [...this.#recent.slice(1 - longestDelay), list];
      this.#guard.review(activity, voltages);
      return activity;
    });
    this.#lastRun = run;
    return run;
  }

  async weights(projection: string): Promise<Float32Array> {
    const found = projectionOf(this.plan, projection);
    const number = this.plan.projections.indexOf(found);
    const { words, scale } = this.#backend.synapses[number];
    const stored = found.stdp
      ? (await this.#backend.readPlastic(number)).subarray(0, words.length)
      : new Float32Array(words.length).map((_, at) => (words[at] >> 16) * scale);
    return this.#reordered(number, stored, "common");
  }

  async synapses(projection: string): Promise<SynapseList> {
    const found = projectionOf(this.plan, projection);
    const weight = await this.weights(projection);
    const list = {
      from: new Uint32Array(weight.length),
      to: new Uint32Array(weight.length),
      delay_ms: new Float32Array(weight.length),
      weight,
    };
    const among = new Uint32Array(this.plan.neurons);
    let next = 0;
    let at = 0;
    for (const { first, count } of found.targets) for (let i = 0; i < count; i++) among[first + i] = next++;
    eachSynapse(
      found,
      this.#backend.synapses[this.plan.projections.indexOf(found)],
      [0, found.source.count],
      (_stored, from, to, delay) => {
        list.from[at] = from;
        list.to[at] = among[to];
        list.delay_ms[at++] = (found.shortest + delay) * this.plan.dt_ms;
      },
    );
    return list;
  }

  /** Everything that changes as it runs, inputs included. It fits a plan with the same fingerprint, on any back end. */
  async save(): Promise<Uint8Array> {
    const { words, projections, longestDelay } = this.plan;
    this.#applyForced(false);
    const step = this.#step;
    const [state, plastic, recent] = await Promise.all([
      this.#backend.read(0, words),
      Promise.all(
        projections.flatMap(({ name, stdp }, i) =>
          stdp
            ? this.#backend.readPlastic(i).then((values) => [name, this.#reordered(i, values, "common")] as const)
            : []
        ),
      ),
      this.#lastRun.then(() => lastSteps(joined(this.#recent), longestDelay)),
    ]);
    return encodeCheckpoint(this.plan, { step, state, recent, plastic: new Map(plastic) });
  }

  async restore(checkpoint: Uint8Array): Promise<void> {
    await this.#lastRun;
    const present = await this.#backend.read(0, this.plan.words);
    const { step, state, recent, plastic } = decodeCheckpoint(this.plan, checkpoint, present);
    this.#backend.write(0, state);
    this.#forced.clear();
    this.plan.populations.forEach(({ injected, forced, count }, i) => {
      const flags = state.slice(forced.at, forced.at + count);
      if (flags.some(Boolean)) this.#forced.set(forced, flags);
      if (flags.some(Boolean) || state.subarray(injected.at, injected.at + count).some(Boolean)) this.#backend.drive(i);
    });
    this.plan.projections.forEach(({ name, stdp }, i) =>
      stdp && this.#backend.writePlastic(i, this.#reordered(i, plastic.get(name)!, "stored"))
    );
    this.#step = step;
    this.#backend.seek(step, recent);
    this.#recent = [recent];
  }

  [Symbol.dispose](): void {
    this.#disposed = true;
    this.#backend[Symbol.dispose]();
  }

  #applyForced(andForget = true): void {
    for (const [{ at }, flags] of this.#forced) this.#backend.write(at, flags);
    if (andForget) this.#forced.clear();
  }

  #reordered(projection: number, values: Float32Array, to: "common" | "stored"): Float32Array {
    return reordered(this.plan.projections[projection], this.#backend.synapses[projection], values, to);
  }

  #learningAt(projection: string): number {
    const { stdp } = projectionOf(this.plan, projection);
    if (!stdp) throw new InputError(`${projection} has no stdp`);
    return stdp.learningAt;
  }

  #placeOf(population: string, variable: string): Place {
    const { variables } = populationOf(this.plan, population);
    if (Object.hasOwn(variables, variable)) return variables[variable];
    throw new InputError(
      `${population} has no variable ${quote(variable)}${suggestion(variable, Object.keys(variables))}`,
    );
  }
}

function filled({ name, count }: { name: string; count: number }, values: PerNeuron): Float32Array {
  const floats = typeof values === "number" ? new Float32Array(count).fill(values) : new Float32Array(values);
  if (floats.length !== count) {
    throw new InputError(`${name} has ${count} neurons, and was given ${floats.length} values`);
  }
  for (let i = 0; i < count; i++) {
    if (!Number.isFinite(floats[i])) {
      throw new InputError(`${name} was given ${floats[i]}, which is not a finite number`);
    }
  }
  return floats;
}
