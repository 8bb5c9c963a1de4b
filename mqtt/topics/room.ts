import { z } from "zod";
import { command, topic } from "../topic.ts";

/** Ada's behavioural modes, in the order of their cycle (Eng and others 2003). */
export const MODES = ["sleep", "wake", "explore", "group", "play", "leave"] as const;
export type Mode = typeof MODES[number];

const share = z.number().min(0).max(1);
/** Far beyond any floor, and small enough that sums and squares stay finite. */
const bounded = z.number().min(-1e6).max(1e6);

/** What a track weighs if its sensor cannot tell, so that programs which were written for a floor still get a weight. */
export const NOMINAL_KG = 70;

const visitor = z.object({
  id: z.int().nonnegative().describe("Never used twice while the tracker keeps its state folder."),
  x_m: bounded,
  y_m: bounded,
  speed_m_s: bounded,
  heading_rad: bounded.describe("Anticlockwise from the x axis."),
  weight_kg: bounded.default(NOMINAL_KG).describe(`Where the sensor cannot weigh, ${NOMINAL_KG} for each person.`),
  weighed: z.literal(false).optional().describe("Is there, and false, where the sensor cannot weigh."),
  age_s: z.number().nonnegative().describe("How long it has been followed."),
  people: z.int().min(1).max(1000).describe("More than 1 for a group whose members cannot be told apart."),
});
/** A person or a group on the floor, as the `tracks` topic gives them. */
export type Visitor = z.infer<typeof visitor>;

export const TRACKS = topic({
  channel: "tracks",
  owner: "tracker",
  kind: "stream",
  period_ms: 1000,
  sole: true,
  description: "Everyone in the space.",
  schema: z.object({
    tracks: z.array(visitor),
    explained: share.default(1).describe(
      "The share of what is sensed, such as the floor's load, that a track explains.",
    ),
    blind: z.boolean().optional().describe(
      "No sensor is being heard, so the space may not be as empty as it seems.",
    ),
  }),
});

export const MODE = topic({
  channel: "mode",
  owner: "modes",
  kind: "state",
  description: "The behavioural mode. `t_ms` is when it began, or when the hold changed.",
  schema: z.object({ mode: z.enum(MODES), held: z.boolean().describe("An operator is holding it.") }),
});

export const GOALS = topic({
  channel: "goals",
  owner: "modes",
  kind: "stream",
  period_ms: 100,
  sole: true,
  description: "The three goal functions and happiness H, ten times a second.",
  schema: z.object({
    survival: share,
    recognition: share,
    interaction: share,
    happiness: share,
    visitors: z.int().nonnegative(),
  }),
});

const population = z.array(bounded).length(MODES.length);

export const POPULATIONS = topic({
  channel: "populations",
  owner: "modes",
  kind: "stream",
  period_ms: 100,
  sole: true,
  description: `The neurons that choose the mode, ten times a second: one per mode, in the order ${MODES.join(", ")}.`,
  schema: z.object({
    input: population,
    competition: population,
    select: population.describe("How strongly each mode is expressed, from 0 to 1."),
    timer: population.describe("Rises from 0 while its mode is on, and reaches 1 at the mode's usual length."),
  }),
});

export const HOLD = command({
  channel: "hold",
  owner: "modes",
  description: "Holds a mode until told otherwise.",
  schema: z.object({ mode: z.enum(MODES).nullable().describe("`null` lets the cycle go on.") }),
  reply: z.object({}),
});

export const INTERACTION = topic({
  channel: "interaction",
  owner: "any",
  kind: "event",
  description: "Something that the room did with a visitor succeeded.",
  schema: z.object({
    kind: z.string().max(40).describe("Such as `greeted`, `flower`, `complied`, `gathered` or `played`."),
    visitor: z.int().nonnegative().optional().describe("Absent if it was with several."),
    weight: z.number().min(0).max(100).describe("How much it counts toward the interaction goal."),
  }),
});
