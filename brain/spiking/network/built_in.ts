import type { NetworkDescription } from "./description.ts";

/** Izhikevich (2003): regular-spiking to chattering cells, and fast-spiking to low-threshold ones, driven by noise. */
export function izhikevichNetwork(neurons: number, longestDelay_ms: number): NetworkDescription {
  const common = { to: ["excitatory", "inhibitory"], connect: { fan_out: 1000 } };
  return {
    dt_ms: 1,
    populations: {
      excitatory: {
        model: "izhikevich",
        size: 0.8 * neurons,
        c: { of_r: [-65, 0, 15] },
        d: { of_r: [8, 0, -6] },
        noise: 5,
      },
      inhibitory: {
        model: "izhikevich",
        size: 0.2 * neurons,
        a: { of_r: [0.02, 0.08] },
        b: { of_r: [0.25, -0.05] },
        d: 2,
        noise: 2,
      },
    },
    projections: {
      excitation: {
        ...common,
        from: "excitatory",
        weight: { uniform: [0, 0.5] },
        delay_ms: { uniform: [1, longestDelay_ms] },
      },
      inhibition: { ...common, from: "inhibitory", weight: { uniform: [-1, 0] } },
    },
  };
}

/** Brette and others (2007), with the weights and first values that Brian's examples use. */
function benchmark(synapses: "current" | "conductance"): NetworkDescription {
  const byCurrent = synapses === "current";
  const cell = (size: number): NetworkDescription["populations"][string] => ({
    model: "integrate-and-fire",
    size,
    synapses,
    refractory_ms: 5,
    rest_mv: byCurrent ? -49 : -60,
    initial: byCurrent
      ? { v: { uniform: [-60, -50] } }
      : { v: { normal: [-65, 5] }, excitatory: { normal: [4, 1.5] }, inhibitory: { normal: [20, 12] } },
  });
  const common = { to: ["excitatory", "inhibitory"], connect: { probability: 0.02 } };
  return {
    dt_ms: 0.1,
    populations: { excitatory: cell(3200), inhibitory: cell(800) },
    projections: {
      excitation: { ...common, from: "excitatory", receptor: "excitatory", weight: byCurrent ? 1.62 : 0.6 },
      inhibition: { ...common, from: "inhibitory", receptor: "inhibitory", weight: byCurrent ? -9 : 6.7 },
    },
  };
}

export const BUILT_IN_NETWORKS: Readonly<Record<string, NetworkDescription>> = {
  "izh-1k": izhikevichNetwork(1000, 1),
  "izh-20k": izhikevichNetwork(20_000, 20),
  "cuba": benchmark("current"),
  "coba": benchmark("conductance"),
};
