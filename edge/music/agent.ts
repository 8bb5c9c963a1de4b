import { resolve } from "node:path";
import type { AgentKind } from "../../mqtt/agent.ts";
import { Timetable } from "../../mqtt/timetable.ts";
import { LATEST_NOTE_MS, LOUDSPEAKERS, type Note, NOTES, TRACK_COUNT } from "../../mqtt/topics/music.ts";
import type { EdgeContext } from "../link/context.ts";
import { SOUND_CARDS } from "../link/raw_midi.ts";
import { CENTRE } from "./channels.ts";
import { MAIN, type MusicConfig, musicConfig, synthesisersOf, withTwinLinks } from "./config.ts";
import { type Pair, place } from "./placing.ts";
import { type Output, Port } from "./port.ts";
import { Recorder } from "./recorder.ts";
import { Scheduler } from "./scheduler.ts";

/** A note that is earlier than this comes from a clock that is wrong. */
const MAX_NOTE_LEAD_MS = 10_000;
/** Far more than any style has under way. */
const MAX_WAITING = 5000;

type Destination = Pair & { readonly output: Output };

export const musicAgent: AgentKind<MusicConfig, EdgeContext> = {
  kind: "music",
  description: "Plays the composer's notes on MIDI synthesisers, and records them in `.mid` files.",
  absence: "The room is silent.",
  needs: (config) => ({
    devices: [...synthesisersOf(config).values()]
      .flatMap(({ link }) => link.scheme !== "midi" ? [] : link.device.startsWith("/") ? link.device : SOUND_CARDS),
    exclusive: true,
    writes: config.record === undefined ? [] : [config.record],
  }),
  hears: () => [NOTES],
  onTwin: withTwinLinks,
  config: musicConfig,

  start(config, context) {
    const { bus, clock, time, site } = context;
    const main: Destination[] = [];
    const matrix: Destination[] = [];
    const timetable = new Timetable(context);
    for (const [name, { link, speakers }] of synthesisersOf(config)) {
      const output = new Port(name, link, name === MAIN ? TRACK_COUNT : 0, context);
      timetable.watch((isOpen) => isOpen || output.silence());
      (name === MAIN ? main : matrix).push({ speakers, output });
    }
    const recorder = config.record === undefined
      ? undefined
      : new Recorder(resolve(site.folder, config.record), config.keep, context);
    // A file is heard from the floor's south side.
    const sides = Object.values(site.space?.cells.bounds ?? {}).map(({ x_m }) => ({ x_m, y_m: 0 }));
    const file = recorder ? [{ speakers: sides, output: recorder }] : [];
    const inMatrix = Object.values(config.matrix).flatMap(({ speakers }) => speakers);
    bus.publish(LOUDSPEAKERS, {
      music: [...config.speakers],
      events: matrix.length > 0 ? inMatrix : [...config.speakers],
    });

    const scheduler = new Scheduler(clock);
    const counts = { played: 0, missed: 0 };
    const play = (note: Note, at_ms: number): void => {
      if (!timetable.isOpen) return;
      // After a stall, what fell due meanwhile is not played in a heap.
      if (clock.now_ms() - at_ms > LATEST_NOTE_MS) return void counts.missed++;
      counts.played++;
      const routes = note.track
        ? [...main, ...file].map((pair) => ({ pair, pan: CENTRE }))
        : [...place(note, matrix.length > 0 ? matrix : main), ...place(note, file)];
      const releases = routes.map(({ pair, pan }) => pair.output.strike(note, pan, at_ms));
      const end_ms = at_ms + note.length_ms;
      scheduler.at(end_ms, () => releases.forEach((release) => release(end_ms)));
    };
    bus.subscribe(NOTES, ({ notes, bar }) => {
      if (!timetable.isOpen) return;
      const now_ms = clock.now_ms();
      const siteNow_ms = time.now_ms();
      const schedule = (site_ms: number, task: (at_ms: number) => void): void => {
        const at_ms = now_ms + (site_ms - siteNow_ms);
        if (Math.abs(at_ms - now_ms) > MAX_NOTE_LEAD_MS || scheduler.length > MAX_WAITING) counts.missed++;
        else scheduler.at(at_ms, () => task(at_ms));
      };
      if (bar && recorder) schedule(bar.at_ms, (at_ms) => recorder.bar(bar, at_ms));
      for (const note of notes) if (note.velocity > 0) schedule(note.at_ms, (at_ms) => play(note, at_ms));
    });
    context.report(() => [
      { name: "played", label: "Notes played", value: counts.played, unit: "" },
      { name: "missed", label: "Notes that came out of time", value: counts.missed, unit: "" },
    ]);
  },
};
