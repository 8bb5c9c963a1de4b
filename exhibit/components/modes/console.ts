import type { Payload } from "../../../mqtt/topic.ts";
import { AFFECT, type Affect } from "../../../mqtt/topics/mind.ts";
import { GOALS, MODE, type Mode, MODES, POPULATIONS } from "../../../mqtt/topics/room.ts";
import { type FeedsOf, newest, streamFeed } from "../../console/feed.ts";
import type { ConsoleContext } from "../../console/part.ts";
import type { SiteSummary } from "../../console/protocol.ts";
import { stateFeed } from "../../console/state_feed.ts";
import { type History, historyFeed } from "./history_feed.ts";

declare module "../../console/protocol.ts" {
  interface Feeds {
    readonly mode: Payload<typeof MODE> | null;
    readonly populations: Payload<typeof POPULATIONS> | null;
    readonly goals: Payload<typeof GOALS> | null;
    readonly affect: Affect | null;
    readonly history: History;
  }
  interface SiteSummary {
    /** The modes, in the order of the cycle. */
    readonly modes: readonly Mode[];
  }
}

const LASTS_MS = 2000;

export function feeds(context: ConsoleContext): FeedsOf<"mode" | "populations" | "goals" | "affect" | "history"> {
  const goals = streamFeed(context, GOALS, newest(LASTS_MS));
  // The history is kept whether or not anyone is looking, so this stream stays open.
  goals.open?.();
  return {
    mode: stateFeed(context, MODE),
    populations: streamFeed(context, POPULATIONS, newest(LASTS_MS)),
    goals: { read: goals.read },
    affect: streamFeed(context, AFFECT, newest(LASTS_MS)),
    history: historyFeed(context, goals),
  };
}

export function facts(): Pick<SiteSummary, "modes"> {
  return { modes: MODES };
}
