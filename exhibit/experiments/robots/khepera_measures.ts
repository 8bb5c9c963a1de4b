import { CRASH_BIN } from "../../../mqtt/topics/robot.ts";
import { mean } from "../statistics.ts";
import type { Cell, KheperaJob, KheperaResult, Maps, PhaseName } from "./khepera_runs.ts";

export type Run = KheperaJob & KheperaResult;

/** Unless it is said otherwise, of the grown controller when it is called directly. */
export function among(runs: readonly Run[], wanted: Partial<Cell>): Run[] {
  const conditions = Object.entries({ controller: "grown", wired: undefined, ...wanted });
  return runs.filter((run) => conditions.every(([key, value]) => `${run[key as keyof Cell]}` === `${value}`));
}

/** Crashes in 1000 iterations, over the second half of a phase. */
export function rate(run: Run, phase: PhaseName): number {
  const { crashes } = run[phase]!;
  return mean(crashes.slice(crashes.length / 2)) * 1000 / CRASH_BIN;
}

/** One value for each seed, in order: its mean over the cells. */
export function bySeed(runs: readonly Run[], measure: (run: Run) => number): number[] {
  return Array.from(Map.groupBy(runs, ({ seed }) => seed).values(), (own) => mean(own.map(measure)));
}

export function rates(runs: readonly Run[], phase: PhaseName): number[] {
  return bySeed(runs, (run) => rate(run, phase));
}

/** Whether each sensory neuron looks further right than the one before. */
export function isOrdered({ sensory }: Maps): boolean {
  const centres = sensory.map((shares) => shares.reduce((sum, share, input) => sum + share * input, 0));
  return centres.every((centre, i) => i === 0 || centre > centres[i - 1]);
}

/** The share of the motor neurons' synapses that come from the other side. */
export function contralateral({ motor }: Maps): number {
  return mean(motor.map((shares, side) => shares.slice(3 * side, 3 * side + 3).reduce((a, b) => a + b)));
}
