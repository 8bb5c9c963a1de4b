import type { AgentContext } from "../../../mqtt/agent.ts";
import { NOTES } from "../../../mqtt/topics/music.ts";
import type { Feeds } from "../../console/protocol.ts";
import { type Feed, unsent } from "../../console/feeds/feed.ts";

/** As many as one message may hold. A page that falls further behind would be too late to play them. */
const KEPT_NOTES = 500;

/** The composer's notes. A page is sent each of them once. */
export function notesFeed({ bus }: AgentContext): Feed<Feeds["notes"]> {
  let kept: Feeds["notes"] = [];
  return {
    open() {
      kept = [];
      return bus.subscribe(NOTES, ({ notes }) => kept = [...kept, ...notes].slice(-KEPT_NOTES));
    },
    read: () => kept,
    beyond: unsent,
  };
}
