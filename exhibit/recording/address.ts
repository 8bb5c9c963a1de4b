import type { Topic } from "../../mqtt/topic.ts";
import { CATALOGUE } from "../components/catalogue.ts";

export const PRESENCE = "$state";
export const ALERT = "$alert";

/** What a topic's name says of it. */
export interface Address {
  readonly topic: string;
  readonly agent: string;
  /** `PRESENCE` or `ALERT` for Homie's. */
  readonly channel: string;
  /** An alert's id, or `reply`. */
  readonly detail?: string;
  /** Absent for Homie's topics, and for channels that this release does not know. */
  readonly declared?: typeof CATALOGUE[number];
  readonly isRetained: boolean;
}

const DECLARED = new Map(CATALOGUE.map((each) => [each.channel, each]));
const OURS = /^innervate\/[a-z0-9-]{1,40}\/([a-z0-9-]{1,40})\/([a-z0-9-]{1,40})(?:\/(reply))?$/;
const HOMIE = /^homie\/5\/[a-z0-9-]{1,40}?--([a-z0-9-]{1,48})\/(?:(\$state)|(\$alert)\/([a-z0-9-]{1,200}))$/;

/** Undefined for a topic that has no place in a recording. */
export function addressOf(topic: string): Address | undefined {
  const ours = OURS.exec(topic);
  if (ours) {
    const [, agent, channel, detail] = ours;
    const declared = DECLARED.get(channel);
    return { topic, agent, channel, detail, declared, isRetained: declared?.kind === "state" && !detail };
  }
  const [, agent, presence, alert, detail] = HOMIE.exec(topic) ?? [];
  return agent ? { topic, agent, channel: presence ?? alert, detail, isRetained: true } : undefined;
}

export function isHomie({ channel }: Address): boolean {
  return channel === PRESENCE || channel === ALERT;
}

export type FrameTopic = Extract<Topic<object>, { binary: unknown }>;

/** Its declaration, if its payloads are binary frames. */
export function frameTopicOf({ declared }: Address): FrameTopic | undefined {
  return declared && "binary" in declared ? declared as FrameTopic : undefined;
}

/** One message of a recording. */
export interface Entry {
  readonly address: Address;
  readonly payload: Uint8Array;
  /** When the recorder got it, in site time since 1970. */
  readonly at_ns: bigint;
}

export const millisecondsOf = (ns: bigint): number => Number(ns) / 1e6;

/** Exact for whole milliseconds, however many. */
export function nanosecondsOf(ms: number): bigint {
  return BigInt(Math.floor(ms)) * 1_000_000n + BigInt(Math.round(1e6 * (ms - Math.floor(ms))));
}
