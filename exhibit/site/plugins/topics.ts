import type { z } from "zod";
import type { Command, Topic } from "../../../mqtt/topic.ts";
import { INTENT, PERCEPT } from "../../../mqtt/topics/avatar.ts";
import { OPENING } from "../../../mqtt/topics/hours.ts";
import { AMBIENT, SPOTS } from "../../../mqtt/topics/lights.ts";
import { SOUND } from "../../../mqtt/topics/microphones.ts";
import { AFFECT, HAPPENING } from "../../../mqtt/topics/mind.ts";
import { LEARN, SIGNALS } from "../../../mqtt/topics/network.ts";
import { SENSES, WHEELS } from "../../../mqtt/topics/robot.ts";
import { HOLD, INTERACTION, MODE, TRACKS } from "../../../mqtt/topics/room.ts";
import { TONE } from "../../../mqtt/topics/speech.ts";
import { GAZES } from "../../../mqtt/topics/gazers.ts";
import { SIGHTING } from "../../../mqtt/topics/trials.ts";

/** The built-in topics that a user's agent is likely to want, by channel. */
export const topics = {
  tracks: TRACKS,
  mode: MODE,
  hold: HOLD,
  affect: AFFECT,
  interaction: INTERACTION,
  happening: HAPPENING,
  spots: SPOTS,
  ambient: AMBIENT,
  gazes: GAZES,
  sound: SOUND,
  tone: TONE,
  signals: SIGNALS,
  learn: LEARN,
  senses: SENSES,
  wheels: WHEELS,
  sighting: SIGHTING,
  percept: PERCEPT,
  intent: INTENT,
  opening: OPENING,
} as const;

/** No release will have a channel that begins so. */
type Channel = `my-${string}`;

function declared(channel: Channel): { channel: string; owner: string; description: string } {
  if (/^(?=.{1,40}$)my(-[a-z0-9]+)+$/.test(channel)) return { channel, owner: "user", description: "" };
  throw new TypeError(`a channel of your own must be like my-name, and at most 40 long; not ${channel}`);
}

/** A topic of the user's own. */
export function topic<T extends object>(
  channel: Channel,
  kind: "stream" | "state" | "event",
  schema: z.ZodType<T>,
): Topic<T> {
  return { ...declared(channel), kind, schema };
}

/** A command of the user's own. */
export function command<Request extends object, Reply extends object>(
  channel: Channel,
  schema: z.ZodType<Request>,
  reply: z.ZodType<Reply>,
): Command<Request, Reply> {
  return { ...declared(channel), kind: "command", schema, reply };
}
