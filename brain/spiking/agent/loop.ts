import { clamp, rounded } from "../../../core/arithmetic.ts";
import { InputError } from "../../../core/errors.ts";
import type { Payload } from "../../../mqtt/topic.ts";
import type { ACTIVITY, LEARN, NETWORK, Pulse, Report, STIMULATE, Tap, WEIGHTS } from "../../../mqtt/topics/network.ts";
import { Activity } from "../activity.ts";
import { joined } from "../backend.ts";
import { decodePopulation, decodeRate, encodePopulation, encodeRate } from "../coding.ts";
import type { Trouble } from "../guard.ts";
import { populationOf, projectionOf } from "../network/plan.ts";
import type { PerNeuron, Simulation } from "../simulation.ts";
import type { NetworkConfig } from "./config.ts";
import { checkTaps, reportOf } from "./taps.ts";
import { Trains, withPulses } from "./trains.ts";

/** What the raster is sent: so many neurons in all, and about this many spikes a second from a population at most. */
const SAMPLE = { rows: 400, least_rows: 10, spikes_hz: 20_000 };
/** Its multiples never fall into step with a regular rhythm, as every nth spike would. */
const GOLDEN = (Math.sqrt(5) - 1) / 2;
const BINS = 24;

export interface Period {
  readonly outputs: Record<string, number>;
  readonly activity: Omit<Payload<typeof ACTIVITY>, "lag_ms">;
  readonly troubles: readonly Trouble[];
  readonly report?: Report;
}

type Histogram = Payload<typeof WEIGHTS>["projections"][number];

/** A simulation in terms of named numbers: what the agent asks of its thread. */
export class Loop {
  readonly #rows: number[];
  readonly #smoothed_hz = new Map<string, Float64Array>();
  /** By population: what `stimulate` gave, to which its inputs are added. */
  readonly #held = new Map<string, number | number[]>();
  readonly #trains = new Trains();
  readonly #fixed = new Map<string, Histogram>();

  constructor(private readonly simulation: Simulation, private readonly config: NetworkConfig) {
    const { neurons } = simulation.size;
    this.#rows = simulation.plan.populations.map(({ count }) =>
      Math.min(count, Math.max(SAMPLE.least_rows, Math.round(SAMPLE.rows * count / neurons)))
    );
  }

  describe(): Payload<typeof NETWORK> & { fingerprint: string } {
    const { plan: { dt_ms, populations, fingerprint }, backend, reason, size } = this.simulation;
    return {
      backend: `${backend} (${reason})`,
      dt_ms,
      synapses: size.synapses,
      fingerprint,
      populations: populations.map(({ name, description, count }, i) => ({
        name,
        model: description.model,
        neurons: count,
        rows: this.#rows[i],
      })),
    };
  }

  /** `values` has the inputs that have a value now. The others give nothing. */
  async advance(steps: number, values: Readonly<Record<string, number>>, taps?: readonly Tap[]): Promise<Period> {
    const { simulation } = this;
    const levels = new Map<string, Float32Array>();
    const levelsOf = (population: string): Float32Array => {
      if (!levels.has(population)) {
        const { count } = populationOf(simulation.plan, population);
        const held = this.#held.get(population) ?? 0;
        levels.set(population, typeof held === "number" ? new Float32Array(count).fill(held) : Float32Array.from(held));
      }
      return levels.get(population)!;
    };
    for (const [name, input] of Object.entries(this.config.inputs)) {
      const sum = levelsOf(input.population);
      const code = { ...input, peak_hz: input.peak };
      if (!Object.hasOwn(values, name)) continue;
      const own = input.code === "rate"
        ? encodeRate(values[name], code)
        : encodePopulation(values[name], sum.length, code);
      for (let i = 0; i < sum.length; i++) sum[i] += typeof own === "number" ? own : own[i];
    }
    levels.forEach((sum, population) => this.#give(population, sum));
    // All is submitted before anything is awaited, since the next period may be on its way.
    const first = simulation.step;
    const runs = [] as Promise<Activity>[];
    for (const part of this.#trains.advance(steps)) {
      const pulsed = Map.groupBy(part.pulses, ({ population }) => population);
      pulsed.forEach((pulses, population) => this.#give(population, withPulses(levelsOf(population), pulses)));
      runs.push(simulation.run(part.steps));
      // So that no checkpoint holds a pulse for ever.
      pulsed.forEach((_, population) => this.#give(population, levelsOf(population)));
    }
    const whole = Promise.all(runs).then((parts) =>
      new Activity(simulation.plan, first, joined(parts.map(({ list }) => list)))
    );
    const [activity, report] = await Promise.all([whole, taps && reportOf(simulation, whole, taps)]);
    return { outputs: this.#decode(activity), activity: this.#sample(activity), troubles: simulation.troubles, report };
  }

  async pulse(pulses: readonly Pulse[]): Promise<void> {
    for (const { population, levels } of pulses) {
      const { count, description: { model } } = populationOf(this.simulation.plan, population);
      if (levels.length > count) {
        throw new InputError(`${population} has ${count} neurons, and was given ${levels.length} values`);
      }
      const isWired = Object.values(this.config.inputs).some((input) => input.population === population);
      if (model !== "poisson" || isWired || this.#held.has(population)) continue;
      const described = await this.simulation.get(population, "rate_hz");
      if (!this.#held.has(population)) this.#held.set(population, [...described]);
    }
    this.#trains.add(pulses);
  }

  checkTaps(taps: readonly Tap[]): void {
    checkTaps(this.simulation.plan, taps);
  }

  stimulate({ population, current, rate_hz, fire = [] }: ReturnType<typeof STIMULATE.schema.parse>): void {
    // All is checked first, so that a refused command has done nothing.
    const { count, description: { model } } = populationOf(this.simulation.plan, population);
    const [level, other] = model === "poisson" ? [rate_hz, current] : [current, rate_hz];
    if (other !== undefined) {
      const [right, wrong] = model === "poisson" ? ["rate_hz", "current"] : ["current", "rate_hz"];
      throw new InputError(`${population} is ${model}, which takes ${right} and not ${wrong}`);
    }
    if (Array.isArray(level) && level.length !== count) {
      throw new InputError(`${population} has ${count} neurons, and was given ${level.length} values`);
    }
    this.simulation.force(population, fire);
    if (level === undefined) return;
    this.#held.set(population, level);
    this.#give(population, level);
  }

  async learn(
    { projection, learning, only, reward, weight, scale }: ReturnType<typeof LEARN.schema.parse>,
  ): Promise<void> {
    const { stdp } = projectionOf(this.simulation.plan, projection).description;
    if (reward !== undefined && !stdp?.rewarded) throw new InputError(`${projection} has no stdp with rewarded: true`);
    if (learning !== undefined) this.simulation.setLearning(projection, learning, only);
    if (reward !== undefined) this.simulation.reward(projection, reward);
    if ((weight ?? scale) !== undefined) {
      await this.simulation.changeWeights(projection, (was) => weight ?? was * scale!);
    }
  }

  histograms(): Promise<Histogram[]> {
    return Promise.all(
      this.simulation.plan.projections.map(async ({ name, description: { stdp }, weights: { min, max } }) => {
        if (this.#fixed.has(name)) return this.#fixed.get(name)!;
        const [weights, learning] = await Promise.all([
          this.simulation.weights(name),
          stdp && this.simulation.learning(name),
        ]);
        const bins = new Float64Array(max > min ? BINS : 1);
        const perWeight = max > min ? BINS / (max - min) : 0;
        let sum = 0;
        for (let i = 0; i < weights.length; i++) {
          bins[Math.floor(clamp((weights[i] - min) * perWeight, 0, bins.length - 1))]++;
          sum += weights[i];
        }
        const each = 1 / Math.max(1, weights.length);
        const shares = Array.from(bins, (count) => rounded(count * each, 4));
        const histogram = {
          name,
          synapses: weights.length,
          learning: learning && Number(learning.toPrecision(6)),
          rewarded: stdp?.rewarded ?? false,
          mean: sum * each || 0,
          min,
          max,
          shares,
        };
        if (!stdp) this.#fixed.set(name, histogram);
        return histogram;
      }),
    );
  }

  save(): Promise<Uint8Array> {
    return this.simulation.save();
  }

  restore(checkpoint: Uint8Array): Promise<void> {
    return this.simulation.restore(checkpoint);
  }

  close(): void {
    this.simulation[Symbol.dispose]();
  }

  #give(population: string, levels: PerNeuron): void {
    const isPoisson = populationOf(this.simulation.plan, population).description.model === "poisson";
    if (isPoisson) this.simulation.set(population, "rate_hz", levels);
    else this.simulation.inject(population, levels);
  }

  #decode(activity: Activity): Record<string, number> {
    return Object.fromEntries(
      Object.entries(this.config.outputs).flatMap(([name, output]) => {
        const now_hz = activity.rates_hz(output.population);
        const before_hz = this.#smoothed_hz.get(name) ?? now_hz;
        const kept = Math.exp(-activity.duration_s / output.smoothing);
        // Less than a spike a minute is silence, which a decaying average would otherwise never reach.
        const rates_hz = now_hz.map((rate, i) => rate + kept * (before_hz[i] - rate)).map((rate) =>
          rate < 1 / 60 ? 0 : rate
        );
        this.#smoothed_hz.set(name, rates_hz);
        const value = output.code === "rate"
          ? decodeRate(rates_hz, { ...output, peak_hz: output.peak })
          : decodePopulation(rates_hz, output);
        return value === undefined ? [] : [[name, Number(value.toPrecision(6))]];
      }),
    );
  }

  #sample(activity: Activity): Period["activity"] {
    const { populations, dt_ms } = this.simulation.plan;
    const from_s = activity.firstStep * dt_ms / 1000;
    return {
      from_s,
      to_s: from_s + activity.duration_s,
      populations: populations.map(({ name, count }, i) => {
        const { steps, neurons } = activity.spikes(name);
        const rows = this.#rows[i];
        const rowOf = (neuron: number): number => Math.ceil(neuron * rows / count);
        const all = [...neurons.keys()].filter((at) => Math.floor(rowOf(neurons[at]) * count / rows) === neurons[at]);
        // Thinned evenly, since cutting off the end would show a silence that never was.
        const share = Math.min(1, SAMPLE.spikes_hz * activity.duration_s / all.length);
        const kept = all.filter((_, n) => (n * GOLDEN) % 1 < share);
        return {
          rate_hz: steps.length / count / activity.duration_s,
          at_ms: kept.map((at) => (steps[at] - activity.firstStep) * dt_ms),
          rows: kept.map((at) => rowOf(neurons[at])),
        };
      }),
    };
  }
}
