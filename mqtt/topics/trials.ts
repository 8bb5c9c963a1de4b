import { z } from "zod";
import { command, type Payload, topic } from "../topic.ts";
import { LAMP_COUNT, lampNumber, sided } from "./tissue.ts";

/** Two feet across (Reger and others 2000). */
export const ARENA_RADIUS_M = 0.3048;
/** Two sets of trials that are further apart than this, summed over their lamps, show an unstable preparation. */
export const STABLE_M = 0.025;
export const MODES = ["direct", "reverse"] as const;
export type Mode = typeof MODES[number];

/** Lamp 1 is along x, and the others follow it anticlockwise. */
export function lampAngle_rad(lamp: number): number {
  return 2 * Math.PI * (lamp - 1) / LAMP_COUNT;
}

export const SIGHTING = topic({
  channel: "sighting",
  owner: "overhead",
  kind: "stream",
  description:
    "Where the robot is, in each picture that shows it. The origin is the arena's middle, and x points at lamp 1.",
  schema: z.object({
    x_m: z.number(),
    y_m: z.number(),
    heading_rad: z.number().describe("Anticlockwise from x."),
    discs: z.int().min(2).max(3).describe("How many were used."),
    arena_radius_m: z.number().positive(),
  }),
});
export type Sighting = Payload<typeof SIGHTING>;

export const gains = sided(z.number().min(0).max(100));

export const CONDITIONS = topic({
  channel: "conditions",
  owner: "any",
  kind: "stream",
  description: "Closes the loop between tissue and robot. It opens again when this has not come for 0.5 s.",
  sole: true,
  schema: z.object({
    lamp: lampNumber.optional(),
    gains: gains.describe("Multiply each side's stimulus."),
    mode: z.enum(MODES).describe("In `reverse`, each electrode drives the other side's wheel."),
    driving: z.boolean().describe("If not, the tissue is stimulated and the wheels are left alone."),
  }),
});
export type Conditions = Payload<typeof CONDITIONS>;

export const COUPLING = topic({
  channel: "coupling",
  owner: "interface",
  kind: "state",
  description: "The output gains.",
  schema: z.object({ spike_m: sided(z.number()).describe("How far a wheel goes for one spike on each electrode.") }),
});

const numbers = z.array(z.number()).max(100_000);
const trial = z.object({
  lamp: lampNumber,
  started: z.string().max(40).describe("ISO 8601."),
  ending: z.enum(["wall", "stop", "time"]),
  mode: z.enum(MODES),
  gains,
  spike_m: sided(z.number()),
  wheel_base_m: z.number(),
  t_s: z.array(z.number().min(0).max(3600)).max(100_000).describe(
    "Since the lamp was lit. The other lists go with it.",
  ),
  x_m: numbers,
  y_m: numbers,
  heading_rad: numbers,
  pulses: sided(numbers).describe("The pulses since the lamp was lit."),
  firing_hz: sided(numbers),
  wheels_m: sided(numbers).describe("How far each has rolled, as the robot counts it."),
});
export type Trial = z.infer<typeof trial>;

export const TRIAL = topic({
  channel: "trial",
  owner: "trials",
  kind: "event",
  description: "A trial that has ended.",
  schema: trial.extend({ set: z.string().max(100) }),
});
export const trialSchema: z.ZodType<Trial> = trial.refine(
  ({ t_s, x_m, y_m, heading_rad, pulses, firing_hz, wheels_m }) =>
    [x_m, y_m, heading_rad, ...pulses, ...firing_hz, ...wheels_m].every(({ length }) =>
      length > 0 && length === t_s.length
    ),
  "its lists differ in length",
);

const path = z.object({ lamp: lampNumber, points: z.array(z.tuple([z.number(), z.number()])).max(100) });

export const PROGRESS = topic({
  channel: "progress",
  owner: "trials",
  kind: "state",
  description: "The protocols that can be run, and how the latest run stands.",
  schema: z.object({
    protocols: z.array(z.string()).max(100),
    run: z.object({
      name: z.string().describe("The name of its file."),
      title: z.string(),
      status: z.enum(["running", "paused", "finished", "abandoned"]),
      steps: z.array(z.string()).max(1000),
      step: z.int().describe("From 0. Past the last when it has finished."),
      doing: z.string(),
      lamp: lampNumber.optional().describe("While it is lit."),
      sets: z.array(z.object({
        step: z.int(),
        name: z.string(),
        paths: z.array(path).max(LAMP_COUNT),
        distance_m: z.number().optional().describe("Figural, from the first set, once this one is whole."),
      })).max(8).describe("The first, and the latest."),
    }).optional(),
  }),
});
export type Progress = Payload<typeof PROGRESS>;

export const CONDUCT = command({
  channel: "conduct",
  owner: "trials",
  description: "Starts, pauses, resumes or abandons a run of a protocol.",
  schema: z.object({
    action: z.enum(["start", "pause", "resume", "abandon"]),
    protocol: z.string().max(500).optional().describe("For `start`: one that the site file lists. Default: the first."),
  }),
  reply: z.object({}),
});
