import { z } from "zod";
import { command, topic } from "../topic.ts";

const name = z.string().max(80);
const value = z.number().min(-1e15).max(1e15);
const rate = value.min(0);

export const SIGNALS = topic({
  channel: "signals",
  owner: "network",
  kind: "stream",
  description: "A network's decoded outputs, once a period. Networks also take their inputs from anyone's `signals`.",
  schema: z.object({ values: z.record(name, value).describe("By name. A silent population code is left out.") }),
});

export const NETWORK = topic({
  channel: "network",
  owner: "network",
  kind: "state",
  description: "What the network is made of, and what it runs on.",
  schema: z.object({
    backend: z.string().max(500),
    dt_ms: z.number(),
    synapses: z.int(),
    populations: z.array(
      z.object({ name, model: name, neurons: z.int(), rows: z.int().describe("Sampled in `activity`.") }),
    ),
  }),
});

export const ACTIVITY = topic({
  channel: "activity",
  owner: "network",
  kind: "stream",
  period_ms: 1000,
  description: "Rates, and the spikes of a sample of neurons, about ten times a second.",
  schema: z.object({
    from_s: z.number().describe("In the network's own time."),
    to_s: z.number(),
    lag_ms: z.number().describe("How far the network is behind the clock."),
    populations: z.array(z.object({
      rate_hz: z.number().describe("The mean over all of its neurons."),
      at_ms: z.array(z.number()).describe("For each spike: after `from_s`."),
      rows: z.array(z.int()).describe("For each spike: which of the sampled neurons."),
    })).describe("In the order of `network`."),
  }),
});

export const WEIGHTS = topic({
  channel: "weights",
  owner: "network",
  kind: "state",
  description: "A histogram of each projection's weights, every 2 s while any is plastic.",
  schema: z.object({
    projections: z.array(z.object({
      name,
      synapses: z.int(),
      learning: z.number().optional().describe("Only if it has STDP. 0 is off."),
      rewarded: z.boolean(),
      mean: z.number(),
      min: z.number().describe("The lower end of the first bin."),
      max: z.number(),
      shares: z.array(z.number()).max(100).describe("Of the synapses in each bin."),
    })),
  }),
});

export const STIMULATE = command({
  channel: "stimulate",
  owner: "network",
  description:
    "Gives a population input. Currents and rates hold until they are set again, and wired inputs add to them.",
  schema: z.object({
    population: name,
    current: z.union([value, z.array(value)]).optional().describe("For all of its neurons, or for each."),
    rate_hz: z.union([rate, z.array(rate)]).optional().describe("The same, for a Poisson population."),
    fire: z.array(z.int()).optional().describe("Neurons that are to fire in the next step."),
  }),
  reply: z.object({}),
});

export const LEARN = command({
  channel: "learn",
  owner: "network",
  description: "Switches, scales or rewards a projection's STDP.",
  schema: z.object({
    projection: name,
    learning: z.number().min(-100).max(100).optional().describe("0 is off, and 1 is as described."),
    reward: z.number().min(-1e6).max(1e6).optional().describe("For a `rewarded` projection."),
  }),
  reply: z.object({}),
});
