import type { AgentContext } from "../../../mqtt/agent.ts";
import type { Topic } from "../../../mqtt/topic.ts";
import type { Roster } from "../../operations/watch/roster.ts";
import type { Feed } from "./feed.ts";

/** The broker keeps a state after its agent has gone, when it has stopped being true. */
export function stateFeed<T>(
  { bus }: AgentContext,
  topic: Topic<T>,
  roster: Pick<Roster, "isDown">,
  from?: string,
): Feed<T | null> {
  let latest: { state: T; agent: string } | undefined;
  bus.subscribe(topic, (state, { agent }) => {
    if (from === undefined || agent === from) latest = { state, agent };
  });
  return { read: () => latest && bus.online && !roster.isDown(latest.agent) ? latest.state : null };
}
