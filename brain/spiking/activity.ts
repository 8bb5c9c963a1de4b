import type { SpikeList } from "./backend.ts";
import { type Plan, populationOf } from "./network/plan.ts";

/** One population's spikes, in order of time. */
export interface Spikes {
  /** Counted from the start of the simulation. */
  readonly steps: number[];
  /** The index of each spike's neuron within the population. */
  readonly neurons: number[];
}

/** What a network did in some steps. */
export class Activity {
  constructor(private readonly plan: Plan, readonly firstStep: number, readonly list: SpikeList) {}

  get duration_s(): number {
    return this.list.counts.length * this.plan.dt_ms / 1000;
  }

  spikes(population: string): Spikes {
    const { first, count } = populationOf(this.plan, population);
    const { counts, neurons } = this.list;
    const found: Spikes = { steps: [], neurons: [] };
    for (let step = 0, at = 0; step < counts.length; step++) {
      for (const end = at + counts[step]; at < end; at++) {
        if (neurons[at] < first || neurons[at] >= first + count) continue;
        found.steps.push(this.firstStep + step);
        found.neurons.push(neurons[at] - first);
      }
    }
    return found;
  }

  /** The firing rate of each neuron. */
  rates_hz(population: string): Float64Array {
    const { first, count } = populationOf(this.plan, population);
    const rates_hz = new Float64Array(count);
    const each_hz = 1 / this.duration_s;
    for (const neuron of this.list.neurons) {
      if (neuron >= first && neuron < first + count) rates_hz[neuron - first] += each_hz;
    }
    return rates_hz;
  }

  /** How many spikes each population fired, in their order. */
  totals(): number[] {
    const { populations } = this.plan;
    const { counts, neurons } = this.list;
    const totals = populations.map(() => 0);
    for (let step = 0, at = 0; step < counts.length; step++) {
      for (let population = 0, end = at + counts[step]; at < end; at++) {
        while (neurons[at] >= populations[population].first + populations[population].count) population++;
        totals[population]++;
      }
    }
    return totals;
  }
}
