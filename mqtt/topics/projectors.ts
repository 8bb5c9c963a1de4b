import { z } from "zod";
import { command, identifier, topic } from "../topic.ts";

export const MAX_PROJECTORS = 64;
/** A projector's parts, in the order of PJLink's error status. */
export const PROJECTOR_PARTS = ["fan", "lamp", "temperature", "cover", "filter", "other"] as const;

const fault = z.object({ part: z.enum(PROJECTOR_PARTS), level: z.enum(["warning", "error"]) });
export type PartFault = z.infer<typeof fault>;

const projector = z.object({
  name: identifier,
  wanted: z.boolean().optional().describe("On or off. Absent until the opening hours are known."),
  power: z.enum(["unknown", "off", "warming", "on", "cooling"]).describe("Its power state, as it last said."),
  lamps_h: z.array(z.int().nonnegative()).max(8).describe("How long each lamp has burned. A laser may have none."),
  faults: z.array(fault).max(PROJECTOR_PARTS.length),
  trouble: z.string().max(500).optional().describe("Why the last exchange with it failed."),
});
export type ProjectorState = z.infer<typeof projector>;

export const PROJECTORS = topic({
  channel: "projectors",
  owner: "projectors",
  kind: "state",
  description: "How each projector stands.",
  schema: z.object({ projectors: z.array(projector).max(MAX_PROJECTORS) }),
});

const SIMULATED_FAULTS = ["silent", "busy", "curt", "filter", "lamp", "power-cut", "none"] as const;
export type SimulatedFault = typeof SIMULATED_FAULTS[number];

export const PROJECTOR_FAULT = command({
  channel: "projector-fault",
  owner: "twin",
  description: "Breaks or mends a simulated projector.",
  schema: z.object({
    projector: z.string().max(200).describe("By name, or as `agent/name`."),
    fault: z.enum(SIMULATED_FAULTS).describe("A `curt` one hangs up after every reply. A `power-cut` leaves it off."),
  }),
  reply: z.object({}),
});
