// A network as it is written, in YAML or in TypeScript. docs/networks.md explains it.
import { z } from "zod";
import { identifier } from "../../../mqtt/topic.ts";
import { MODELS } from "../models/catalogue.ts";
import { type Model, RECEPTORS } from "../models/model.ts";
import { type Distribution, MAX_MAGNITUDE, perNeuron, perSynapse } from "./distribution.ts";

export const MAX_DELAY_STEPS = 64;
/** A plastic synapse keeps its source's index in 26 bits, beside its delay. */
export const MAX_NEURONS = 2 ** 24;
const MAX_POPULATIONS = 1000;
const MAX_PROJECTIONS = 5000;

type Models = typeof MODELS;
type PopulationOf<Name extends keyof Models> =
  & { model: Name; size: number | [number, number]; initial?: Record<string, Distribution> }
  & { [Parameter in keyof Models[Name]["parameters"]]?: Distribution }
  & (keyof Models[Name]["settings"] extends never ? unknown : z.input<z.ZodObject<Models[Name]["settings"]>>);
export type PopulationDescription = { [Name in keyof Models]: PopulationOf<Name> }[keyof Models];

/** With every default filled in. Its parameters and settings are among its other keys. */
export interface Population extends Record<string, unknown> {
  readonly model: keyof Models;
  readonly size: number | readonly [number, number];
  readonly initial: Readonly<Record<string, Distribution | undefined>>;
}

export function modelOf({ model }: Pick<Population, "model">): Model {
  return MODELS[model] as unknown as Model;
}

export function countOf({ size }: Pick<Population, "size">): number {
  return typeof size === "number" ? size : size[0] * size[1];
}

function populationSchema(name: keyof Models): z.ZodObject {
  const { parameters, settings, initial } = modelOf({ model: name });
  const variables = Object.keys(initial(Object.fromEntries(Object.keys(parameters).map((key) => [key, 1])), 0));
  const count = z.int().min(1).max(MAX_NEURONS);
  return z.strictObject({
    model: z.literal(name),
    size: z.union([count, z.tuple([count, count])], {
      error: `must be a number or [COLUMNS, ROWS], from 1 to ${MAX_NEURONS}`,
    }),
    initial: z.strictObject(Object.fromEntries(variables.map((key) => [key, perNeuron().optional()]))).default({}),
    ...Object.fromEntries(
      Object.entries(parameters).map((
        [key, { defaultValue, about, min, max }],
      ) => [key, perNeuron(min, max).default(defaultValue).describe(about)]),
    ),
    ...settings,
  });
}

const time_ms = z.number().min(0.001).max(1e7);
const index = z.int().nonnegative();
const share = z.number().min(0).max(1);

/** From, to, and optionally weight and delay in ms. */
const edge = z.tuple([
  index,
  index,
  z.number().min(-MAX_MAGNITUDE).max(MAX_MAGNITUDE).optional(),
  z.number().optional(),
]);

const CONNECT_RULE = "must be all-to-all, one-to-one, { probability: P }, { fan_out: N }, " +
  "{ topographic: { sigma: S } } or { edges: FILE }";

export const projectionSchema = z.strictObject({
  from: z.string().describe("A population."),
  to: z.union([z.string(), z.array(z.string()).min(1)], { error: "must be a population, or a list of them" })
    .describe("A population, or several that count as one, in the order in which the network lists them."),
  connect: z.union([
    z.enum(["all-to-all", "one-to-one"]),
    z.strictObject({ probability: share }),
    z.strictObject({ fan_out: z.int().min(1) }),
    z.strictObject({
      topographic: z.strictObject({
        sigma: z.number().positive().max(100),
        peak: share.default(1),
        wrap: z.boolean().default(false),
      }),
    }),
    z.strictObject({ edges: z.union([z.string().min(1), z.array(edge)]) }),
  ], { error: CONNECT_RULE }).describe("Which neurons are joined."),
  autapses: z.boolean().default(true).describe("If false, a synapse from a neuron to itself is drawn and dropped."),
  weight: perSynapse.optional().describe("In the target model's unit. An edge list may give its own instead."),
  delay_ms: z.union([z.number(), z.strictObject({ uniform: z.tuple([z.number(), z.number()]) })], {
    error: "must be a number or { uniform: [SHORTEST, LONGEST] }",
  }).optional().describe(`Rounded to 1 to ${MAX_DELAY_STEPS} steps. Default: one step.`),
  receptor: z.enum(RECEPTORS).optional().describe(
    "Default: the target model's first. A `pulse` is a current that lasts one step.",
  ),
  short_term: z.strictObject({
    use: share.min(0.0001).default(0.5).describe("U, the share of resources that a rested synapse uses."),
    depression_ms: time_ms.optional().describe("How long resources take to recover."),
    facilitation_ms: time_ms.optional().describe("How long a spike raises the use."),
    augmentation: z.number().min(0).max(100).default(0).describe(
      "What each spike adds to a slow factor that starts at 1.",
    ),
    augmentation_ms: time_ms.default(5000).describe("How long that lasts."),
  }).optional().describe("Short-term plasticity. A spike then delivers weight × use × resources × that factor."),
  stdp: z.strictObject({
    limit: z.number().min(-MAX_MAGNITUDE).max(MAX_MAGNITUDE).describe("Weights stay between 0 and this."),
    potentiation: share.default(0.01).describe("As a share of `limit`, for an arrival just before a spike."),
    depression: share.default(0.0105).describe("As a share of `limit`, for an arrival just after a spike."),
    potentiation_ms: time_ms.default(20).describe("How fast potentiation falls off with the gap."),
    depression_ms: time_ms.default(20).describe("How fast depression falls off with the gap."),
    rewarded: z.boolean().default(false).describe("Changes are saved up, and reach the weights only with a reward."),
    learning: z.number().min(-100).max(100).default(1).describe(
      "Multiplies every change. It can be set while running.",
    ),
  }).optional().describe("Spike-timing-dependent plasticity, over all pairs."),
});
export type Projection = z.output<typeof projectionSchema>;

const [firstModel, ...otherModels] = (Object.keys(MODELS) as (keyof Models)[]).map(populationSchema);
const sized = (most: number) => (record: object): boolean => Object.keys(record).length <= most;

export const networkSchema = z.strictObject({
  version: z.literal(1, { error: "must be the number 1, the only version that this release reads" }).default(1),
  dt_ms: z.number().min(0.001).max(100).default(1).describe("The step."),
  runaway_hz: z.number().positive().default(400)
    .describe("A population whose mean rate stays above this for 0.2 s has run away."),
  populations: z.record(
    identifier,
    z.discriminatedUnion("model", [firstModel, ...otherModels], {
      error: `must be one of ${Object.keys(MODELS).join(", ")}`,
    }) as unknown as z.ZodType<Population, PopulationDescription>,
  ).refine((all) => !sized(0)(all) && sized(MAX_POPULATIONS)(all), `must list from 1 to ${MAX_POPULATIONS}`),
  projections: z.record(identifier, projectionSchema).default({})
    .refine(sized(MAX_PROJECTIONS), `must list at most ${MAX_PROJECTIONS}`),
});

/** A spiking network as a user writes it, in YAML or TypeScript. docs/networks.md lists its keys. */
export type NetworkDescription = z.input<typeof networkSchema>;
export type Network = z.output<typeof networkSchema>;

export function targetsOf({ to }: Projection): string[] {
  return [to].flat();
}

/** The shortest and the longest delay, in steps. */
export function delaySteps({ delay_ms, connect }: Projection, dt_ms: number): [number, number] {
  const usual = delay_ms === undefined ? [dt_ms] : typeof delay_ms === "number" ? [delay_ms] : delay_ms.uniform;
  const edges = typeof connect === "object" && "edges" in connect && Array.isArray(connect.edges) ? connect.edges : [];
  const own = new Set(edges.map((each) => each[3]));
  const steps = [...own, ...own.size === 0 ? [undefined] : []].flatMap((ms) => ms ?? usual).map((ms) =>
    Math.round(ms / dt_ms)
  );
  return [steps.reduce((a, b) => Math.min(a, b)), steps.reduce((a, b) => Math.max(a, b))];
}
