import { z } from "zod";
import { clamp } from "../core/arithmetic.ts";
import { duration } from "../core/duration.ts";
import { COUNTS_PER_KG } from "./ring_frame.ts";
import { CONFIG_VERSION, encodeConfig, MAX_CUT_OUT_C, type Rgb } from "./tile_config.ts";

const COLOUR_RULE = 'must be a colour such as "#ff8800", in quotation marks because # starts a comment';
/** A whole floor of pulsing tiles must stay within the limit on flashing. */
const MAX_PULSE_HZ = 3;
const MAX_FADE_S = 60;
/** The lamps come back on this far under the cut-out. */
const COOLING_C = 10;

function colour(defaultValue: string, meaning: string) {
  return z.string({ error: COLOUR_RULE }).regex(/^#[\da-f]{6}$/i, COLOUR_RULE).default(defaultValue).describe(meaning);
}

const kilograms = z.number().min(1).max(300);

/** What a tile does by itself, in the words of a site file. */
export const reflexesSchema = z.strictObject({
  on_kg: kilograms.default(10).describe("The tile lights under this much more than its baseline."),
  off_kg: kilograms.optional().describe("It stays lit down to this. Default: 0.6 times `on_kg`."),
  drift_kg_s: z.number().min(0).max(10).default(0.2).describe("How fast the baseline follows an unloaded tile."),
  light_kg: kilograms.default(25).describe("Up to this weight, a step has `light_colour`."),
  heavy_kg: kilograms.default(100).describe("From this weight, `heavy_colour`; and a blend between the two."),
  light_colour: colour("#30c0ff", "For a light step."),
  heavy_colour: colour("#ff40a0", "For a heavy step."),
  idle_colour: colour("#000000", "With nothing on the tile."),
  fade: duration("800ms").refine((fade_s) => fade_s <= MAX_FADE_S, `must be at most ${MAX_FADE_S}s`)
    .describe("How long the light takes to die away."),
  pulse_hz: z.number().min(0).max(MAX_PULSE_HZ).default(0).describe("A lit tile pulses at this rate."),
  pulse_depth: z.number().min(0).max(1).default(0.5).describe("How much of its light a pulse takes away."),
  cut_out_c: z.int().min(40).max(MAX_CUT_OUT_C).default(85).describe("The lamps go off, until 10 °C cooler."),
}).superRefine(({ on_kg, off_kg, light_kg, heavy_kg }, context) => {
  const refuse = (key: string, message: string): void => context.addIssue({ code: "custom", path: [key], message });
  if (off_kg !== undefined && off_kg >= on_kg) refuse("off_kg", `must be less than on_kg, which is ${on_kg}`);
  if (heavy_kg <= light_kg) refuse("heavy_kg", `must be more than light_kg, which is ${light_kg}`);
});

export type Reflexes = z.output<typeof reflexesSchema>;
/** Reflexes as they are written, with any key left out. */
export type ReflexSettings = z.input<typeof reflexesSchema>;

export interface TileCalibration {
  /** The tile's counts per kilogram, as a multiple of the nominal 20. */
  readonly gain: number;
  /** The sum of its sensors with nothing on it. */
  readonly zero_counts?: number;
}

/** The config for one tile. Its calibration is folded into the thresholds, so the tile needs no arithmetic in kg. */
export function compileReflexes(
  reflexes: Reflexes,
  { gain, zero_counts = 0 }: TileCalibration = { gain: 1 },
): Uint8Array {
  const word = (value: number, least = 0): number => clamp(Math.round(value), least, 0xffff);
  const counts = (kg: number): number => kg * gain * COUNTS_PER_KG;
  const on = word(counts(reflexes.on_kg), 1);
  return encodeConfig({
    version: CONFIG_VERSION,
    zero: word(zero_counts),
    on,
    off: Math.min(on - 1, word(counts(reflexes.off_kg ?? 0.6 * reflexes.on_kg))),
    drift: Math.min(255, word(counts(reflexes.drift_kg_s) * 256 / 1000, Math.sign(reflexes.drift_kg_s))),
    light: word(counts(reflexes.light_kg)),
    span: word(counts(reflexes.heavy_kg - reflexes.light_kg), 1),
    light_rgb: rgb(reflexes.light_colour),
    heavy_rgb: rgb(reflexes.heavy_colour),
    idle_rgb: rgb(reflexes.idle_colour),
    fade: word(65_536 / (1000 * reflexes.fade), 1),
    pulse: Math.floor(65_536 * reflexes.pulse_hz / 1000),
    pulse_depth: word(255 * reflexes.pulse_depth),
    cut_out_c: reflexes.cut_out_c,
    resume_c: reflexes.cut_out_c - COOLING_C,
  });
}

function rgb(hex: string): Rgb {
  const value = parseInt(hex.slice(1), 16);
  return [value >> 16, value >> 8 & 255, value & 255];
}
