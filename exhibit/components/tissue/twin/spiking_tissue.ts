import type { Activity } from "../../../../brain/spiking/activity.ts";
import type { NetworkDescription } from "../../../../brain/spiking/network/description.ts";
import { Simulation } from "../../../../brain/spiking/simulation.ts";
import type { Random } from "../../../../core/random.ts";
import { SIDES } from "../../../../mqtt/topics/tissue.ts";
import type { Preparation } from "./preparation.ts";

export const CELLS = 20;
/** No two electrodes lie alike. */
const HEARD = [20, 18];
/** From each side to each nucleus: those of nOMI stay on their side, and those of nOMP cross. */
const AXONS = 20;
const WEIGHT_MV = 0.45;

/** The share of its resources that a plastic synapse uses for each pulse. */
const USE = 0.0002;
/** As Reger and others (2000) suppose of the uncrossed synapses: use depresses them for minutes, and Hebbian pairing strengthens them for good. */
const PLASTIC = {
  weight: WEIGHT_MV / USE,
  short_term: { use: USE, depression_ms: 200_000 },
  stdp: { limit: 2 * WEIGHT_MV / USE, potentiation: 0.00003, depression: 0 },
};

const axons = (nucleus: number, from: number): string => `${SIDES[from]}-to-${SIDES[nucleus]}`;

function brainstem(plastic: boolean): NetworkDescription {
  const pairs = [0, 1].flatMap((nucleus) => [0, 1].map((from) => [axons(nucleus, from), SIDES[nucleus]]));
  const nucleus = {
    model: "integrate-and-fire",
    size: CELLS,
    leak: 0.01,
    excitatory_tau_ms: 15,
    noise: 0.5,
    threshold_mv: { uniform: [-51, -49] },
    initial: { v: { uniform: [-60, -51] } },
  };
  return {
    populations: Object.fromEntries([
      ...pairs.map(([name]) => [name, { model: "poisson", size: AXONS }]),
      ...SIDES.map((side) => [side, nucleus]),
    ]),
    projections: Object.fromEntries(pairs.map(([from, to]) => [from, {
      from,
      to,
      connect: "all-to-all",
      weight: WEIGHT_MV,
      delay_ms: { uniform: [4, 12] },
      ...plastic && from === `${to}-to-${to}` && PLASTIC,
    }])),
  };
}

/** Two reticular nuclei and the vestibular axons that reach them, on the spiking engine. */
export async function spikingTissue(plastic: boolean, random: Random): Promise<Preparation> {
  const simulation = await Simulation.open(brainstem(plastic), { seed: random.word(), backend: "cpu", threads: 1 });
  return {
    async live(until_ms, pulses, placement) {
      const runs: Promise<Activity>[] = [];
      const runTo = (step: number): unknown =>
        step > simulation.step && runs.push(simulation.run(step - simulation.step));
      for (const { side, t_ms } of pulses) {
        runTo(Math.floor(t_ms));
        for (const nucleus of [0, 1]) {
          // The axon at the edge of the current's reach fires only sometimes.
          const reached = Math.min(AXONS, Math.floor(AXONS * placement[nucleus][side] + random.uniform()));
          simulation.force(axons(nucleus, side), Array(reached).keys());
        }
      }
      runTo(until_ms);
      return (await Promise.all(runs)).flatMap((activity) =>
        SIDES.flatMap((name, side) => {
          const { steps, neurons } = activity.spikes(name);
          return neurons.flatMap((cell, i) =>
            cell < HEARD[side] ? { side, cell, t_ms: steps[i] + random.uniform() } : []
          );
        })
      );
    },
    [Symbol.dispose]: () => simulation[Symbol.dispose](),
  };
}
