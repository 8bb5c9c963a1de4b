import { z } from "zod";
import { duration, durationKey } from "../../../core/duration.ts";
import { suggestion } from "../../../core/spelling.ts";
import type { ConfigSchema, SiteFacts } from "../../../mqtt/agent.ts";
import { type AnyTopic, identifier, type Topic } from "../../../mqtt/topic.ts";
import { BACKENDS, MAX_THREADS } from "../choose.ts";

/** The topics whose payloads have fields to read numbers from. */
function readable(topics: readonly AnyTopic[]): Topic<unknown>[] {
  return topics.filter((each): each is Topic<unknown> => each.kind !== "command" && "schema" in each);
}

/** The topic that an input's `from` names. */
export function inputTopic(from: string, topics: readonly AnyTopic[]): Topic<unknown> | undefined {
  return readable(topics).find(({ channel }) => channel === from.split("/")[1]);
}

/** Why a path leads to no number in a payload, if it does not. An input that never came would be hard to explain. */
function fieldFault(schema: unknown, path: readonly string[], within: string): string | undefined {
  const [key, ...rest] = path;
  const next = (inner: unknown): string | undefined => fieldFault(inner, rest, `${within}.${key}`);
  if (schema instanceof z.ZodOptional || schema instanceof z.ZodNullable) {
    return fieldFault(schema.unwrap(), path, within);
  }
  if (schema instanceof z.ZodObject) {
    const keys = Object.keys(schema.shape);
    if (key === undefined) return `${within} is not a number; the field must name one of ${keys.join(", ")}`;
    return keys.includes(key) ? next(schema.shape[key]) : `${within} has no field ${key}${suggestion(key, keys)}`;
  }
  if (schema instanceof z.ZodArray) {
    return /^\d+$/.test(key ?? "") ? next(schema.element) : `${within} is a list; follow it with an index from 0`;
  }
  if (schema instanceof z.ZodRecord) return key ? next(schema.valueType) : `${within} must be followed by a name`;
  if (schema instanceof z.ZodString || schema instanceof z.ZodEnum) return `${within} is text, not a number`;
  const plain = schema instanceof z.ZodNumber || schema instanceof z.ZodBoolean;
  return plain && key !== undefined ? `${within} has no field ${key}` : undefined;
}

const code = {
  population: z.string(),
  range: z.tuple([z.number(), z.number()]).refine(([low, high]) => low !== high, "must have two different ends")
    .default([0, 1]).describe("The value at no activity, and at full. Default: 0 and 1."),
  code: z.enum(["rate", "population"]).default("rate").describe("All neurons alike, or each with a preferred value."),
  wrap: z.boolean().default(false).describe("The range of a population code is a circle."),
  peak: z.number().positive().max(1e6).default(100).describe(
    "The full rate in Hz; or, into neurons that are not Poisson, the full current.",
  ),
};

const input = z.strictObject({
  ...code,
  width: z.number().min(0.001).max(10).default(0.1).describe("The width of a tuning curve, as a share of the range."),
  from: z.string().regex(/^(\+|[a-z0-9-]+)\/[a-z0-9-]+$/, "must be AGENT/CHANNEL, such as modes/goals")
    .default("+/signals").describe("`AGENT/CHANNEL`, where `+` is any other agent."),
  field: z.string().min(1).optional().describe(
    "The field of the topic's payload, such as `tracks.0.x_m`. Default: `values.NAME`.",
  ),
  lasts: duration("1s").describe("A value from a stream or an event ends after this long."),
});

/** Refuses an input that names no number in any of the site's topics. */
function checkInput(
  { from, field }: z.output<typeof input>,
  topics: readonly AnyTopic[],
  context: z.RefinementCtx,
): void {
  const refuse = (key: string, message: string): void => context.addIssue({ code: "custom", path: [key], message });
  const channel = from.split("/")[1];
  const topic = inputTopic(from, topics);
  if (topic === undefined) {
    const channels = readable(topics).map((each) => each.channel);
    if (channel) refuse("from", `no such channel${suggestion(channel, channels)}`);
    return;
  }
  if (!("schema" in topic) || (field === undefined && channel === "signals")) return;
  const fault = fieldFault(topic.schema, field?.split(".") ?? [], channel);
  if (fault) refuse(field === undefined ? "from" : "field", fault);
}

const output = z.strictObject({
  ...code,
  smoothing: duration("100ms").describe("The time over which the rates that it is decoded from are smoothed."),
});

const keys = z.strictObject({
  network: z.string().min(1).describe("A built-in network, or a YAML, TypeScript or NIR file."),
  dt_ms: z.number().min(0.001).max(100).optional().describe("The step, for a NIR file."),
  backend: z.enum(BACKENDS).default("auto").describe("`auto` takes a hardware GPU only if it is faster."),
  threads: z.int().min(1).max(MAX_THREADS).optional().describe("For the CPU. Default: as many as it can keep busy."),
  seed: z.int().nonnegative().default(1).describe("The seed of the network's parameters, synapses and noise."),
  period_ms: z.number().min(1).max(1000).default(20).describe("How often inputs go in and outputs come out."),
  checkpoint_every: durationKey.optional().describe(
    "A network that learns is saved this often, and resumes after a restart. Default: 5 s, or 1 s for each MB.",
  ),
  inputs: z.record(identifier, input).default({}).describe("Numbers from topics, by name."),
  outputs: z.record(identifier, output).default({}).describe("Numbers for the agent's `signals`, by name."),
  drives: identifier.optional().describe(
    "A robot agent. The outputs `left` and `right` are then its wheels' speeds, in m/s.",
  ),
});

export type NetworkConfig = z.output<typeof keys>;

export function networkConfig({ topics }: SiteFacts): ConfigSchema<NetworkConfig> {
  const checkedInput = input.superRefine((given, context) => checkInput(given, topics, context));
  const inputs = z.record(identifier, checkedInput).default({}).describe(keys.shape.inputs.description!);
  return keys.extend({ inputs })
    .refine(({ drives, outputs }) => drives === undefined || ("left" in outputs && "right" in outputs), {
      path: ["drives"],
      error: "needs outputs called left and right",
    });
}
