import type { Vector } from "../../core/vector.ts";
import type { AgentContext } from "../../mqtt/agent.ts";
import { LOUDSPEAKERS, NOTES } from "../../mqtt/topics/music.ts";

/** The loudspeakers that may have made a sound which was heard at this time. Undefined if the room was making none. */
export type OwnSounds = (heard_s: number) => readonly Vector[] | undefined;

/** A note reaches a microphone within this of its time: clocks differ, synthesisers lag, and sound must travel. */
const OWN_SOUND_MS = { before: 20, after: 180 };
/** Longer than any audio takes to be heard, and than any note is sent ahead. */
const REMEMBERED_MS = 5000;
const MOST_NOTES = 2000;

/** Follows what the room is about to play, as an animal's hearing is told of its own calls. */
export function ownSounds({ bus, clock, time }: AgentContext): OwnSounds {
  const speakers = new Map<string, Record<"music" | "events", Vector[]>>();
  let notes: { readonly at_ms: number; readonly layer: "music" | "events" }[] = [];
  bus.subscribe(LOUDSPEAKERS, (all, { agent }) => {
    const [music, events] = [all.music, all.events].map((some) =>
      some.map(({ x_m, y_m, z_m }): Vector => [x_m, y_m, z_m])
    );
    speakers.set(agent, { music, events });
  });
  bus.subscribe(NOTES, (message) => {
    const [now_ms, siteNow_ms] = [clock.now_ms(), time.now_ms()];
    for (const { at_ms, track } of message.notes) {
      notes.push({ at_ms: now_ms + at_ms - siteNow_ms, layer: track ? "music" : "events" });
    }
    notes = notes.filter(({ at_ms }) => Math.abs(now_ms - at_ms) < REMEMBERED_MS).slice(-MOST_NOTES);
  });
  return (heard_s) => {
    const { before, after } = OWN_SOUND_MS;
    const sounding = notes.filter(({ at_ms }) => 1000 * heard_s > at_ms - before && 1000 * heard_s < at_ms + after);
    if (sounding.length === 0) return undefined;
    const layers = [...new Set(sounding.map(({ layer }) => layer))];
    return [...speakers.values()].flatMap((each) => layers.flatMap((layer) => each[layer]));
  };
}
