import { z } from "zod";
import { MAX_CHANNELS } from "../../core/wav/format.ts";
import { BOUND, type Limits } from "../../firmware/stimulator_frame.ts";
import type { ConfigSchema } from "../../mqtt/agent.ts";
import { REFERENCE_HZ, type Sided, sided } from "../../mqtt/topics/tissue.ts";
import { audioSource, type Source } from "../audio/source.ts";
import { type LinkAddress, linkAddress } from "../link/address.ts";
import { type DetectorDesign, USUAL } from "./detector.ts";

export interface StimulatorConfig extends Limits {
  readonly link: LinkAddress;
  readonly width_us: number;
}

export interface TissueConfig extends DetectorDesign {
  readonly stimulator: StimulatorConfig;
  readonly source: Source;
  readonly rate_hz: number;
  /** The channels of the left electrode and the right, counted from 1. */
  readonly electrodes: Sided;
  readonly channels?: number;
  readonly blank_ms: number;
  readonly threshold?: number;
  readonly save_raw?: string;
}

/** Covers the error of the clocks' alignment. */
export const BLANK_BEFORE_MS = 0.5;
/** With both sides at their limit and out of step, this share of the time may be blanked. */
const MAX_BLANKED = 0.75;

export function tissueConfig(): ConfigSchema<TissueConfig> {
  const width = z.int().min(BOUND.least_width_us).max(BOUND.most_width_us).default(200);
  return z.strictObject({
    stimulator: z.strictObject({
      link: linkAddress,
      width_us: width.describe("The width of each trigger pulse."),
      most_width_us: width.describe("Built into the firmware."),
      most_rate_hz: z.number().min(REFERENCE_HZ).max(BOUND.most_rate_hz).default(60).describe(
        "The highest rate on each side, which is built into the firmware.",
      ),
    }).describe("The board that triggers the isolators and switches the lamps."),
    source: audioSource,
    rate_hz: z.int().min(5000).max(192_000).default(10_000).describe(
      "The sample rate of a source that has no header of its own.",
    ),
    channels: z.int().min(2).max(MAX_CHANNELS).optional().describe(
      "The channels of a source that has no header of its own. Default: as many as `electrodes` needs.",
    ),
    electrodes: sided(z.int().min(1).max(MAX_CHANNELS)).default([1, 2]).describe(
      "The left one's channel, and the right's.",
    ),
    high_pass_hz: z.number().min(10).max(1000).default(USUAL.high_pass_hz).describe("Takes out slow potentials."),
    blank_ms: z.number().min(1).max(15).default(USUAL.blank_ms).describe(
      "How long the signal is ignored after each pulse of either side.",
    ),
    deviations: z.number().min(2).max(50).default(USUAL.deviations).describe("The threshold, in those of the noise."),
    threshold: z.number().positive().max(1).optional().describe("A fixed one instead, as a share of full scale."),
    low_pass_hz: z.number().min(0.1).max(50).default(USUAL.low_pass_hz).describe("Turns spikes into a rate."),
    save_raw: z.string().min(1).optional().describe("A folder for the raw signals and the pulses' times."),
  }).superRefine(({ stimulator, electrodes, channels = Infinity, blank_ms }, context) => {
    if (context.issues.length > 0) return;
    const refuse = (path: string[], message: string): void => context.addIssue({ code: "custom", path, message });
    const most_hz = Math.floor(1000 * MAX_BLANKED / 2 / (blank_ms + BLANK_BEFORE_MS));
    if (stimulator.most_rate_hz > most_hz) {
      refuse(
        ["stimulator", "most_rate_hz"],
        `leaves too little time between blanks of ${blank_ms} ms; use up to ${most_hz}`,
      );
    }
    if (stimulator.width_us > stimulator.most_width_us) {
      refuse(["stimulator", "width_us"], `passes most_width_us, which is ${stimulator.most_width_us}`);
    }
    if (electrodes[0] === electrodes[1] || Math.max(...electrodes) > channels) {
      refuse(["electrodes"], "must be two different channels that the source has");
    }
  });
}

/** Simulated signals do not belong among a real preparation's. */
export function withTwinLinks(config: TissueConfig): TissueConfig {
  const save_raw = config.source.kind === "twin" ? config.save_raw : undefined;
  return {
    ...config,
    source: { kind: "twin" },
    stimulator: { ...config.stimulator, link: { scheme: "twin" } },
    save_raw,
  };
}
