import { z } from "zod";
import { topic } from "../topic.ts";
import { metres } from "./aiming.ts";

export const TRACK_COUNT = 12;

/** A note that is later than this would be out of time, and is not played. */
export const LATEST_NOTE_MS = 150;

export const midi = z.int().min(0).max(127);

const note = z.object({
  at_ms: z.number().describe("When it starts, in site time."),
  length_ms: z.number().min(1).max(30_000),
  track: z.int().min(1).max(TRACK_COUNT).optional().describe("The track of the music. Absent for an event's sound."),
  program: midi.optional().describe("A General MIDI instrument, from 0. Absent for percussion."),
  pitch: midi.describe("A MIDI note number, or a General MIDI percussion key."),
  velocity: midi,
  x_m: metres.optional().describe("With `y_m`, where an event's sound belongs."),
  y_m: metres.optional(),
});
export type Note = z.infer<typeof note>;

const bar = z.object({
  at_ms: z.number().describe("When it starts, in site time."),
  tempo_bpm: z.number().min(20).max(400),
  beats: z.int().min(1).max(16),
});
export type Bar = z.infer<typeof bar>;

export const NOTES = topic({
  channel: "notes",
  owner: "composer",
  kind: "stream",
  description: "Notes to play, each sent once, a little ahead of its time. Each has a length, so none can stick.",
  schema: z.object({
    notes: z.array(note).max(500),
    bar: bar.optional().describe("If one starts among these notes."),
  }),
});

export const loudspeaker = z.strictObject({ x_m: metres, y_m: metres, z_m: metres });
export type Loudspeaker = z.infer<typeof loudspeaker>;

export const LOUDSPEAKERS = topic({
  channel: "loudspeakers",
  owner: "music",
  kind: "state",
  description: "Where the room's own sounds come from, so that the microphones can tell them from visitors'.",
  schema: z.object({
    music: z.array(loudspeaker).max(2),
    events: z.array(loudspeaker).max(64),
  }),
});
