import type { Payload } from "../../../mqtt/topic.ts";
import { GAME } from "../../../mqtt/topics/mind.ts";
import type { FeedsOf } from "../../console/feed.ts";
import type { ConsoleContext } from "../../console/part.ts";
import { stateFeed } from "../../console/state_feed.ts";

declare module "../../console/protocol.ts" {
  interface Feeds {
    readonly game: Payload<typeof GAME> | null;
  }
}

export function feeds(context: ConsoleContext): FeedsOf<"game"> {
  return { game: stateFeed(context, GAME) };
}
