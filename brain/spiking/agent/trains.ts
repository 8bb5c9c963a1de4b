import { InputError } from "../../../core/errors.ts";
import type { Pulse } from "../../../mqtt/topics/network.ts";

const MAX_TRAINS = 1000;

/** The trains of pulses that are under way. */
export class Trains {
  #all: { pulse: Pulse; age: number }[] = [];

  add(pulses: readonly Pulse[]): void {
    if (this.#all.length + pulses.length > MAX_TRAINS) {
      throw new InputError(`${MAX_TRAINS} stimuli are under way already`);
    }
    this.#all.push(...pulses.map((pulse) => ({ pulse, age: 0 })));
  }

  /** Cuts the next steps into parts in which no pulse begins or ends, each with those that are on. */
  advance(steps: number): { steps: number; pulses: Pulse[] }[] {
    const parts = [];
    for (let left = steps; left > 0;) {
      const part = { steps: left, pulses: [] as Pulse[] };
      for (const { pulse, age } of this.#all) {
        const phase = age % pulse.every;
        if (phase < pulse.steps) part.pulses.push(pulse);
        part.steps = Math.min(part.steps, Math.min(phase < pulse.steps ? pulse.steps : Infinity, pulse.every) - phase);
      }
      for (const train of this.#all) train.age += part.steps;
      this.#all = this.#all.filter(({ age, pulse }) => age < pulse.every * pulse.times);
      left -= part.steps;
      parts.push(part);
    }
    return parts;
  }
}

export function withPulses(base: Float32Array, pulses: readonly Pulse[]): Float32Array {
  const sum = base.slice();
  for (const { levels } of pulses) {
    for (let i = 0; i < sum.length; i++) sum[i] += levels[Math.floor(i * levels.length / sum.length)];
  }
  return sum;
}
