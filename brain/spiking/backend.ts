import { InputError } from "../../core/errors.ts";
import type { Plan } from "./network/plan.ts";
import { blocksOf, startsLength, type Synapses } from "./network/synapses.ts";

/** Spikes in order of step, and within a step in order of neuron. */
export interface SpikeList {
  /** How many fell in each step. */
  readonly counts: Uint32Array;
  /** Network-wide indices. */
  readonly neurons: Uint32Array;
}

/** Runs a planned network. Calls take effect in the order in which they are made, whether or not they are awaited. */
export interface Backend extends Disposable {
  /** Such as "the CPU, on 4 threads". */
  readonly description: string;
  readonly bytes: number;
  /** For each projection. Their plastic weights may be out of date. */
  readonly synapses: readonly Synapses[];
  write(at: number, values: Float32Array): void;
  read(at: number, count: number): Promise<Float32Array>;
  /** Says that a population's injected currents or forced spikes are in use from now on. */
  drive(population: number): void;
  run(steps: number): Promise<SpikeList>;
  /** Sets the number of the next step, and the spikes of the steps just before it. */
  seek(step: number, recent: SpikeList): void;
  /** A plastic projection's weights as they are stored, followed by its saved-up changes if it is rewarded. */
  readPlastic(projection: number): Promise<Float32Array>;
  writePlastic(projection: number, values: Float32Array): void;
  /** Adds the saved-up changes, multiplied by the reward, to the weights, and forgets them. */
  reward(projection: number, reward: number): void;
}

/** How many floats each of a projection's synapses keeps. */
export function plasticFloats({ description: { stdp } }: Plan["projections"][number]): number {
  return stdp ? (stdp.rewarded ? 2 : 1) : 0;
}

/** About what the state and the synapses will take, before any is drawn. */
export function expectedBytes(plan: Plan, boundaries: readonly number[] = []): number {
  const words = plan.projections.reduce((sum, projection) => {
    const each = 1 + plasticFloats(projection) + (projection.stdp ? 2 : 0);
    return sum + each * projection.connectivity.expected + startsLength(projection, blocksOf(projection, boundaries));
  }, plan.words);
  return 4 * words;
}

export function refuseIfLarger(plan: Plan, bytes: number, limit: number, whose: string): void {
  if (bytes <= limit) return;
  const whole = (count: number): string => Math.round(count).toLocaleString("en");
  const neurons = plan.populations.reduce((sum, { count }) => sum + count, 0);
  const synapses = plan.projections.reduce((sum, { connectivity }) => sum + connectivity.expected, 0);
  throw new InputError(
    `${whole(neurons)} neurons with ${whole(synapses)} synapses need ${whole(bytes / 2 ** 20)} MB, ` +
      `and ${whose} is ${whole(limit / 2 ** 20)} MB`,
  );
}

/** What this machine can spare. Only Linux says what it could free, and elsewhere the whole memory stands in. */
export function spareBytes(): number {
  const { available, total } = Deno.systemMemoryInfo();
  return Deno.build.os === "linux" ? available : total;
}

export function concatenated(parts: readonly Uint32Array[]): Uint32Array<ArrayBuffer> {
  const whole = new Uint32Array(parts.reduce((sum, { length }) => sum + length, 0));
  let at = 0;
  for (const part of parts) {
    whole.set(part, at);
    at += part.length;
  }
  return whole;
}

export function joined(lists: readonly SpikeList[]): SpikeList {
  if (lists.length === 1) return lists[0];
  return {
    counts: concatenated(lists.map(({ counts }) => counts)),
    neurons: concatenated(lists.map(({ neurons }) => neurons)),
  };
}

export function lastSteps({ counts, neurons }: SpikeList, steps: number): SpikeList {
  const kept = counts.slice(-steps);
  return { counts: kept, neurons: neurons.slice(neurons.length - kept.reduce((sum, count) => sum + count, 0)) };
}
