import type { Topic } from "../../mqtt/topic.ts";
import type { Roster } from "../operations/watch/roster.ts";
import type { HostContext } from "../site/site.ts";
import { byAgent, type Feed } from "./feed.ts";
import type { ByAgent } from "./protocol.ts";

type StateContext = Pick<HostContext, "bus" | "peers"> & { readonly roster: Pick<Roster, "isDown"> };

/** The broker keeps a state after its agent has gone, when it has stopped being true. */
export function stateFeed<T>({ bus, roster }: StateContext, topic: Topic<T>, from?: string): Feed<T | null> {
  let latest: { state: T; agent: string } | undefined;
  bus.subscribe(topic, (state, { agent }) => {
    if (from === undefined || agent === from) latest = { state, agent };
  });
  return { read: () => latest && bus.online && !roster.isDown(latest.agent) ? latest.state : null };
}

/** The state of each of the site's agents that own the topic. */
export function statesByAgent<T>(context: StateContext, topic: Topic<T>): Feed<ByAgent<T>> {
  return byAgent(context.peers(topic.owner), (id) => stateFeed(context, topic, id));
}
