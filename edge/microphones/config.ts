import { resolve } from "node:path";
import { z } from "zod";
import { InputError } from "../../core/errors.ts";
import { MAX_CHANNELS } from "../../core/wav/format.ts";
import type { ConfigSchema } from "../../mqtt/agent.ts";
import { identifier } from "../../mqtt/topic.ts";
import { metres } from "../../mqtt/topics/aiming.ts";
import { audioSource, type Source } from "../audio/source.ts";
import { USUAL_HEIGHT_M } from "./recording.ts";
import { type Layout, layoutOf, type MicrophoneRow, mismatch, objectionTo, readLayout } from "./table.ts";
import { DEFAULT_KEYWORD, MAX_LESSONS } from "./what/lesson_file.ts";

export interface InputConfig {
  readonly source: Source;
  readonly rate_hz: number;
  readonly channels?: number;
  readonly microphones: string | readonly MicrophoneRow[];
}

export interface MicrophonesConfig {
  readonly inputs: Readonly<Record<string, InputConfig>>;
  readonly height_m: number;
  readonly sounds: readonly string[];
  readonly speaker?: Source;
  readonly emotion: boolean | string;
}

const MAX_INPUTS = 8;

const rows = z.array(z.strictObject({
  x_m: metres,
  y_m: metres,
  z_m: metres,
  channel: z.int().optional().describe("From 1. Default: its place in the list."),
})).superRefine((list, context) => {
  const { row, message } = objectionTo(list) ?? {};
  if (message) context.addIssue({ code: "custom", path: row === undefined ? [] : [row], message });
});

/** A union would say only that neither form fits, so the form is chosen first. */
const listing = z.unknown().transform((value, context): InputConfig["microphones"] => {
  if (typeof value === "string" && value !== "") return value;
  const { data, error } = rows.safeParse(value);
  for (const { path, message } of error?.issues ?? []) {
    const isForm = path.length === 0 && !Array.isArray(value);
    context.addIssue({
      code: "custom",
      path,
      message: isForm ? "must be a list of places, or a table's path" : message,
    });
  }
  return data ?? z.NEVER;
});

export function microphonesConfig(): ConfigSchema<MicrophonesConfig> {
  const input = z.strictObject({
    source: audioSource,
    microphones: listing.describe(
      "A list of `{x_m, y_m, z_m}` in the order of the channels, or the path of such a table.",
    ),
    rate_hz: z.int().min(8000).max(192_000).default(48_000).describe("To ask of ALSA or the twin."),
    channels: z.int().min(1).max(MAX_CHANNELS).optional().describe(
      "To ask of ALSA or the twin. Default: as many as are listed.",
    ),
  });
  return z.strictObject({
    inputs: z.record(identifier, input)
      .refine((all) => Object.keys(all).length > 0 && Object.keys(all).length <= MAX_INPUTS, `needs 1 to ${MAX_INPUTS}`)
      .describe("Sound cards, by name. The channels of one share a clock."),
    height_m: z.number().min(0).max(10).default(USUAL_HEIGHT_M).describe("Sounds are looked for within 0.4 m of it."),
    sounds: z.array(z.string().min(1)).max(MAX_LESSONS).default([DEFAULT_KEYWORD])
      .describe("Files that `teach` wrote. `ada` is built in."),
    emotion: z.union([z.boolean(), z.string().min(1)], { error: "must be true, false or the path of a model" }).default(
      false,
    )
      .describe("Publishes [the tone of voices](speech.md), by the built-in model or one from `emotion train`."),
    speaker: audioSource.refine(({ kind }) => kind === "alsa" || kind === "twin", "must be alsa:DEVICE or twin")
      .optional()
      .describe("`alsa:DEVICE` or `twin`: the clap robot's, for calibration."),
  });
}

/** The same config with the twin for every source. */
export function withTwinLinks(config: MicrophonesConfig): MicrophonesConfig {
  const inputs = Object.entries(config.inputs).map(([name, input]) => [name, { ...input, source: { kind: "twin" } }]);
  return { ...config, inputs: Object.fromEntries(inputs), speaker: config.speaker && { kind: "twin" } };
}

export function filesNamedBy({ inputs, sounds, emotion }: MicrophonesConfig): string[] {
  const named = Object.values(inputs).flatMap((
    { source, microphones },
  ) => [source.kind === "file" && source.name, microphones]);
  return [
    ...[...named, emotion].filter((each) => typeof each === "string"),
    ...sounds.filter((each) => each !== DEFAULT_KEYWORD),
  ];
}

export interface PlannedInput extends Omit<InputConfig, "microphones"> {
  readonly name: string;
  readonly layout: Layout;
  readonly channels: number;
}

/** The inputs, with their tables read. */
export function planInputs({ inputs }: MicrophonesConfig, folder: string): Promise<PlannedInput[]> {
  return Promise.all(
    Object.entries(inputs).map(async ([name, { microphones, ...input }]) => {
      const layout = typeof microphones === "string"
        ? await readLayout(resolve(folder, microphones))
        : layoutOf(microphones);
      const channels = input.channels ?? Math.max(...layout.microphones.map(({ channel }) => channel + 1));
      const problem = mismatch(layout, channels, "it");
      if (problem) throw new InputError(`the input ${name} ${problem}`);
      return { ...input, name, layout, channels };
    }),
  );
}
