import { OPENING, type Opening } from "../../../mqtt/topics/hours.ts";
import type { FeedsOf } from "../../console/feed.ts";
import type { ConsoleContext } from "../../console/part.ts";
import { stateFeed } from "../../console/state_feed.ts";

declare module "../../console/protocol.ts" {
  interface Feeds {
    readonly opening: Opening | null;
  }
}

export function feeds(context: ConsoleContext): FeedsOf<"opening"> {
  return { opening: stateFeed(context, OPENING, context.peers(OPENING.owner)[0]) };
}
