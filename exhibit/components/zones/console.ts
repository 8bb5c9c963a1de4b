import { OCCUPANCY, type Occupancy } from "../../../mqtt/topics/zones.ts";
import type { FeedsOf } from "../../console/feed.ts";
import type { ConsoleContext } from "../../console/part.ts";
import { stateFeed } from "../../console/state_feed.ts";

declare module "../../console/protocol.ts" {
  interface Feeds {
    readonly occupancy: Occupancy | null;
  }
}

export function feeds(context: ConsoleContext): FeedsOf<"occupancy"> {
  return { occupancy: stateFeed(context, OCCUPANCY) };
}
