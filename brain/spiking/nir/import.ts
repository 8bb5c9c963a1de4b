// NIR's equations, in seconds, as integrate-and-fire populations. docs/nir.md says what is chosen where NIR is silent.
import { InputError, quote } from "../../../core/errors.ts";
import type { NetworkDescription, PopulationDescription } from "../network/description.ts";
import { type Distribution, MAX_MAGNITUDE } from "../network/distribution.ts";
import { Chains, type Signal, spikes, termOf } from "./chains.ts";
import { type NirNode, readGraph } from "./graph.ts";

const MAX_SYNAPSES = 4_000_000;
const MAX_INPUTS = 1_000_000;
/** Leaves room, within an identifier's 40 letters, for a number that tells two names apart. */
const NAME_LETTERS = 34;
/** A readout's time constant, in steps: short enough to leave nothing of the step before. */
const READOUT_STEPS = 1 / 20;

type Edge = [from: number, to: number, weight: number, delay_ms: number];

/** Reads a file in the Neuromorphic Intermediate Representation. Its inputs are populations to `force`. */
export async function importNir(file: string, { dt_ms = 1 }: { dt_ms?: number } = {}): Promise<NetworkDescription> {
  if (!(dt_ms >= 0.001 && dt_ms <= 100)) {
    throw new InputError({ file, message: `the step must be from 0.001 to 100 ms, not ${dt_ms}` });
  }
  const nodes = (await readGraph(file)).filter((node) => spikes(node) || node.type === "LI" || isReadout(node));
  if (nodes.length === 0) throw new InputError({ file, message: "has no inputs and no neurons" });
  for (const node of nodes.filter(({ type }) => type === "Input")) {
    if (node.size > MAX_INPUTS) throw node.refusal(`has ${node.size} elements, past the limit of ${MAX_INPUTS}`);
    if (node.sources.length > 0) throw node.refusal(`is fed by ${quote(node.sources[0].name)}`);
  }
  const populationName = namer();
  const projectionName = namer();
  const names = new Map(nodes.map((node) => [node, populationName(node.name)]));
  const chains = new Chains(dt_ms);
  const populations: NetworkDescription["populations"] = {};
  const projections: NetworkDescription["projections"] = {};
  let synapses = 0;

  for (const [node, to] of names) {
    if (node.type === "Input") {
      populations[to] = { model: "poisson", size: node.size, rate_hz: 0 };
      continue;
    }
    const input = chains.inputOf(node);
    populations[to] = population(node, input, dt_ms);
    for (const [source, rows] of input.terms) {
      synapses += rows.reduce((sum, { size }) => sum + size, 0);
      if (synapses > MAX_SYNAPSES) throw node.refusal(`makes ${synapses} synapses, past the limit of ${MAX_SYNAPSES}`);
      const from = names.get(source)!;
      const edges = edgesOf(node, rows, dt_ms);
      const receptor = node.type === "CubaLIF" ? "excitatory" : "pulse";
      if (edges.length > 0) {
        projections[projectionName(`${from}-to-${to}`)] = { from, to, receptor, connect: { edges } };
      }
    }
  }
  // No rate is too high for a trained network, whose neurons may fire in every step.
  return { dt_ms, runaway_hz: 1000 / dt_ms + 1, populations, projections };
}

/** An output needs a population of its own unless it merely passes on what another has. */
function isReadout(node: NirNode): boolean {
  if (node.type !== "Output" || node.nested) return false;
  const seen = new Set<NirNode>();
  let origin = node;
  while ((origin.type === "Output" || origin.type === "Input") && origin.sources.length === 1 && !seen.has(origin)) {
    seen.add(origin);
    origin = origin.sources[0];
  }
  return node.sources.length > 0 && !spikes(origin) && origin.type !== "LI";
}

function population(node: NirNode, { bias }: Signal, dt_ms: number): PopulationDescription {
  const each = (value: (i: number) => number): Distribution => {
    const values = Array.from(bias, (_, i) => value(i));
    return values.every((one) => one === values[0]) ? values[0] : { each: values };
  };
  const given = (key: string): Distribution => each((i) => node.at(key, i));
  const time_ms = (key: string): Distribution =>
    each((i) => {
      if (node.at(key, i) >= 1e-6) return 1000 * node.at(key, i);
      throw node.refusal(`has a ${key} of ${node.at(key, i)} s, below the least of 0.000001`);
    });
  const common = {
    model: "integrate-and-fire" as const,
    size: node.size,
    resistance: each((i) => node.at("r", i, 1)),
    rest_mv: given("v_leak"),
    threshold_mv: each((i) => node.at("v_threshold", i, MAX_MAGNITUDE)),
    reset_mv: given("v_reset"),
    current: each((i) => bias[i]),
    initial: { v: 0 },
  };
  if (node.type === "Output") return { ...common, tau_ms: Math.max(0.001, READOUT_STEPS * dt_ms) };
  if (node.type === "IF") return { ...common, tau_ms: 1000, leak: 0 };
  if (node.type !== "CubaLIF") return { ...common, tau_ms: time_ms("tau") };
  // The bias too passes through the synapse. That equals its final current, less a part that decays from the start.
  const settled = (i: number): number => node.at("w_in", i, 1) * bias[i];
  return {
    ...common,
    tau_ms: time_ms("tau_mem"),
    excitatory_tau_ms: time_ms("tau_syn"),
    current: each(settled),
    initial: { v: 0, excitatory: each((i) => -node.at("r", i) * settled(i)) },
  };
}

/** A spike is 1 for one step. A CubaLIF's synapse takes that area at once, and its receptor holds r × I. */
function edgesOf(node: NirNode, rows: readonly Map<number, number>[], dt_ms: number): Edge[] {
  return rows.flatMap((row, to) => {
    const gain = node.type === "CubaLIF"
      ? node.at("r", to) * node.at("w_in", to, 1) * dt_ms / (1000 * node.at("tau_syn", to))
      : 1;
    return [...row].filter(([, weight]) => weight !== 0).map(([key, weight]): Edge => {
      const { neuron, delay_steps } = termOf(key);
      if (!(Math.abs(gain * weight) <= MAX_MAGNITUDE)) {
        throw node.refusal(`is given a weight past the limit of ${MAX_MAGNITUDE}`);
      }
      // A neuron fires at the end of its step, so without a Delay its spike acts in the next.
      return [neuron, to, gain * weight, (1 + delay_steps) * dt_ms];
    });
  });
}

/** Returns a function that makes an identifier of a name, and never the same one twice. */
function namer(): (name: string) => string {
  const taken = new Set<string>();
  return (name) => {
    const words = name.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase().match(/[a-z0-9]+/g) ?? ["node"];
    const stem = words.join("-").slice(0, NAME_LETTERS).replace(/-$/, "");
    let chosen = stem;
    for (let number = 2; taken.has(chosen); number++) chosen = `${stem}-${number}`;
    taken.add(chosen);
    return chosen;
  };
}
