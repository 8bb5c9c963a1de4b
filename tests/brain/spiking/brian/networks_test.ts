import assert from "node:assert/strict";
import { BUILT_IN_NETWORKS } from "../../../../brain/spiking/network/built_in.ts";
import { Simulation } from "../../../../brain/spiking/simulation.ts";
import { IS_LONG, scratch, testWith } from "../../../needs.ts";
import { brian } from "./brian.ts";

const WARM_UP_S = 0.2;
const COUNTED_S = 1;
const MIN_SPIKES_FOR_CV = 5;

const mean = (values: number[]) => values.reduce((sum, value) => sum + value) / values.length;
const squares = (values: number[], centre = mean(values)) => values.reduce((sum, x) => sum + (x - centre) ** 2, 0);

async function ours(name: string, seed: number) {
  using simulation = await Simulation.open(BUILT_IN_NETWORKS[name], { seed, backend: "cpu", threads: 1 });
  const steps = (time_s: number) => Math.round(1000 * time_s / simulation.plan.dt_ms);
  await simulation.run(steps(WARM_UP_S));
  const activity = await simulation.run(steps(COUNTED_S));
  const trains = simulation.plan.populations.flatMap(({ name, count }) => {
    const trains = Array.from({ length: count }, (): number[] => []);
    const { neurons, steps } = activity.spikes(name);
    neurons.forEach((neuron, i) => trains[neuron].push(steps[i]));
    return trains;
  });
  const cvs = trains.filter(({ length }) => length >= MIN_SPIKES_FOR_CV).map((train) => {
    const gaps = train.slice(1).map((step, i) => step - train[i]);
    return Math.sqrt(squares(gaps) / gaps.length) / mean(gaps);
  });
  return { rate_hz: mean(trains.map(({ length }) => length)) / COUNTED_S, cv: mean(cvs) };
}

/** Student's t for 99 %, two-sided, by the number of seeds. */
const STUDENT: Record<number, number> = { 6: 4.032, 12: 3.106 };

const SEEDS = IS_LONG ? { "izh-1k": 12, cuba: 12, coba: 12, "izh-20k": 6 } : { "izh-1k": 12 };

for (const [name, seeds] of Object.entries(SEEDS)) {
  testWith(
    ["brian2"],
    `${name} in Brian2 has a rate and an interval CV that could be another seed of ours`,
    async () => {
      using folder = scratch();
      // For twenty million synapses, compiling is quicker than NumPy.
      const mode = name === "izh-20k" ? ["--standalone", folder.path] : [];
      const times = ["--seconds", `${WARM_UP_S + COUNTED_S}`, "--warm-up", `${WARM_UP_S}`];
      const theirs = await brian<Record<string, number>>("networks.py", [name, "--seed", "1", ...times, ...mode]);
      const runs = [];
      for (let seed = 1; seed <= seeds; seed++) runs.push(await ours(name, seed));
      for (const key of ["rate_hz", "cv"] as const) {
        const values = runs.map((run) => run[key]);
        const deviation = Math.sqrt(squares(values) / (seeds - 1));
        const report = `${key}: ours ${mean(values).toFixed(3)} ± ${deviation.toFixed(3)}, Brian2 ${
          theirs[key].toFixed(3)
        }`;
        // The interval in which one more draw from the same distribution falls 99 times in 100.
        const reach = STUDENT[seeds] * deviation * Math.sqrt(1 + 1 / seeds);
        assert.ok(Math.abs(theirs[key] - mean(values)) <= reach, report);
        assert.ok(deviation < 0.1 * mean(values), `the seeds differ too much to compare: ${report}`);
        console.log(report);
      }
    },
  );
}
