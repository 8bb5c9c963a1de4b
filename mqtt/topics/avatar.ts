import { z } from "zod";
import { identifier, type Payload, topic } from "../topic.ts";

/** The rays' bearings, from 90° right to 90° left. */
export const RAYS_RAD: readonly number[] = Array.from({ length: 19 }, (_, i) => (i - 9) * Math.PI / 18);
export const RAY_M = 20;
/** Flat out: 440 Unreal units a second, at 2 cm each. */
export const RUNNING_M_S = 8.8;

const bearing = z.number().min(-Math.PI).max(Math.PI);
const sighting = z.object({ bearing_rad: bearing, distance_m: z.number().min(0) });

export const PERCEPT = topic({
  channel: "percept",
  owner: "avatar",
  kind: "stream",
  description: "What a living avatar senses, about 20 times a second. Bearings are anticlockwise from where it looks.",
  schema: z.object({
    heading_rad: bearing.describe("Where it looks, anticlockwise from the map's x."),
    motion_rad: bearing.optional().describe("The bearing that it moves on, unless it is still."),
    speed_m_s: z.number().min(0).describe("Along the ground."),
    firing: z.boolean(),
    jumping: z.boolean(),
    health: z.number().min(0).describe("1 is full. Some items take it higher."),
    ranges_m: z.array(z.number().min(0).max(RAY_M)).length(RAYS_RAD.length).readonly()
      .describe("To the wall along each ray, from 90° right to 90° left. 20 if there is none."),
    enemy: sighting.optional().describe("The nearest in sight."),
    vial: sighting.optional().describe("The nearest item in sight that heals."),
    item: sighting.optional().describe("The nearest other one."),
  }),
});
export type Percept = Payload<typeof PERCEPT>;

export const INTENT = topic({
  channel: "intent",
  owner: "any",
  kind: "stream",
  description: "What an avatar should do. It stops and holds its fire when this has not come for 0.5 s.",
  schema: z.object({
    avatar: identifier.describe("Its agent."),
    turn_rad: bearing.describe("How far to turn now, anticlockwise from where it looks."),
    motion_rad: bearing.optional().describe("The bearing to run on. Without one it stands."),
    firing: z.boolean(),
    jumping: z.boolean(),
    looking: z.enum(["enemy", "vial", "item"]).optional().describe("What it attends to, for error correction."),
  }),
});
export type Intent = Payload<typeof INTENT>;
