import type { Payload } from "../../../mqtt/topic.ts";
import { NETWORK, WEIGHTS } from "../../../mqtt/topics/network.ts";
import type { FeedsOf } from "../../console/feed.ts";
import type { ConsoleContext } from "../../console/part.ts";
import { stateFeed } from "../../console/state_feed.ts";
import { activityFeed, type ActivityFrame } from "./activity_feed.ts";

declare module "../../console/protocol.ts" {
  interface Feeds {
    readonly [name: `network/${string}`]: Payload<typeof NETWORK> | null;
    readonly [name: `weights/${string}`]: Payload<typeof WEIGHTS> | null;
    /** The frames that this page has not yet been sent, oldest first. */
    readonly [name: `activity/${string}`]: readonly ActivityFrame[] | null;
  }
}

/** Each network agent has three feeds, whose names end in its id. */
export function feeds(context: ConsoleContext): FeedsOf<never> {
  return Object.fromEntries(
    context.peers(NETWORK.owner).flatMap((id) => {
      const network = stateFeed(context, NETWORK, id);
      return [
        [`network/${id}`, network],
        [`weights/${id}`, stateFeed(context, WEIGHTS, id)],
        [`activity/${id}`, activityFeed(context, id, network)],
      ];
    }),
  );
}
