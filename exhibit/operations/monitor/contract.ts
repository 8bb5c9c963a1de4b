import type { Command, Topic } from "../../../mqtt/topic.ts";
import { CATALOGUE } from "../../components/catalogue.ts";

/** What a topic's name promises, if it is one of the catalogue's on any site. */
export interface Contract {
  readonly site: string;
  readonly agent: string;
  readonly declared: Topic<unknown> | Command<unknown, unknown>;
  /** It carries the answers to the declared command. */
  readonly isReply: boolean;
}

const BY_CHANNEL = new Map(CATALOGUE.map((declared) => [declared.channel, declared]));

export function contractOf(topic: string): Contract | undefined {
  const [, site, agent, channel, reply] = /^innervate\/([^/]+)\/([^/]+)\/([^/]+)(\/reply)?$/.exec(topic) ?? [];
  const declared = BY_CHANNEL.get(channel);
  if (declared === undefined || (reply && declared.kind !== "command")) return undefined;
  return { site, agent, declared, isReply: reply !== undefined };
}

/** Ours, or a Homie device's. Neither may be retained. */
export function isCommand(topic: string): boolean {
  const contract = contractOf(topic);
  return contract ? contract.declared.kind === "command" && !contract.isReply : /^homie\/(.+\/){3}set$/.test(topic);
}

export function isAlert(topic: string): boolean {
  return /^[^/]+\/5\/[^/]+\/\$alert\/[^/]+$/.test(topic);
}

/** Part of an agent's presence, which only repeats its `health`. */
export function isPresence(topic: string): boolean {
  return /^homie\/5\/[a-z0-9-]+--/.test(topic);
}
