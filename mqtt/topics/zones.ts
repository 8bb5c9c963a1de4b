import { z } from "zod";
import { identifier, topic } from "../topic.ts";

const count = z.int().nonnegative();
const seconds = z.number().nonnegative();

const zoneEvent = z.object({
  zone: identifier,
  change: z.enum(["entered", "left"]),
  visitor: count.describe("The id of the track."),
  count: count.describe("How many people are in the zone now."),
  stay_s: seconds.describe("How long they were in it, or 0 as they enter."),
});
export type ZoneEvent = z.infer<typeof zoneEvent>;

export const ZONE = topic({
  channel: "zone",
  owner: "zones",
  kind: "event",
  description: "Someone has entered or left a zone of the space.",
  schema: zoneEvent,
});

const doorEvent = z.object({
  door: identifier,
  change: z.enum(["arrived", "departed"]),
  visitor: count.describe("The id of the track."),
  people: count.describe("More than 1 for a group whose members cannot be told apart."),
});
export type DoorEvent = z.infer<typeof doorEvent>;

export const DOOR = topic({
  channel: "door",
  owner: "zones",
  kind: "event",
  description: "A track has begun or ended at a door.",
  schema: doorEvent,
});

const occupancy = z.object({
  zones: z.record(
    identifier,
    z.object({
      count: count.describe("How many people are in it now."),
      entries: count.describe("How many have entered it."),
      spent_s: seconds.describe("The time that all of them together have spent in it."),
    }),
  ),
  doors: z.record(identifier, z.object({ arrivals: count, departures: count })),
});
export type Occupancy = z.infer<typeof occupancy>;

export const OCCUPANCY = topic({
  channel: "occupancy",
  owner: "zones",
  kind: "state",
  description:
    "Each zone and door, at every change and each second while a zone is in use. Totals start with the agent.",
  schema: occupancy,
});
