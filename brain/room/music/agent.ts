import { z } from "zod";
import { rounded } from "../../../core/arithmetic.ts";
import type { AgentKind } from "../../../mqtt/agent.ts";
import { Timetable, type TimetableContext } from "../../../mqtt/timetable.ts";
import { AFFECT, type Affect, HAPPENING } from "../../../mqtt/topics/mind.ts";
import { type Note, NOTES } from "../../../mqtt/topics/music.ts";
import { MODE, type Mode, MODES } from "../../../mqtt/topics/room.ts";
import { WIZARD } from "../../../mqtt/topics/wizard.ts";
import { type ComposedBar, Composer } from "./composer.ts";
import { soundOf } from "./event_sounds.ts";
import { readSongbook } from "./songbook.ts";

export interface ComposerConfig {
  readonly songbook?: string;
}

const PERIOD_MS = 100;
/** Notes are sent when they are this near, and so between 200 and 300 ms ahead. */
const HORIZON_MS = 300;
/** More event sounds than this in a period would be noise, and would fill a MIDI cable. */
const MAX_SOUNDS = 4;

export const composerAgent: AgentKind<ComposerConfig, TimetableContext> = {
  kind: "composer",
  isBrain: true,
  description: "Composes music that follows the mode, mood and emotions, and gives each happening a sound.",
  absence: "The room is silent.",
  hears: () => [MODE],
  files: ({ songbook }) => [songbook],
  config: () =>
    z.strictObject({
      songbook: z.string().min(1).optional().describe("A YAML file of [your own styles and sounds](music.md)."),
    }),

  async checkFiles({ songbook }, { folder }) {
    const { styles } = await readSongbook(songbook, folder);
    return [`plays ${MODES.map((mode) => `${styles[mode].name} in ${mode}`).join(", ")}`];
  },

  async start(config, context) {
    const { bus, clock, time, random, site, report } = context;
    const { styles, sounds } = await clock.waitFor(readSongbook(config.songbook, site.folder));
    const composer = new Composer(styles, random);
    let mode: Mode = "sleep";
    let affect: Affect = { arousal: 0, valence: 0.5, joy: 0, sadness: 0, anger: 0, surprise: 0 };
    let isCalibrating = false;
    const timetable = new Timetable(context, context.peers("music"));
    // Browsers play these notes too, so it is not enough that the music agent keeps the hours.
    const isHushed = (): boolean => isCalibrating || timetable.phase !== "open";
    bus.subscribe(MODE, (state) => mode = state.mode);
    bus.subscribe(AFFECT, (felt) => affect = felt);
    // Microphones that are being calibrated cannot yet tell a loudspeaker from a pair of hands.
    bus.subscribe(WIZARD, ({ run }) => isCalibrating = run?.subject === "microphones" && run.status === "running");

    /** Notes are timed on this host's steady clock, and put into site time only as they leave. */
    const siteTime = (at_ms: number): number => rounded(at_ms - clock.now_ms() + time.now_ms(), 1);
    const sent = (notes: Note[], from_ms: number): Note[] =>
      notes.map((note) => ({ ...note, at_ms: siteTime(from_ms + note.at_ms) }));
    let bar: ComposedBar | undefined;
    let start_ms = 0;
    let end_ms = 0;
    let sounded = 0;

    clock.every(PERIOD_MS, () => {
      sounded = 0;
      const horizon_ms = clock.now_ms() + HORIZON_MS;
      const due = (): Note[] => {
        const later = bar?.notes.findIndex(({ at_ms }) => start_ms + at_ms > horizon_ms) ?? 0;
        return sent(bar?.notes.splice(0, later < 0 ? Infinity : later) ?? [], start_ms);
      };
      const notes = due();
      const isNew = end_ms <= horizon_ms;
      if (isNew) {
        bar = composer.step(mode, affect);
        // After a stall the music goes on from now, and does not hurry through what it missed.
        start_ms = end_ms > clock.now_ms() ? end_ms : horizon_ms;
        end_ms = start_ms + bar.length_ms;
        notes.push(...due());
      }
      if (isHushed() || (notes.length === 0 && !isNew)) return;
      const { tempo_bpm, beats } = bar!;
      bus.publish(NOTES, { notes, bar: isNew ? { at_ms: siteTime(start_ms), tempo_bpm, beats } : undefined });
    });

    bus.subscribe(HAPPENING, (happening) => {
      if (bar === undefined || isHushed() || ++sounded > MAX_SOUNDS) return;
      bus.publish(NOTES, { notes: sent(soundOf(happening, sounds, bar.chord), clock.now_ms()) });
    });
    report(() => [{ name: "tempo", label: "Tempo", value: bar?.tempo_bpm ?? NaN, unit: "bpm" }]);
  },
};
