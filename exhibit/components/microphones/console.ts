import type { Payload } from "../../../mqtt/topic.ts";
import {
  type HeardSound,
  MICROPHONES,
  type Microphones,
  SOUND,
  SOUND_MAP,
  SPECTRUM,
} from "../../../mqtt/topics/microphones.ts";
import { type Feed, type FeedsOf, newest, streamFeed } from "../../console/feed.ts";
import type { ConsoleContext } from "../../console/part.ts";
import { type ByAgent, type Feeds } from "../../console/protocol.ts";
import { statesByAgent } from "../../console/state_feed.ts";

declare module "../../console/protocol.ts" {
  interface Feeds {
    readonly microphones: ByAgent<Microphones>;
    readonly spectrum: Payload<typeof SPECTRUM> | null;
    /** Newest first. */
    readonly sounds: readonly (HeardSound & { readonly t_ms: number; readonly number: number })[];
    readonly "sound-maps": readonly Payload<typeof SOUND_MAP>[];
  }
}

const LASTS_MS = 1000;
const KEPT_SOUNDS = 12;
const KEPT_KINDS = 32;

export function feeds(context: ConsoleContext): FeedsOf<"microphones" | "spectrum" | "sounds" | "sound-maps"> {
  const [first] = context.peers(SPECTRUM.owner);
  return {
    microphones: statesByAgent(context, MICROPHONES),
    spectrum: streamFeed(context, SPECTRUM, { ...newest(LASTS_MS), from: first }),
    sounds: soundsFeed(context),
    "sound-maps": soundMapsFeed(context),
  };
}

/** The last few sounds, kept whether or not anyone is looking. */
function soundsFeed({ bus }: ConsoleContext): Feed<Feeds["sounds"]> {
  let sounds: Feeds["sounds"] = [];
  bus.subscribe(SOUND, (sound, { t_ms }) => {
    sounds = [{ ...sound, t_ms, number: (sounds[0]?.number ?? 0) + 1 }, ...sounds.slice(0, KEPT_SOUNDS - 1)];
  });
  return { read: () => sounds };
}

/** The newest map of each kind of sound, newest first. */
function soundMapsFeed({ bus }: ConsoleContext): Feed<Feeds["sound-maps"]> {
  let maps: Feeds["sound-maps"] = [];
  return {
    open: () =>
      bus.subscribe(SOUND_MAP, (map) => {
        maps = [map, ...maps.filter(({ kind }) => kind !== map.kind).slice(0, KEPT_KINDS - 1)];
      }),
    read: () => maps,
  };
}
