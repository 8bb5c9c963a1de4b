import { COLOURS, LOAD } from "../../../mqtt/topics/floor.ts";
import { GAZERS, VIEWS } from "../../../mqtt/topics/gazers.ts";
import { BEAMS, RIG } from "../../../mqtt/topics/lights.ts";
import { MICROPHONES, SPECTRUM } from "../../../mqtt/topics/microphones.ts";
import { AFFECT, COMPLIANCE, GAME, GROUPING } from "../../../mqtt/topics/mind.ts";
import { NETWORK, WEIGHTS } from "../../../mqtt/topics/network.ts";
import { PLAYBACK } from "../../../mqtt/topics/replay.ts";
import { GOALS, MODE, POPULATIONS, TRACKS } from "../../../mqtt/topics/room.ts";
import { WIZARD } from "../../../mqtt/topics/wizard.ts";
import type { HostContext } from "../../site/site.ts";
import { Roster } from "../../operations/watch/roster.ts";
import type { FeedName } from "../protocol.ts";
import { summarise } from "../summary.ts";
import { activityFeed } from "../../components/network/activity_feed.ts";
import { bridgeFeeds } from "../../components/bridge/console.ts";
import { deathmatchFeeds } from "../../components/avatar/console.ts";
import { byAgent, type FeedsOf, streamFeed } from "./feed.ts";
import { healthFeeds } from "../../components/watch/feeds.ts";
import { historyFeed } from "../../components/modes/history_feed.ts";
import { notesFeed } from "../../components/composer/console.ts";
import { robotFeeds } from "./robots.ts";
import { screenFeed } from "../../components/screen/feed.ts";
import { soundMapsFeed, soundsFeed } from "../../components/microphones/console.ts";
import { stateFeed } from "./state.ts";
import { workspaceFeeds } from "../../components/workspace/console.ts";

const FRAMES_LAST_MS = 1000;
/** A tracker may publish as seldom as once a second. */
const NEWS_LASTS_MS = 2000;
/** Gazers that stand still say so once a second. */
const VIEWS_LAST_MS = 3000;

/** Where each of the page's live values comes from. */
export function siteFeeds(context: HostContext): FeedsOf<FeedName> {
  const { bus, site } = context;
  const tiles = site.floor?.count ?? 0;
  const roster = new Roster(context);
  const goals = streamFeed(context, GOALS, { lasts_ms: NEWS_LASTS_MS, show: ([levels]) => levels });
  // The history is kept whether or not anyone is looking, so this stream stays open.
  goals.open?.();

  const { listening, obeying: { learn, master: lights, adjust: gazers } } = summarise(site);
  const networks = learn.flatMap((id) => {
    const network = stateFeed(context, NETWORK, roster, id);
    return [
      [`network/${id}`, network],
      [`weights/${id}`, stateFeed(context, WEIGHTS, roster, id)],
      [`activity/${id}`, activityFeed(context, id, network)],
    ];
  });

  return {
    ...Object.fromEntries(networks) as Record<never, never>,
    broker: { read: () => bus.online },
    colours: streamFeed(context, COLOURS, {
      lasts_ms: FRAMES_LAST_MS,
      objection: ({ rgb }) =>
        rgb.length === 3 * tiles ? undefined : `it has ${rgb.length / 3} tiles, and the floor has ${tiles}`,
      show: ([{ rgb }]) => rgb.toBase64(),
    }),
    load: streamFeed(context, LOAD, {
      lasts_ms: FRAMES_LAST_MS,
      show: (frames) =>
        frames.flatMap((frame) => Array.from(frame.tiles, (tile, i) => [tile, frame.kg[i]] as const))
          .filter(([tile]) => tile < tiles),
    }),
    tracks: streamFeed(context, TRACKS, { lasts_ms: NEWS_LASTS_MS, show: ([{ tracks }]) => tracks }),
    populations: streamFeed(context, POPULATIONS, { lasts_ms: NEWS_LASTS_MS, show: ([it]) => it }),
    mode: stateFeed(context, MODE, roster),
    affect: streamFeed(context, AFFECT, { lasts_ms: NEWS_LASTS_MS, show: ([it]) => it }),
    grouping: stateFeed(context, GROUPING, roster),
    game: stateFeed(context, GAME, roster),
    compliance: streamFeed(context, COMPLIANCE, { lasts_ms: FRAMES_LAST_MS, show: ([{ visitors }]) => visitors }),
    screen: screenFeed(context),
    notes: notesFeed(context),
    playback: stateFeed(context, PLAYBACK, roster),
    wizard: stateFeed(context, WIZARD, roster),
    rigs: byAgent(lights, (id) => stateFeed(context, RIG, roster, id)),
    beams: byAgent(
      lights,
      (from) => streamFeed(context, BEAMS, { from, lasts_ms: FRAMES_LAST_MS, show: ([it]) => it }),
    ),
    gazers: byAgent(gazers, (id) => stateFeed(context, GAZERS, roster, id)),
    views: byAgent(
      gazers,
      (from) => streamFeed(context, VIEWS, { from, lasts_ms: VIEWS_LAST_MS, show: ([{ views }]) => views }),
    ),
    microphones: byAgent(listening, (id) => stateFeed(context, MICROPHONES, roster, id)),
    spectrum: streamFeed(context, SPECTRUM, { from: listening[0], lasts_ms: FRAMES_LAST_MS, show: ([it]) => it }),
    sounds: soundsFeed(context),
    "sound-maps": soundMapsFeed(context),
    goals: { read: goals.read },
    history: historyFeed(context, goals),
    ...robotFeeds(context, roster),
    ...deathmatchFeeds(context, roster),
    ...workspaceFeeds(context, roster),
    ...bridgeFeeds(context, roster),
    ...healthFeeds(context, roster),
  };
}
