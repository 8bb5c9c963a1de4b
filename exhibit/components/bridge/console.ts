import { LESSON, PLOTS, POINTING, SAID, SWITCHBOARD } from "../../../mqtt/topics/bridge.ts";
import type { HostContext } from "../../site/site.ts";
import type { Roster } from "../../operations/watch/roster.ts";
import type { Feeds } from "../../console/protocol.ts";
import { byAgent, type FeedsOf, streamFeed } from "../../console/feeds/feed.ts";
import { stateFeed } from "../../console/feeds/state.ts";

const LASTS_MS = 2000;
const SHOWN = { strings: 30, characters: 200 };

export function bridgeFeeds(
  context: HostContext,
  roster: Roster,
): FeedsOf<"switchboards" | "plots" | "strings" | "pointing" | "lesson"> {
  const bridges = context.peers(SWITCHBOARD.owner);
  const strings = (from: string) => {
    let latest: Feeds["strings"][string] = [];
    context.bus.subscribe(SAID, (said, { agent }) => {
      if (agent === from) {
        latest = [{ ...said, text: said.text.slice(0, SHOWN.characters) }, ...latest!].slice(0, SHOWN.strings);
      }
    });
    return { read: () => latest! };
  };
  return {
    switchboards: byAgent(bridges, (id) => stateFeed(context, SWITCHBOARD, roster, id)),
    plots: byAgent(bridges, (from) => streamFeed(context, PLOTS, { from, lasts_ms: LASTS_MS, show: ([it]) => it })),
    strings: byAgent(bridges, strings),
    pointing: byAgent(context.peers(POINTING.owner), (id) => stateFeed(context, POINTING, roster, id)),
    lesson: byAgent(context.peers(LESSON.owner), (id) => stateFeed(context, LESSON, roster, id)),
  };
}
