// Ada's hall with the real audio path: her drums, and visitors who clap among them.
import { Random } from "../../../core/random.ts";
import { microphonesAgent } from "../../../edge/microphones/agent.ts";
import { KINDS } from "../../../exhibit/components/kinds.ts";
import type { AnyKind } from "../../../exhibit/site/site.ts";
import type { Bus } from "../../../mqtt/bus.ts";
import { MAKE_SOUND, SOUND } from "../../../mqtt/topics/microphones.ts";
import { HAPPENING } from "../../../mqtt/topics/mind.ts";
import { NOTES } from "../../../mqtt/topics/music.ts";
import { HOLD } from "../../../mqtt/topics/room.ts";
import { NOBODY, virtualRoom } from "../../support/room.ts";

/** The control: the same microphones, which are not told what the room plays. */
const untold: AnyKind = {
  ...microphonesAgent as AnyKind,
  start(config, context) {
    const subscribe = context.bus.subscribe.bind(context.bus) as Bus["subscribe"];
    context.bus.subscribe = (topic, listener) =>
      topic.channel === NOTES.channel ? () => {} : subscribe(topic, listener);
    return (microphonesAgent as AnyKind).start(config, context);
  },
};

/**
 * Each trial is a second of dance music with an event's drum, and a visitor's clap. Every other clap is exactly on a
 * drum of the music. Returns how many of them were heard in their place, and how many other claps were reported.
 */
export async function clapsAmongDrums(trials: number, { told = true, overrides = [NOBODY] } = {}) {
  const kinds = KINDS.map((kind) => !told && kind.kind === untold.kind ? untold : kind);
  await using room = await virtualRoom("ada", ["agents.twin.noisiness=0", ...overrides], { audio: true, kinds });
  const { bus, time } = room.watcher;
  const random = new Random("claps");
  const somewhere = () => {
    const { x_m, y_m } = room.plan.layout.tiles[random.index(room.plan.count)];
    return { x_m, y_m };
  };
  await room.run(0.5);
  await room.ask(HOLD, "modes", { mode: "play" });
  await room.run(12);
  const sounds = room.watcher.collect(SOUND);
  const sent = room.watcher.collect(NOTES);
  const counts = { found: 0, onBeat: 0, others: 0 };
  for (let trial = 0; trial < trials; trial++) {
    bus.publish(HAPPENING, { kind: "drum", variant: trial % 6, ...somewhere() });
    await room.run(random.uniform(0.3, 0.5));
    const drum = sent.splice(0).flatMap(({ notes }) => notes)
      .find(({ program, at_ms }) => program === undefined && at_ms > time.now_ms());
    if (drum && trial % 2 === 0) await room.run((drum.at_ms - time.now_ms() + 20) / 1000);
    const place = somewhere();
    await room.ask(MAKE_SOUND, "twin", { kind: "clap", ...place });
    await room.run(0.5);
    const claps = sounds.splice(0).filter(({ kind }) => kind === "clap");
    const found = Number(claps.some(({ x_m = NaN, y_m = NaN }) => Math.hypot(x_m - place.x_m, y_m - place.y_m) < 0.5));
    counts.found += found;
    counts.onBeat += trial % 2 === 0 ? found : 0;
    counts.others += claps.length - found;
  }
  return counts;
}
