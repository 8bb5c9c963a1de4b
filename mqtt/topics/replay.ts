import { z } from "zod";
import { command, topic } from "../topic.ts";

export const SPEEDS = { least: 0.01, most: 1000 };

const speed = z.number().min(SPEEDS.least).max(SPEEDS.most).describe("1 is real time.");

const playback = z.object({
  start_ms: z.number().describe("When the part that is played began, in the recording's site time."),
  length_s: z.number(),
  at_s: z.number().describe("The time since `start_ms`."),
  speed,
  paused: z.boolean(),
});
export type Playback = z.infer<typeof playback>;

export const PLAYBACK = topic({
  channel: "playback",
  owner: "replay",
  kind: "state",
  description: "Where `replay` is in its recording, four times a second.",
  schema: playback,
});

const steering = z.object({
  to_s: z.number().optional().describe("Where to go, in seconds from the start of the part that is played."),
  speed: speed.optional(),
  paused: z.boolean().optional(),
});
export type Steering = z.infer<typeof steering>;

export const STEER_REPLAY = command({
  channel: "steer-replay",
  owner: "replay",
  description: "Seeks, pauses or changes the speed.",
  schema: steering,
  reply: z.object({}),
});

/** The name under which a site's recordings are played to a broker that the site itself may be using. */
export function replayName(site: string): string {
  return `${site.slice(0, 33).replace(/-$/, "")}-replay`;
}
