import { CHART, DIALOGUE, GUESTS, MEASURES, SCENE, VENUE } from "../../../mqtt/topics/avatar.ts";
import type { HostContext } from "../../site/site.ts";
import type { Roster } from "../../operations/watch/roster.ts";
import { byAgent, type FeedsOf, streamFeed } from "../../console/feeds/feed.ts";
import { stateFeed } from "../../console/feeds/state.ts";

const LASTS_MS = 3000;

export function deathmatchFeeds(
  context: HostContext,
  roster: Roster,
): FeedsOf<"scenes" | "measures" | "charts" | "dialogues" | "venue" | "guests"> {
  const avatars = context.peers(SCENE.owner);
  const newest = <T>(from?: string) => ({ from, lasts_ms: LASTS_MS, show: ([it]: T[]) => it });
  return {
    scenes: byAgent(avatars, (id) => streamFeed(context, SCENE, newest(id))),
    dialogues: byAgent(avatars, (id) => streamFeed(context, DIALOGUE, newest(id))),
    measures: byAgent(avatars, (id) => stateFeed(context, MEASURES, roster, id)),
    charts: byAgent(avatars, (id) => stateFeed(context, CHART, roster, id)),
    venue: stateFeed(context, VENUE, roster),
    guests: streamFeed(context, GUESTS, newest()),
  };
}
