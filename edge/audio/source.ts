import { resolve } from "node:path";
import { z } from "zod";
import type { Needs } from "../../mqtt/agent.ts";
import { SOUND_CARDS } from "../link/raw_midi.ts";

export type Source =
  | { readonly kind: "twin" }
  | { readonly kind: "alsa"; readonly name: string }
  | { readonly kind: "ffmpeg"; readonly name: string; readonly format: string }
  | { readonly kind: "program"; readonly name: string; readonly args: readonly string[] }
  | { readonly kind: "file"; readonly name: string };

const SOURCE_RULE = "must be alsa:DEVICE, ffmpeg:FORMAT:INPUT, program:COMMAND, a .wav file or twin";

function parseSource(text: string): Source | string {
  if (text === "twin") return { kind: "twin" };
  if (/^(alsa:|ffmpeg:alsa:)(plug)?(hw|dsnoop|dmix|sysdefault):(CARD=)?\d+(,|$)/.test(text)) {
    return "names its card by number, which changes between boots; take its name from `arecord -L`, " +
      "as in alsa:plughw:CARD=UMC1820";
  }
  const [, kind, name] = /^(alsa|ffmpeg|program): *([^\p{Cc} ][^\p{Cc}]*)$/u.exec(text) ?? [];
  if (kind === "alsa") return { kind, name };
  if (kind === "program") {
    const [command, ...args] = name.match(/"[^"]*"|\S+/g)!.map((word) => word.replace(/^"(.*)"$/, "$1"));
    return { kind, name: command, args };
  }
  const [, format, input] = /^(\w+):(.+)$/.exec(name ?? "") ?? [];
  if (format) return { kind: "ffmpeg", format, name: input };
  return kind === undefined && /\.wave?$/i.test(text) ? { kind: "file", name: text } : SOURCE_RULE;
}

export const audioSource: z.ZodType<Source, string> = z.string().transform((text, context) => {
  const parsed = parseSource(text);
  if (typeof parsed !== "string") return parsed;
  context.addIssue({ code: "custom", message: parsed });
  return z.NEVER;
}).describe(
  "`alsa:DEVICE`, `ffmpeg:FORMAT:INPUT`, `program:COMMAND`, a WAV file to play in a loop, or `twin`. A program is run " +
    "without a shell, and writes WAV or raw 16-bit little-endian samples.",
);

export function describeSource(source: Source): string {
  // The address of a stream may hold a password.
  return source.kind === "twin" || source.kind === "ffmpeg" ? source.kind : source.name;
}

/** A bare name is looked for on the PATH, and a path starts at the site's folder. */
export function commandOf({ name }: { name: string }, folder: string): string {
  return name.includes("/") ? resolve(folder, name) : name;
}

export function needsOf(sources: readonly Source[], folder: string): Required<Pick<Needs, "programs" | "devices">> {
  const programs = sources.flatMap((source) => {
    if (source.kind === "program") return commandOf(source, folder);
    return source.kind === "alsa" ? ["arecord", "aplay"] : source.kind === "ffmpeg" ? ["ffmpeg"] : [];
  });
  const isAlsa = sources.some((source) => (source.kind === "ffmpeg" ? source.format : source.kind) === "alsa");
  return { programs: [...new Set(programs)], devices: isAlsa ? [SOUND_CARDS] : [] };
}
