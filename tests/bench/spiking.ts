// Our CPU back end beside Brian2's C++ standalone mode. Each figure is the best of a few runs, for both.
import { BUILT_IN_NETWORKS, izhikevichNetwork } from "../../brain/spiking/network/built_in.ts";
import type { NetworkDescription } from "../../brain/spiking/network/description.ts";
import { Simulation } from "../../brain/spiking/simulation.ts";
import { scratch } from "../needs.ts";
import { launch } from "../support/cli.ts";

const THREADS = [...new Set([1, 2, 4, 8, 16, navigator.hardwareConcurrency])].filter((n) =>
  n <= navigator.hardwareConcurrency
);
const SECONDS = 3;

type Drive = (simulation: Simulation, steps: number) => Promise<number>;

const freely: Drive = async (simulation, steps) => (await simulation.run(steps)).list.neurons.length;

/** Currents and forced spikes in, and spikes out, at every step. */
const everyStep: Drive = async (simulation, steps) => {
  const currents = new Float32Array(simulation.plan.populations[1].count);
  let spikes = 0;
  for (let step = 0; step < steps; step++) {
    currents[step % currents.length] = 0.1;
    simulation.inject("inhibitory", currents);
    simulation.force("inhibitory", [step % 100]);
    spikes += (await simulation.run(1)).spikes("excitatory").neurons.length;
  }
  return spikes;
};

/** With the threads that the engine picks for itself. The first 0.5 s are left out. */
async function ours(network: NetworkDescription, { drive = freely, seconds = SECONDS, runs = 3 } = {}) {
  const started_ms = performance.now();
  using simulation = await Simulation.open(network, { backend: "cpu" });
  const build_s = (performance.now() - started_ms) / 1000;
  const steps = (time_s: number) => Math.round(1000 * time_s / simulation.plan.dt_ms);
  await drive(simulation, steps(0.5));
  let rtf = Infinity;
  let spikes = 0;
  for (let run = 0; run < runs; run++) {
    const before_ms = performance.now();
    spikes += await drive(simulation, steps(seconds));
    rtf = Math.min(rtf, (performance.now() - before_ms) / 1000 / seconds);
  }
  const { neurons, synapses, bytes } = simulation.size;
  const rate_hz = spikes / runs / seconds / neurons;
  return { rtf, build_s, rate_hz, bytes, synapses, backend: simulation.backend, deliveries: rate_hz * synapses / rtf };
}

async function brian(name: string) {
  const runs = [];
  for (const threads of THREADS) {
    using folder = scratch();
    const script = `${import.meta.dirname}/../brain/spiking/brian/networks.py`;
    const args = [
      script,
      name,
      "--seed",
      "1",
      "--seconds",
      `${SECONDS}`,
      "--standalone",
      folder.path,
      "--threads",
      `${threads}`,
    ];
    for (let run = 0; run < 2; run++) {
      const { code, stderr, json } = await launch("/usr/bin/python3", args).done;
      if (code !== 0) throw new Error(stderr);
      runs.push({ threads, rtf: json().run_s / SECONDS, rate_hz: json().rate_hz });
    }
  }
  return runs.sort((a, b) => a.rtf - b.rtf)[0];
}

const figure = (value: number) => value.toPrecision(3);

export async function brian2() {
  for (const name of ["izh-20k", "cuba", "coba"]) {
    const theirs = await brian(name);
    const own = await ours(BUILT_IN_NETWORKS[name]);
    console.log(
      `${name}: ours ${figure(own.rtf)} s a second at ${figure(own.rate_hz)} Hz on ${own.backend}; ` +
        `Brian2 ${figure(theirs.rtf)} at ${figure(theirs.rate_hz)} Hz on ${theirs.threads}; ${
          figure(theirs.rtf / own.rtf)
        } times its speed`,
    );
  }
}

export async function spiking() {
  const network = BUILT_IN_NETWORKS["izh-20k"];
  const plain = await ours(network);
  const large = await ours(izhikevichNetwork(200_000, 20), { seconds: 0.5, runs: 2 });
  for (
    const [name, { rtf, build_s, bytes, synapses, deliveries }] of Object.entries({
      "izh-20k": plain,
      "Ten times that": large,
    })
  ) {
    console.log(
      `${name}: ${figure(rtf)} s a second, ${figure(deliveries / 1e6)} million deliveries a second; ` +
        `built in ${figure(build_s)} s, in ${Math.round(bytes / 1e6)} MB, ${figure(bytes / synapses)} bytes a synapse`,
    );
  }
  const { excitation, inhibition } = network.projections!;
  const plastic = await ours({
    ...network,
    projections: { excitation: { ...excitation, stdp: { limit: 0.5 } }, inhibition },
  }, { seconds: 1, runs: 2 });
  console.log(
    `izh-20k with STDP on its 16 million excitatory synapses: ${figure(plastic.rtf)} s a second at ${
      figure(plastic.rate_hz)
    } Hz`,
  );
  console.log(
    `izh-20k with input and output at every step: ${
      figure((await ours(network, { drive: everyStep })).rtf)
    } s a second`,
  );

  // Bisection, in steps of 5,000, between a size that is sure to hold real time and one that is sure not to.
  let holds = { neurons: 0, rtf: 0 };
  let fails = Math.min(800_000, 5000 * Math.ceil(4 / plain.rtf * 2));
  while (fails - holds.neurons > 5000) {
    const neurons = 5000 * Math.round((holds.neurons + fails) / 10_000);
    const { rtf } = await ours(izhikevichNetwork(neurons, 20), { seconds: 1, runs: 2 });
    if (rtf <= 1) holds = { neurons, rtf };
    else fails = neurons;
  }
  console.log(`The largest such network in real time: ${holds.neurons} neurons, at ${figure(holds.rtf)} s a second`);
}
