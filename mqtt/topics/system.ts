import { z } from "zod";
import { command, topic } from "../topic.ts";

export const HEALTH_PERIOD_MS = 2000;

const count = z.int().nonnegative();

const figure = z.object({
  name: z.string().max(80).describe("For programs, with its unit: `frames_hz`."),
  label: z.string().max(200).describe("Its name for people."),
  value: z.number(),
  unit: z.string().max(20).optional(),
});

/** A number that says how an agent is doing. */
export type Figure = z.infer<typeof figure>;

export const HEALTH = topic({
  channel: "health",
  owner: "any",
  kind: "state",
  period_ms: HEALTH_PERIOD_MS,
  description: "How the agent is doing, every 2 s.",
  schema: z.object({
    kind: z.string().max(80),
    host: z.string().max(80),
    uptime_s: count,
    restarts: count.describe("How often it has been restarted since its host was started."),
    clock: z.object({
      offset_ms: z.number().describe("How far the host's clock is ahead of site time."),
      error_ms: z.number().describe("Half the round trip of the measurement."),
    }).optional().describe("Absent until the timekeeper has answered."),
    dropped: z.object({ malformed: count, stale: count, retained: count, superseded: count, excess: count }).describe(
      "Messages not acted on.",
    ),
    figures: z.array(figure).max(100),
  }),
});

export const TIME = command({
  channel: "time",
  owner: "timekeeper",
  description: "Asks for site time. Every agent measures its clock's offset with it.",
  schema: z.object({}),
  reply: z.object({ t_ms: z.number().min(0).max(8.64e15) }),
});
