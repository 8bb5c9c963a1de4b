import type { Simulation } from "../../../../brain/spiking/simulation.ts";

/** What to do just before some steps. */
export type Script = [step: number, act: () => unknown][];

export function forcing(simulation: Simulation, population: string, trains: number[][]): Script {
  return trains.flatMap((steps, neuron) =>
    steps.map((step): Script[number] => [step, () => simulation.force(population, [neuron])])
  );
}

/** Runs up to a step. Nothing is awaited on the way, so that a GPU's read-backs overlap. */
export function play(simulation: Simulation, script: Script, steps: number) {
  const runs = [];
  for (const [step, act] of script.toSorted(([a], [b]) => a - b)) {
    if (step > simulation.step) runs.push(simulation.run(step - simulation.step));
    act();
  }
  return Promise.all([...runs, simulation.run(steps - simulation.step)]);
}
