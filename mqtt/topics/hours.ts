import { z } from "zod";
import { command, topic } from "../topic.ts";

export const PHASES = ["closed", "preparing", "open", "closing"] as const;
export type Phase = typeof PHASES[number];

/** In the order in which they come on. They go off in the opposite one. */
export const SUPPLIES = ["computers", "projectors", "lamps"] as const;
export type Supply = typeof SUPPLIES[number];

export const MAX_CHANGES_AHEAD = 200;
export const MAX_OVERRIDE_S = 31 * 86_400;

const instant = z.number().min(0).max(8.64e15);
const phase = z.enum(PHASES);
const wanted = z.boolean().optional();
const power = z.object({ computers: wanted, projectors: wanted, lamps: wanted });
export type Power = z.infer<typeof power>;

const change = z.object({ at_ms: instant, phase, power });
export type Change = z.infer<typeof change>;

const opening = z.object({
  phase: phase.describe("The show runs only while it is `open`."),
  reason: z.string().max(300).describe("For people: `the weekly hours`, `an operator`, a holiday's name."),
  time_zone: z.string().max(80).describe("The one to show these times in. All are in site time."),
  next: z.object({ phase, at_ms: instant }).optional().describe("The next phase. Absent if none is planned."),
  opens_ms: instant.optional().describe("The next opening, after this one if it is open."),
  closes_ms: instant.optional().describe("The end of this opening, or else of the next."),
  override: z.object({ to: z.enum(["open", "closed"]), until_ms: instant }).optional()
    .describe("What an operator has asked for, and when that lapses."),
  commands: z.array(z.string().max(20)).max(20).optional()
    .describe("Ids of the latest commands, by which an hours agent that starts knows a closure that it has missed."),
  self_test: z.object({ at_ms: instant, failures: z.array(z.string().max(2000)).max(100) }).optional()
    .describe("The latest since the agent started. Each failure says what to do."),
  power: power.describe("What should be on now. One that is absent waits for its turn, and stays as it is."),
  ahead: z.array(change).max(MAX_CHANGES_AHEAD).describe("The coming changes, which edges follow by themselves."),
});
export type Opening = z.infer<typeof opening>;

export const OPENING = topic({
  channel: "opening",
  owner: "hours",
  kind: "state",
  description: "Where the day stands, and what should be on.",
  schema: opening,
});

export const SET_OPENING = command({
  channel: "set-opening",
  owner: "hours",
  description: "Opens or closes the room against its calendar, for a time. It outlasts a restart.",
  schema: z.object({
    to: z.enum(["open", "closed", "calendar"]).describe("`calendar` ends what was asked before."),
    for_s: z.number().positive().max(MAX_OVERRIDE_S).optional()
      .describe("Default: two hours for `open`, and the rest of the day for `closed`."),
  }),
  reply: z.object({
    until_ms: instant.optional().describe("When it lapses, in site time."),
    unsaved: z.string().optional().describe(
      "Why the disk has refused it. It holds, and is stored as soon as it can be.",
    ),
  }),
});
