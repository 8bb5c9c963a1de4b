// A behaviour as it is declared, and the ten of Fountas (2011), section 3.4. docs/workspace.md explains the keys.
import { z } from "zod";
import { identifier } from "../../mqtt/topic.ts";
import { DESIRES, FIELDS, namesOf } from "./fields.ts";

const level = z.number().min(0).max(1);

const condition = z.strictObject({
  field: z.enum(namesOf(FIELDS)),
  above: level.optional(),
  below: level.optional(),
  within_deg: z.number().min(2).max(180).optional().describe(
    "Of a vector, only the cells this near to straight ahead.",
  ),
}).refine(({ above, below }) => (above === undefined) !== (below === undefined), "needs either above or below");
export type Condition = z.output<typeof condition>;

const cue = z.strictObject({
  rest: z.number().min(-2).max(2).default(0),
  gains: z.partialRecord(z.enum(namesOf(FIELDS)), z.number().min(-4).max(4)).default({}),
  needs: z.array(condition).max(8).default([]),
});
export type Cue = z.output<typeof cue>;

const flag = z.enum(namesOf(DESIRES, "scalar"));

const behaviourSchema = z.strictObject({
  cues: z.array(cue).min(1).max(4),
  desires: flag.optional(),
  overrides: z.array(flag).max(7).default([]),
  steers: z.strictObject({
    by: z.enum(namesOf(FIELDS, "direction", "profile")),
    to: z.array(z.enum(namesOf(DESIRES, "direction"))).min(1).max(2),
    gain: z.number().min(0).max(4).default(1),
    turn_deg: z.number().min(-180).max(180).default(0),
    ahead: level.default(0),
  }).optional(),
}).refine(({ desires, steers }) => desires ?? steers, "must have desires or steers, or it could do nothing")
  .refine(({ desires, overrides }) => desires ?? overrides.length === 0, "needs desires, which is what overrides");

/** A behaviour of the global workspace, as a user writes it. docs/workspace.md lists its keys. */
export type BehaviourDeclaration = z.input<typeof behaviourSchema>;
export type Behaviour = z.output<typeof behaviourSchema>;

const MAX_BEHAVIOURS = 30;
/** The other modules, which share the names of layers with behaviours. */
const TAKEN = /^(sensory|motor|selection|node-.*)$/;

const behavioursSchema = z.record(
  identifier.refine((name) => !TAKEN.test(name), "is the name of a part of the workspace"),
  behaviourSchema,
).refine((all) => Object.keys(all).length <= MAX_BEHAVIOURS, `must list at most ${MAX_BEHAVIOURS}`);

const HEALTHY = 0.45;
const unless = (...fields: Condition["field"][]): Condition[] => fields.map((field) => ({ field, below: 0.15 }));
const sees = (field: Condition["field"]): Condition => ({ field, above: 0.2 });

const BUILT_IN: Readonly<Record<string, BehaviourDeclaration>> = {
  "moving": { cues: [{ rest: 0.6 }], desires: "moving" },
  "navigation": {
    cues: [{ gains: { moving: 1.2 }, needs: unless("look-vial", "look-item", "fleeing") }],
    steers: { by: "range", to: ["motion"], ahead: 0.4 },
  },
  "exploration": {
    cues: [{ rest: 0.45, gains: { health: 0.3 }, needs: unless("look-enemy", "look-vial", "look-item", "fleeing") }],
    steers: { by: "range", to: ["view"], ahead: 0.2 },
  },
  "firing": {
    cues: [{
      gains: { "enemy-proximity": 0.8, health: 0.4 },
      needs: [{ field: "enemy-direction", within_deg: 10, above: 0.35 }],
    }],
    desires: "firing",
  },
  "jumping": {
    cues: [
      { gains: { moving: 1.2 }, needs: [{ field: "velocity", below: 0.3 }] },
      { rest: 0.7, needs: [{ field: "enemy-proximity", above: 0.8 }] },
    ],
    desires: "jumping",
  },
  "chasing": {
    cues: [{ gains: { "enemy-proximity": 1.2 }, needs: [{ field: "health", above: HEALTHY }] }],
    desires: "look-enemy",
    overrides: ["look-item", "look-vial"],
    steers: { by: "enemy-direction", to: ["view"], gain: 1.5 },
  },
  "fleeing": {
    cues: [{ gains: { "enemy-proximity": 1.2 }, needs: [{ field: "health", below: HEALTHY }] }],
    desires: "fleeing",
    overrides: ["firing", "look-enemy", "look-item"],
    steers: { by: "enemy-direction", to: ["view", "motion"], turn_deg: 180 },
  },
  "recuperating": {
    cues: [{
      rest: 0.9,
      gains: { health: -0.3 },
      needs: [sees("vial-proximity"), { field: "health", below: 0.7 }, ...unless("look-enemy")],
    }],
    desires: "look-vial",
    overrides: ["look-item"],
    steers: { by: "vial-direction", to: ["view", "motion"], gain: 1.5 },
  },
  "look-item": {
    cues: [{
      rest: 0.7,
      needs: [{ field: "item-proximity", above: 0.77 }, ...unless("look-enemy", "look-vial", "fleeing")],
    }],
    desires: "look-item",
    steers: { by: "item-direction", to: ["view", "motion"], gain: 1.5 },
  },
  "u-turn": {
    cues: [{
      gains: { moving: 1.2 },
      needs: [{ field: "velocity", below: 0.3 }, { field: "range", within_deg: 90, below: 0.45 }],
    }],
    steers: { by: "motion", to: ["view"], turn_deg: 180, gain: 3.5 },
  },
};

export const repertoire = z.object({
  behaviours: behavioursSchema.default({})
    .describe("[Your own](workspace.md#behaviours), by name. One with a built-in one's name takes its place."),
  without: z.array(z.enum(Object.keys(BUILT_IN))).default([]).describe("Built-in behaviours to leave out."),
});

export function behavioursOf({ behaviours, without }: z.output<typeof repertoire>): Record<string, Behaviour> {
  const kept = Object.entries(behavioursSchema.parse(BUILT_IN)).filter(([name]) => !without.includes(name));
  return { ...Object.fromEntries(kept), ...behaviours };
}
