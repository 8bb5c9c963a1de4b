import { z } from "zod";
import { command, identifier, type Payload, topic } from "../topic.ts";

const name = z.string().max(80);
const value = z.number().min(-1e15).max(1e15);
const rate = value.min(0);

export const SIGNALS = topic({
  channel: "signals",
  owner: "network",
  kind: "stream",
  isOpen: true,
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
    speed: z.number().optional().describe("Against the clock, if `pace` has set it."),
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
    from_s: z.number().describe("The start, in the network's own time."),
    to_s: z.number(),
    lag_ms: z.number().describe("How far the network is behind the clock."),
    populations: z.array(z.object({
      rate_hz: z.number().describe("The mean over all of its neurons."),
      at_ms: z.array(z.number()).describe("For each spike: after `from_s`."),
      rows: z.array(z.int()).describe("For each spike: which of the sampled neurons."),
    })).describe("The populations, in the order of `network`."),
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
      shares: z.array(z.number()).max(100).describe("The share of the synapses in each bin."),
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
    rate_hz: z.union([rate, z.array(rate)]).optional().describe(
      "A Poisson population's rate, for all of its neurons or for each.",
    ),
    fire: z.array(z.int()).optional().describe("Neurons that are to fire in the next step."),
  }),
  reply: z.object({}),
});

export const LEARN = command({
  channel: "learn",
  owner: "network",
  description: "Switches, scales or rewards a projection's STDP, or changes its weights.",
  schema: z.object({
    projection: name,
    learning: z.number().min(-100).max(100).optional().describe("0 is off, and 1 is as described."),
    only: z.enum(["potentiation", "depression"]).optional().describe("With `learning`: the other is switched off."),
    weight: value.optional().describe("Every synapse is set to this, within the limits of the STDP."),
    scale: value.optional().describe("Every synapse's weight is multiplied by this."),
    reward: z.number().min(-1e6).max(1e6).optional().describe("The reward for a `rewarded` projection."),
  }),
  reply: z.object({}),
});

const pulse = z.object({
  population: name,
  levels: z.array(value).min(1).max(1000).describe(
    "A current, or a Poisson rate, for each equal part of the population.",
  ),
  steps: z.int().min(1).max(1e9).describe("How long each lasts."),
  every: z.int().min(1).max(1e9).describe("In steps, from the start of one to the next."),
  times: z.int().min(1).max(1e6),
});
export type Pulse = z.infer<typeof pulse>;

export const PULSE = command({
  channel: "pulse",
  owner: "network",
  description: "Adds trains of input, exact to the step, from the start of the next period.",
  schema: z.object({ pulses: z.array(pulse).max(100) }),
  reply: z.object({}),
});

const TAP_KINDS = ["counts", "spikes", "voltages", "weights"] as const;
const tap = z.object({
  kind: z.enum(TAP_KINDS),
  name: name.describe("The name of a population or, for `weights`, a projection."),
  cells: z.int().min(1).max(1000).describe(
    "The first so many neurons, or so many evenly spaced synapses. `counts` has all.",
  ),
});
export type Tap = z.infer<typeof tap>;

export const TAP = command({
  channel: "tap",
  owner: "network",
  description: "Asks for `reports` for the next 5 s. Repeat it to go on.",
  schema: z.object({
    by: identifier.describe("Who asks. It replaces their last request."),
    taps: z.array(tap).max(200),
  }),
  reply: z.object({}),
});

const byName = <T>(item: z.ZodType<T>) => z.record(name, item);

export const REPORTS = topic({
  channel: "reports",
  owner: "network",
  kind: "stream",
  description: "What `tap` has asked for, once a period.",
  schema: z.object({
    from_step: z.int().min(0),
    steps: z.int().min(1).max(1e6),
    counts: byName(z.array(z.int())).describe("The spikes in each step."),
    spikes: byName(z.array(z.tuple([z.int(), z.int()]))).describe("Step and neuron, up to 5,000."),
    voltages: byName(z.array(z.number())).describe("The voltages at the end of the period."),
    weights: byName(z.array(z.number())).describe("The mean of all, and then the sample. Twice a second at most."),
  }),
});
export type Report = Payload<typeof REPORTS>;

export const PACE = command({
  channel: "pace",
  owner: "network",
  description: "Slows or stops a network, until it is restarted.",
  schema: z.object({ speed: z.number().min(0).max(1).describe("1 is real time.") }),
  reply: z.object({}),
});

export const SNAPSHOT_NETWORK = command({
  channel: "keep",
  owner: "network",
  description: "Saves a network's whole state in its state folder, or loads it from there.",
  schema: z.object({
    action: z.enum(["save", "load"]),
    name: z.string().regex(
      /^\w[\w.-]{0,59}$/,
      "must be a name of up to 60 letters, digits, dots and hyphens, and no path",
    ),
  }),
  reply: z.object({}),
});
