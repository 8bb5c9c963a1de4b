import type { AgentContext } from "../../../mqtt/agent.ts";
import { SOUND, SOUND_MAP } from "../../../mqtt/topics/microphones.ts";
import type { Feeds } from "../../console/protocol.ts";
import type { Feed } from "../../console/feeds/feed.ts";

const KEPT_SOUNDS = 12;
const KEPT_KINDS = 32;

/** The last few sounds, kept whether or not anyone is looking. */
export function soundsFeed({ bus }: AgentContext): Feed<Feeds["sounds"]> {
  let sounds: Feeds["sounds"] = [];
  bus.subscribe(SOUND, (sound, { t_ms }) => {
    sounds = [{ ...sound, t_ms, number: (sounds[0]?.number ?? 0) + 1 }, ...sounds.slice(0, KEPT_SOUNDS - 1)];
  });
  return { read: () => sounds };
}

/** The newest map of each kind of sound, newest first. */
export function soundMapsFeed({ bus }: AgentContext): Feed<Feeds["sound-maps"]> {
  let maps: Feeds["sound-maps"] = [];
  return {
    open: () =>
      bus.subscribe(SOUND_MAP, (map) => {
        maps = [map, ...maps.filter(({ kind }) => kind !== map.kind).slice(0, KEPT_KINDS - 1)];
      }),
    read: () => maps,
  };
}
