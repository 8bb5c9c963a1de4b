import { THOUGHT, type Thought, WORKSPACE } from "../../../mqtt/topics/workspace.ts";
import type { HostContext } from "../../site/site.ts";
import type { Roster } from "../../operations/watch/roster.ts";
import { type FeedsOf, unsent } from "../../console/feeds/feed.ts";
import { stateFeed } from "../../console/feeds/state.ts";

/** A second's worth. A page that falls further behind skips the rest. */
const KEPT_THOUGHTS = 20;

/** Of the site's first workspace. A page is sent each thought once. */
export function workspaceFeeds(context: HostContext, roster: Roster): FeedsOf<"workspace" | "thoughts"> {
  const [id] = context.peers(WORKSPACE.owner);
  let thoughts: readonly Thought[] = [];
  return {
    workspace: stateFeed(context, WORKSPACE, roster, id),
    thoughts: {
      open() {
        thoughts = [];
        return context.bus.subscribe(THOUGHT, (thought, { agent }) => {
          if (agent === id) thoughts = [...thoughts.slice(1 - KEPT_THOUGHTS), thought];
        });
      },
      read: () => thoughts,
      beyond: unsent,
    },
  };
}
