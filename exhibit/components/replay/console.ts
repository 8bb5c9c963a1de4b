import { PLAYBACK, type Playback } from "../../../mqtt/topics/replay.ts";
import type { FeedsOf } from "../../console/feed.ts";
import type { ConsoleContext } from "../../console/part.ts";
import { stateFeed } from "../../console/state_feed.ts";

declare module "../../console/protocol.ts" {
  interface Feeds {
    readonly playback: Playback | null;
  }
}

export function feeds(context: ConsoleContext): FeedsOf<"playback"> {
  return { playback: stateFeed(context, PLAYBACK) };
}
