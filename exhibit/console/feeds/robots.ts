import type { Topic } from "../../../mqtt/topic.ts";
import { ARENA, BODY, NERVES, SENSES } from "../../../mqtt/topics/robot.ts";
import { FIRING, TRACES } from "../../../mqtt/topics/tissue.ts";
import { PROGRESS, SIGHTING } from "../../../mqtt/topics/trials.ts";
import { EYES, PATCHES, VISUAL_MAPS } from "../../../mqtt/topics/vision.ts";
import type { HostContext } from "../../site/site.ts";
import type { Roster } from "../../operations/watch/roster.ts";
import { byAgent, type FeedsOf, streamFeed } from "./feed.ts";
import { stateFeed } from "./state.ts";

const LASTS_MS = 2000;

export function robotFeeds(
  context: HostContext,
  roster: Roster,
): FeedsOf<
  | "bodies"
  | "senses"
  | "nerves"
  | "arena"
  | "eyes"
  | "patches"
  | "visual-maps"
  | "firing"
  | "traces"
  | "sightings"
  | "progress"
> {
  const states = <T>(topic: Topic<T>) =>
    byAgent(context.peers(topic.owner), (id) => stateFeed(context, topic, roster, id));
  const streams = <Message, T>(topic: Topic<Message>, show: (messages: Message[]) => T) =>
    byAgent(context.peers(topic.owner), (from) => streamFeed(context, topic, { from, lasts_ms: LASTS_MS, show }));
  return {
    bodies: states(BODY),
    senses: streams(SENSES, ([it]) => it),
    nerves: streams(NERVES, ([it]) => it),
    arena: streamFeed(context, ARENA, { lasts_ms: LASTS_MS, show: ([{ robots }]) => robots }),
    eyes: states(EYES),
    patches: streams(PATCHES, ([{ grey }]) => grey.toBase64()),
    "visual-maps": streams(VISUAL_MAPS, ([it]) => it),
    firing: streams(FIRING, ([it]) => it),
    traces: streams(TRACES, ([it]) => it),
    sightings: streams(SIGHTING, ([it]) => it),
    progress: states(PROGRESS),
  };
}
