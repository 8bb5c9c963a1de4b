import type { Cancel } from "../../core/clock.ts";
import type { AgentContext } from "../../mqtt/agent.ts";
import type { Origin } from "../../mqtt/bus.ts";
import type { Topic } from "../../mqtt/topic.ts";
import type { HostContext } from "../site/site.ts";
import type { ByAgent, FeedName, Feeds } from "./protocol.ts";

/** A live value that pages can watch. */
export interface Feed<T> {
  /** Starts whatever is needed only while a page watches. */
  open?(): Cancel;
  /** The value now, or undefined while it is too early to say. It is sent whenever it is not `===` the last one. */
  read(): T | undefined;
  /** For a value that grows: the part of it that is news to a page that was last sent `had`. */
  beyond?(had: T | undefined, value: T): T;
}

export type FeedsOf<Names extends FeedName> = { readonly [Name in Names]: Feed<Feeds[Name]> };

/** The end of a list that comes after what a page has had of it. */
export function unsent<Item>(had: readonly Item[] | undefined, items: readonly Item[]): readonly Item[] {
  return had ? items.slice(items.indexOf(had[had.length - 1]) + 1) : items;
}

export interface StreamOptions<Message, T> {
  /** After this long without a message, the stream has stopped. */
  readonly lasts_ms: number;
  /** The one agent to listen to. Default: all. */
  readonly from?: string;
  /** Why a message does not fit this site, if it does not. */
  objection?(message: Message): string | undefined;
  /** Given the newest message of each sender, newest first. Called only for what is about to be sent. */
  show(messages: Message[]): T;
}

/** The options for a feed that shows the newest message as it is. */
export function newest<Message>(lasts_ms: number): StreamOptions<Message, Message> {
  return { lasts_ms, show: ([message]) => message };
}

/** The newest of a stream, or `null` once it has stopped. A message costs no more than keeping it. */
export function streamFeed<Message, T>(
  { bus, clock }: AgentContext,
  topic: Topic<Message>,
  { lasts_ms, from, objection, show }: StreamOptions<Message, T>,
): Feed<T | null> {
  const senders = new Map<string, { message: Message; heard_ms: number }>();
  let opened_ms = 0;
  let shown: T | undefined;
  const hear = (message: Message, origin: Origin): void => {
    if (from !== undefined && origin.agent !== from) return;
    const cause = objection?.(message);
    if (cause !== undefined) return bus.reject(topic, origin, cause);
    senders.set(origin.agent, { message, heard_ms: clock.now_ms() });
    shown = undefined;
  };
  return {
    open() {
      senders.clear();
      opened_ms = clock.now_ms();
      return bus.subscribe(topic, hear);
    },
    read() {
      const oldest_ms = clock.now_ms() - lasts_ms;
      for (const [agent, { heard_ms }] of senders) {
        if (heard_ms < oldest_ms && senders.delete(agent)) shown = undefined;
      }
      if (!bus.online) return null;
      if (senders.size === 0) return opened_ms < oldest_ms ? null : undefined;
      shown ??= show([...senders.values()].sort((a, b) => b.heard_ms - a.heard_ms).map((s) => s.message));
      return shown;
    },
  };
}

/** One feed for each of some agents, as one value that leaves out those that have stopped. */
export function byAgent<T>(agents: readonly string[], feedOf: (agent: string) => Feed<T | null>): Feed<ByAgent<T>> {
  const feeds = agents.map(feedOf);
  let last: { values: (T | null | undefined)[]; joined: ByAgent<T> } | undefined;
  return {
    open() {
      const cancels = feeds.map((feed) => feed.open?.());
      return () => cancels.forEach((cancel) => cancel?.());
    },
    read() {
      const values = feeds.map((feed) => feed.read());
      if (last?.values.every((value, i) => value === values[i])) return last.joined;
      last = { values, joined: Object.fromEntries(values.flatMap((value, i) => value ? [[agents[i], value]] : [])) };
      return last.joined;
    },
  };
}

/** The stream of each of the site's agents that own the topic. */
export function streamsByAgent<Message, T>(
  context: HostContext,
  topic: Topic<Message>,
  options: StreamOptions<Message, T>,
): Feed<ByAgent<T>> {
  return byAgent(context.peers(topic.owner), (from) => streamFeed(context, topic, { ...options, from }));
}

/** A value that is costly to make and in no hurry: made at most once in the period. */
export function slowFeed<T>({ clock }: AgentContext, period_ms: number, make: () => T): Feed<T> {
  let made: { value: T; at_ms: number } | undefined;
  return {
    read() {
      if (!made || clock.now_ms() - made.at_ms >= period_ms) made = { value: make(), at_ms: clock.now_ms() };
      return made.value;
    },
  };
}
