import { z } from "zod";
import { duration } from "../../core/duration.ts";
import type { ConfigSchema } from "../../mqtt/agent.ts";
import { identifier } from "../../mqtt/topic.ts";
import { type Loudspeaker, loudspeaker } from "../../mqtt/topics/music.ts";
import { describeLink, type LinkAddress, parseLinkAddress, type RawMidiAddress } from "../link/address.ts";

export type MidiAddress = LinkAddress | RawMidiAddress;

export interface SynthesiserConfig {
  readonly link: MidiAddress;
  /** Left, then right. */
  readonly speakers: readonly Loudspeaker[];
}

export interface MusicConfig {
  readonly link?: MidiAddress;
  readonly speakers: readonly Loudspeaker[];
  readonly matrix: Readonly<Record<string, SynthesiserConfig>>;
  readonly record?: string;
  readonly keep: number;
}

/** The name of the synthesiser that plays the music. None of the matrix can have it. */
export const MAIN = "$main";
export const FOLDER_RULE = "must be a folder, in which a .mid file is begun every 15 minutes";
const MAX_IN_MATRIX = 32;
const LINKS = "midi:CARD, midi:/dev/snd/DEVICE, serial:/dev/DEVICE?baud=N, tcp:HOST:PORT or twin";

const link = z.string().transform((text, context): MidiAddress => {
  const [, device] = /^midi:(\/\P{Cc}+|[\w-]+(?:,\d{1,2})?)$/u.exec(text) ?? [];
  const address = device ? { scheme: "midi" as const, device } : parseLinkAddress(text);
  // A datagram that is lost could be the end of a note.
  if (address !== undefined && address.scheme !== "udp") return address;
  context.addIssue({ code: "custom", message: `must be ${LINKS}` });
  return z.NEVER;
});

export function isMidiFile(path: string): boolean {
  return /\.midi?$/i.test(path);
}

export function musicConfig(): ConfigSchema<MusicConfig> {
  const speakers = z.array(loudspeaker).min(1).refine(({ length }) => length <= 2, "must be one, or left and right");
  return z.strictObject({
    link: link.optional().describe(`The General MIDI synthesiser that plays the music: ${LINKS}.`),
    speakers: speakers.default([]).describe("Where its loudspeakers hang: one, or left and right."),
    matrix: z.record(identifier, z.strictObject({ link, speakers }))
      .refine((all) => Object.keys(all).length <= MAX_IN_MATRIX, `must have at most ${MAX_IN_MATRIX}`).default({})
      .describe("Further synthesisers, by name. An event's sound goes to the one whose loudspeakers are nearest."),
    record: z.string().min(1).refine((path) => !isMidiFile(path), FOLDER_RULE).optional()
      .describe("A folder for `.mid` files of all that is played."),
    keep: duration("7d").describe("Older files are deleted from it."),
  }).superRefine((config, context) => {
    const seen = new Set<string>();
    for (const [name, { link }] of synthesisersOf(config)) {
      const text = describeLink(link);
      const message = `${text} is given twice; each synthesiser needs a port of its own`;
      if (seen.has(text)) context.addIssue({ code: "custom", path: ["matrix", name, "link"], message });
      if (link.scheme !== "twin") seen.add(text);
    }
  });
}

export function synthesisersOf({ link, speakers, matrix }: MusicConfig): Map<string, SynthesiserConfig> {
  return new Map([...link ? [[MAIN, { link, speakers }] as const] : [], ...Object.entries(matrix)]);
}

/** The same config with the twin for every synthesiser. */
export function withTwinLinks(config: MusicConfig): MusicConfig {
  const link = { scheme: "twin" } as const;
  const matrix = Object.entries(config.matrix).map(([name, each]) => [name, { ...each, link }]);
  // Simulated music does not belong among a real room's files, where it would push out real ones.
  const isReal = synthesisersOf(config).values().some((synthesiser) => synthesiser.link.scheme !== "twin");
  const record = isReal ? undefined : config.record;
  return { ...config, link: config.link && link, matrix: Object.fromEntries(matrix), record };
}
