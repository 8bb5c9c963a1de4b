// Styles and event sounds as data: the built-in ones, and a user's own over them.
import { join, resolve } from "node:path";
import { z } from "zod";
import { Findings } from "../../../core/findings.ts";
import { YamlSource } from "../../../core/yaml_source.ts";
import { identifier } from "../../../mqtt/topic.ts";
import { share } from "../../../mqtt/topics/aiming.ts";
import { EMOTIONS } from "../../../mqtt/topics/mind.ts";
import { midi, TRACK_COUNT } from "../../../mqtt/topics/music.ts";
import { type Mode, MODES } from "../../../mqtt/topics/room.ts";
import { TONICS } from "./harmony.ts";
import { pattern } from "./pattern.ts";

const BUILT_IN = join(import.meta.dirname!, "songbook.yaml");

const listOf = <T>(item: z.ZodType<T>): z.ZodType<T[]> => z.array(item).min(1).max(16);
const register = z.int().min(24).max(96);
const loudness = share.default(0.8);

const track = z.strictObject({
  role: z.enum(["melody", "line", "chords", "arpeggio", "bass", "drum"]),
  program: midi.optional(),
  key: midi.optional(),
  register: register.optional(),
  bars: listOf(pattern).optional(),
  loudness,
  from: share.default(0),
  when: z.enum(EMOTIONS).optional(),
  section: z.enum(["a", "b"]).optional(),
}).superRefine((given, context) => {
  const { role } = given;
  const wanted = { program: role !== "drum", register: role !== "drum", key: role === "drum", bars: role !== "melody" };
  for (const [key, isWanted] of Object.entries(wanted)) {
    if (isWanted === key in given) continue;
    const message = isWanted ? `is missing, and the role ${role} needs it` : `has no meaning for the role ${role}`;
    context.addIssue({ code: "custom", path: [key], message });
  }
});
export type Track = z.infer<typeof track>;

const tempo = z.number().min(30).max(240);
const progressions = listOf(
  z.array(z.int().min(1).max(7)).refine(({ length }) => length === 4, "must be four chords, one for each bar"),
);

const style = z.strictObject({
  during: listOf(z.enum(MODES)),
  tonic: z.enum(Object.keys(TONICS)),
  scale: z.enum(["major", "lydian", "mixolydian"]).default("major"),
  beats: z.int().min(2).max(7).default(4),
  swing: z.number().min(0).max(0.5).default(0),
  tempo_bpm: z.strictObject({ slowest: tempo, fastest: tempo })
    .refine(({ slowest, fastest }) => slowest <= fastest, "has a slowest that is faster than its fastest"),
  progressions: z.strictObject({ major: progressions, minor: progressions }),
  rhythms: listOf(pattern.refine(({ length }) => length > 0, "must have a note in it")),
  tracks: z.array(track).min(1).refine(({ length }) => length <= TRACK_COUNT, `must be at most ${TRACK_COUNT}`),
});
export type Style = z.infer<typeof style>;

const sound = z.strictObject({
  program: midi.optional(),
  register: register.default(72),
  tones: listOf(z.int().min(-12).max(12)).default([0]),
  climb: z.int().min(-3).max(3).default(0),
  gap_ms: z.number().min(0).max(250).default(60),
  length_ms: z.number().min(20).max(5000).default(400),
  keys: listOf(midi).optional(),
  loudness,
}).refine(({ program, keys }) => program !== undefined || keys !== undefined, "needs a program, or percussion keys");
export type EventSound = z.infer<typeof sound>;

const songbookFile = z.strictObject({
  version: z.literal(1).optional(),
  styles: z.record(identifier, style).default({}),
  sounds: z.record(identifier, sound).default({}),
});

export interface Songbook {
  readonly styles: Readonly<Record<Mode, Style & { readonly name: string }>>;
  /** By the kind of happening. `default` is for the kinds that have none. */
  readonly sounds: ReadonlyMap<string, EventSound>;
}

/** A user's styles take the modes that they name, and their sounds replace those of the same name. */
export async function readSongbook(file?: string, folder = "."): Promise<Songbook> {
  const books = await Promise.all([BUILT_IN, ...file === undefined ? [] : [resolve(folder, file)]].map(read));
  const styles = books.flatMap(({ styles }) => Object.entries(styles))
    .flatMap(([name, each]) => each.during.map((mode) => [mode, { ...each, name }]));
  return { styles: Object.fromEntries(styles), sounds: new Map(books.flatMap(({ sounds }) => Object.entries(sounds))) };
}

async function read(file: string): Promise<z.infer<typeof songbookFile>> {
  const source = await YamlSource.read(file);
  const findings = new Findings(source);
  const book = findings.parse(songbookFile, source.data, []);
  const taken = new Map<Mode, string>();
  for (const [name, { during }] of Object.entries(book?.styles ?? {})) {
    for (const mode of during) {
      if (taken.has(mode)) findings.add(["styles", name, "during"], `${mode} has the style ${taken.get(mode)} already`);
      taken.set(mode, name);
    }
  }
  findings.settle();
  return book!;
}
