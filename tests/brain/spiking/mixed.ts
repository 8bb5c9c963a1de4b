import type { NetworkDescription } from "../../../brain/spiking/network/description.ts";
import type { Simulation } from "../../../brain/spiking/simulation.ts";

/** Every model, receptor, pattern and plasticity rule, at sizes that are no multiple of anything. */
export function mixed({ recurrent }: { recurrent: boolean }): NetworkDescription {
  const delay_ms = { uniform: [0.5, 32] as [number, number] };
  const loops: NetworkDescription["projections"] = {
    loop: { from: "izh", to: ["izh", "nemo"], connect: { fan_out: 40 }, weight: { normal: [1, 2] }, delay_ms },
    back: { from: "ncs", to: "izh", connect: { probability: 0.1 }, weight: -3, delay_ms, stdp: { limit: -6 } },
  };
  return {
    dt_ms: 0.5,
    populations: {
      input: { model: "poisson", size: [11, 9], rate_hz: { uniform: [5, 60] } },
      izh: { model: "izhikevich", size: 203, c: { of_r: [-65, 0, 15] }, noise: 2 },
      nemo: { model: "izhikevich", size: 37, scheme: "nemo", current: 2 },
      cuba: { model: "integrate-and-fire", size: [13, 7], tau_ms: { normal: [20, 2] }, refractory_ms: 2, noise: 5 },
      coba: { model: "integrate-and-fire", size: 99, synapses: "conductance", refractory_ms: 5 },
      ncs: { model: "ncs", size: 45, m_us: 0.001, ahp_us: 0.02, a_us: 0.02, template_mv: [-38, 30, -43, -60] },
    },
    projections: {
      timing: {
        from: "input",
        to: ["izh", "nemo"],
        connect: { probability: 0.3 },
        weight: { uniform: [0, 12] },
        delay_ms,
        stdp: { limit: 12 },
      },
      map: {
        from: "input",
        to: "cuba",
        connect: { topographic: { sigma: 0.15 } },
        weight: { uniform: [2, 8] },
        delay_ms,
      },
      tiring: {
        from: "input",
        to: "coba",
        connect: "one-to-one",
        weight: 9,
        delay_ms,
        short_term: { use: 0.3, depression_ms: 80, facilitation_ms: 200, augmentation: 0.02 },
      },
      brake: { from: "input", to: "coba", receptor: "inhibitory", connect: { fan_out: 3 }, weight: 0.1 },
      paid: {
        from: "input",
        to: "ncs",
        connect: "all-to-all",
        weight: 0.0002,
        delay_ms,
        stdp: { limit: 0.0004, rewarded: true },
      },
      ...recurrent ? loops : {},
    },
  };
}

/** Uses every kind of input, as a function of the step alone, and returns the spikes as text. */
export async function exercise(simulation: Simulation, periods: number) {
  const spikes: string[] = [];
  for (let i = 0; i < periods; i++) {
    const period = simulation.step / 50;
    if (period % 5 === 1) simulation.inject("cuba", period % 10 === 1 ? 4 : 0);
    if (period % 3 === 0) simulation.force("izh", [period, 202]);
    if (period === 6) simulation.set("input", "rate_hz", 40);
    if (period % 4 === 3) simulation.reward("paid", period % 8 === 3 ? 1 : -0.5);
    if (period % 7 === 2) simulation.setLearning("timing", period % 2);
    const activity = await simulation.run(50);
    for (const { name } of simulation.plan.populations) {
      const { steps, neurons } = activity.spikes(name);
      spikes.push(...steps.map((step, k) => `${name} ${neurons[k]} ${step}`));
    }
  }
  return spikes;
}
