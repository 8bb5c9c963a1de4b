import type { NetworkDescription } from "../../../../brain/spiking/network/description.ts";
import { Simulation } from "../../../../brain/spiking/simulation.ts";

/** Forces `inputs[step]`, and records some populations in every step. Rows are steps. */
export async function record(network: NetworkDescription, input: string, inputs: number[][], watched: string[]) {
  using simulation = await Simulation.open(network, { backend: "cpu", threads: 1 });
  const records = watched.map(() => ({ fired: [] as number[][], v: [] as number[][] }));
  for (const neurons of inputs) {
    simulation.force(input, neurons);
    const activity = await simulation.run(1);
    for (const [i, name] of watched.entries()) {
      records[i].fired.push(activity.spikes(name).neurons);
      records[i].v.push([...await simulation.get(name, "v")]);
    }
  }
  return records;
}

export const stepsOf = (fired: number[][]) => fired.flatMap((neurons, step) => neurons.length > 0 ? [step] : []);
