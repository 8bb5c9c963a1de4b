import { z } from "zod";

const ID_RULE = "must be lower-case letters and digits, with single hyphens between them, and at most 40 long";

/** The name of a site, agent, host or ring. It becomes a level of a topic. */
export const identifier: z.ZodString = z.string({ error: ID_RULE }).regex(
  /^(?=.{1,40}$)[a-z0-9]+(-[a-z0-9]+)*$/,
  ID_RULE,
);

interface Declaration<Channel extends string> {
  /** The last level of the topic. No two topics share one. */
  readonly channel: Channel;
  /** The kind of agent that publishes it or, for a command, that obeys it. */
  readonly owner: string;
  readonly description: string;
  /** If it never rests while its agent runs: the longest time between two messages. The monitor misses it by this. */
  readonly period_ms?: number;
  /** Its listeners follow whoever spoke last, so only one agent of a site may send it. */
  readonly sole?: boolean;
  /** Others than its owner may publish it too: users' agents, and an operator's programs. */
  readonly isOpen?: boolean;
  /** A state that its owner publishes only at some sites, so the monitor does not miss it. */
  readonly isOptional?: boolean;
}

export type FieldKind = "number" | "numbers" | "bytes" | "optional bytes";

/** The body of a dense frame, which follows the header that `payload.ts` writes. */
export interface BinaryFormat<T> {
  readonly version: number;
  /** The layout of the bytes, in words for the manual. */
  readonly layout: string;
  /** For recordings, which hold a frame as JSON. */
  readonly fields: Readonly<Record<keyof T, FieldKind>>;
  size(value: T): number;
  write(value: T, body: DataView): void;
  /** Undefined if the bytes are not a frame. */
  read(body: DataView): T | undefined;
}

/** A topic that its owner publishes. The kinds are explained in docs/topics.md. */
export type Topic<T, Channel extends string = string> =
  & Declaration<Channel>
  & (
    | { readonly kind: "stream" | "state" | "event"; readonly schema: z.ZodType<T> }
    | { readonly kind: "stream"; readonly binary: BinaryFormat<T> }
  );

/** A topic on which anyone can ask something of its owner, who answers on `<topic>/reply`. */
export interface Command<Request, Reply, Channel extends string = string> extends Declaration<Channel> {
  readonly kind: "command";
  readonly schema: z.ZodType<Request>;
  readonly reply: z.ZodType<Reply>;
  /** How long a sender waits for the reply, if the usual 2 s may not be enough. */
  readonly timeout_ms?: number;
}

export type AnyCommand = Command<unknown, unknown>;
/** A topic or a command. */
export type AnyTopic = Topic<unknown> | AnyCommand;

/** Declares a topic, inferring its type from its schema. */
export function topic<T extends object, Channel extends string>(declaration: Topic<T, Channel>): Topic<T, Channel> {
  return declaration;
}

export function command<Request extends object, Reply extends object, Channel extends string>(
  declaration: Omit<Command<Request, Reply, Channel>, "kind">,
): Command<Request, Reply, Channel> {
  return { kind: "command", ...declaration };
}

/** The type that a topic carries. */
export type Payload<T> = T extends Topic<infer Value> ? Value : never;

/** Whether a channel is of the form that is kept for users' own topics. */
export function isUsersChannel(channel: string): boolean {
  return /^(?=.{1,40}$)my(-[a-z0-9]+)+$/.test(channel);
}

export function topicName(site: string, agent: string, channel: string): string {
  return `innervate/${site}/${agent}/${channel}`;
}
