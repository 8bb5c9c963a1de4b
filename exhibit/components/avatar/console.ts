import {
  CHART,
  type Chart,
  DIALOGUE,
  type Dialogue,
  GUESTS,
  type Guests,
  MEASURES,
  type Measures,
  SCENE,
  type Scene,
  VENUE,
  type Venue,
} from "../../../mqtt/topics/avatar.ts";
import { type FeedsOf, newest, streamFeed, streamsByAgent } from "../../console/feed.ts";
import type { ConsoleContext } from "../../console/part.ts";
import type { ByAgent } from "../../console/protocol.ts";
import { stateFeed, statesByAgent } from "../../console/state_feed.ts";

declare module "../../console/protocol.ts" {
  interface Feeds {
    readonly scenes: ByAgent<Scene>;
    readonly dialogues: ByAgent<Dialogue>;
    readonly measures: ByAgent<Measures>;
    readonly charts: ByAgent<Chart>;
    readonly venue: Venue | null;
    readonly guests: Guests | null;
  }
}

const LASTS_MS = 3000;

export function feeds(
  context: ConsoleContext,
): FeedsOf<"scenes" | "dialogues" | "measures" | "charts" | "venue" | "guests"> {
  return {
    scenes: streamsByAgent(context, SCENE, newest(LASTS_MS)),
    dialogues: streamsByAgent(context, DIALOGUE, newest(LASTS_MS)),
    measures: statesByAgent(context, MEASURES),
    charts: statesByAgent(context, CHART),
    venue: stateFeed(context, VENUE),
    guests: streamFeed(context, GUESTS, newest(LASTS_MS)),
  };
}
