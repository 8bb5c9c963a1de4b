import { GROUPING, type Grouping } from "../../../mqtt/topics/mind.ts";
import type { FeedsOf } from "../../console/feed.ts";
import type { ConsoleContext } from "../../console/part.ts";
import { stateFeed } from "../../console/state_feed.ts";

declare module "../../console/protocol.ts" {
  interface Feeds {
    readonly grouping: Grouping | null;
  }
}

export function feeds(context: ConsoleContext): FeedsOf<"grouping"> {
  return { grouping: stateFeed(context, GROUPING) };
}
