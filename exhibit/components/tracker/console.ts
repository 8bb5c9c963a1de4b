import { TRACKS, type Visitor } from "../../../mqtt/topics/room.ts";
import { type FeedsOf, streamFeed } from "../../console/feed.ts";
import type { ConsoleContext } from "../../console/part.ts";

declare module "../../console/protocol.ts" {
  interface Feeds {
    readonly tracks: readonly Visitor[] | null;
  }
}

/** A tracker may publish as seldom as once a second. */
const LASTS_MS = 2000;

export function feeds(context: ConsoleContext): FeedsOf<"tracks"> {
  return { tracks: streamFeed(context, TRACKS, { lasts_ms: LASTS_MS, show: ([{ tracks }]) => tracks }) };
}
