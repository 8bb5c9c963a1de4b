import { THOUGHT, type Thought, WORKSPACE, type WorkspaceState } from "../../../mqtt/topics/workspace.ts";
import { type FeedsOf, unsent } from "../../console/feed.ts";
import type { ConsoleContext } from "../../console/part.ts";
import { stateFeed } from "../../console/state_feed.ts";

declare module "../../console/protocol.ts" {
  interface Feeds {
    readonly workspace: WorkspaceState | null;
    /** The thoughts that this page has not yet been sent, oldest first. */
    readonly thoughts: readonly Thought[];
  }
}

/** A second's worth. A page that falls further behind skips the rest. */
const KEPT_THOUGHTS = 20;

export function feeds(context: ConsoleContext): FeedsOf<"workspace" | "thoughts"> {
  const [first] = context.peers(WORKSPACE.owner);
  let thoughts: readonly Thought[] = [];
  return {
    workspace: stateFeed(context, WORKSPACE, first),
    thoughts: {
      open() {
        thoughts = [];
        return context.bus.subscribe(THOUGHT, (thought, { agent }) => {
          if (agent === first) thoughts = [...thoughts.slice(1 - KEPT_THOUGHTS), thought];
        });
      },
      read: () => thoughts,
      beyond: unsent,
    },
  };
}
