import { z } from "zod";
import { quote } from "../../core/errors.ts";
import { suggestion } from "../../core/spelling.ts";
import { isUsersChannel } from "../../mqtt/topic.ts";
import { CATALOGUE } from "../components/catalogue.ts";
import { type Address, isHomie } from "./address.ts";

/** Each pattern is `CHANNEL`, `AGENT/CHANNEL` or `AGENT/+`. */
export interface Selection {
  /** Default: all. */
  readonly topics?: readonly string[];
  readonly without?: readonly string[];
}

const CHANNELS = CATALOGUE.map(({ channel }) => channel);
/** Clock measurements, and a standby's copies of files, say nothing of the room. */
const PLUMBING = ["time", "lead", "checkpoints", "read-checkpoint"];

export const pattern: z.ZodType<string> = z.string().superRefine((text, context) => {
  if (CHANNELS.includes(text) || isUsersChannel(text) || /^[a-z0-9-]{1,40}\/([a-z0-9-]{1,40}|\+)$/.test(text)) return;
  const message = /^[\w-]+$/.test(text)
    ? `there is no channel ${quote(text)}${suggestion(text, CHANNELS)}`
    : `${quote(text)} must be CHANNEL, AGENT/CHANNEL or AGENT/+`;
  context.addIssue({ code: "custom", message });
});

function isNamed(patterns: readonly string[], { agent, channel }: Address): boolean {
  return [channel, `${agent}/${channel}`, `${agent}/+`].some((name) => patterns.includes(name));
}

/** Presence and alerts are always selected. */
export function isSelected({ topics, without = [] }: Selection, address: Address): boolean {
  if (isHomie(address)) return true;
  return (topics ? isNamed(topics, address) : !PLUMBING.includes(address.channel)) && !isNamed(without, address);
}
