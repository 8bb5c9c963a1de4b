import { z } from "zod";
import { command, identifier, type Payload, topic } from "../topic.ts";

export const SIDES = ["left", "right"] as const;
export const LAMP_COUNT = 8;
/** A stimulus lapses after this long. */
export const STIMULUS_LASTS_MS = 300;
/** A response is counted in this many bins of a millisecond after each pulse. */
export const RESPONSE_BINS = 80;
/** The stimulus on both sides at which the two responses are made equal. */
export const REFERENCE_HZ = 20;

export type Sided<T = number> = readonly [left: T, right: T];
export const sided = <T>(item: z.ZodType<T>): z.ZodType<Sided<T>> => z.tuple([item, item]).readonly();
export const eachSide = <T>(make: (side: 0 | 1) => T): Sided<T> => [make(0), make(1)];
export const lampNumber: z.ZodNumber = z.int().min(1).max(LAMP_COUNT);
const rate = z.number().min(0).max(100_000);

export const STIMULUS = topic({
  channel: "stimulus",
  owner: "any",
  kind: "stream",
  description: "How fast to stimulate, and which lamp to light. All stops when it has not come for 0.3 s.",
  schema: z.object({
    tissue: identifier.describe("Its agent."),
    rates_hz: sided(rate).describe("Left and right, as in every such pair. They are capped."),
    lamp: lampNumber.optional(),
  }),
});

export const FIRING = topic({
  channel: "firing",
  owner: "tissue",
  kind: "stream",
  description:
    "Each electrode's spike rate over unblanked time, after each block of samples, up to 100 times a second.",
  schema: z.object({
    rates_hz: sided(rate),
    stimulus_hz: sided(rate).describe("What the stimulator is being asked for, after the cap."),
    pulses: sided(z.int()).describe("How many it has reported since the agent started."),
  }),
});
export type Firing = Payload<typeof FIRING>;

export const TRACES = topic({
  channel: "traces",
  owner: "tissue",
  kind: "stream",
  description: "The filtered signals, reduced for display, four times a second.",
  schema: z.object({
    peaks: sided(z.array(z.int().nullable()).max(1000)).describe(
      "The furthest from zero in each millisecond, in per cent of the threshold; `null` while blanked.",
    ),
  }),
});

const threshold = z.number().positive().max(1);
export const tissueCalibration = z.object({
  thresholds: sided(threshold).describe("The thresholds, as shares of full scale."),
  resting_hz: sided(rate).describe("The firing without a stimulus."),
  evoked_hz: sided(rate.positive()).describe("What 20 Hz on both sides adds to that."),
  cap_hz: z.number().min(1).max(100).describe("The stimulus up to which the firing rose."),
});
export type TissueCalibration = z.infer<typeof tissueCalibration>;

export const PREPARATION = topic({
  channel: "preparation",
  owner: "tissue",
  kind: "state",
  description: "The limit on stimulation, and what has been measured of the tissue.",
  schema: z.object({
    most_rate_hz: rate.describe("The site file's."),
    calibration: tissueCalibration.optional(),
  }),
});
export type Preparation = Payload<typeof PREPARATION>;

export const PROBE = command({
  channel: "probe",
  owner: "tissue",
  description: "Stimulates steadily for a moment, and says what came of it. It is refused while `stimulus` is coming.",
  schema: z.object({
    rates_hz: sided(rate),
    for_s: z.number().min(0.1).max(5),
    thresholds: sided(threshold).optional().describe("The thresholds to use during the probe."),
  }),
  reply: z.object({
    pulses: z.int().describe("The pulses of both sides."),
    electrodes: sided(z.object({
      rate_hz: rate,
      noise: z.number().describe("Its standard deviation, as a share of full scale."),
      threshold: z.number().describe("The threshold, as the site file would have it."),
      clipped: z.boolean().describe("It reached full scale outside the blanks."),
      response: z.array(z.int()).max(RESPONSE_BINS).describe("Spikes in each millisecond after the latest pulse."),
    })),
  }),
});
export type Probed = z.infer<typeof PROBE.reply>;

export const CALIBRATE_TISSUE = command({
  channel: "calibrate-tissue",
  owner: "tissue",
  description: "Stores what was measured of the tissue, and uses it from now on.",
  schema: tissueCalibration,
  reply: z.object({ backup: z.string().optional().describe("Where the last calibration has been kept.") }),
});

export const PLACEMENTS = ["contralateral", "ipsilateral", "mixed"] as const;
export const placement: z.ZodType<Sided<Sided>> = sided(sided(z.number().min(0).max(1)));

export const MOVE_ELECTRODES = command({
  channel: "move-electrodes",
  owner: "twin",
  description: "Moves the stimulating electrodes in the simulated tissue.",
  schema: z.object({
    placement: z.union([z.enum(PLACEMENTS), placement]).describe(
      "Or for the left nucleus and the right, the share of its axons that each side's pulse reaches.",
    ),
  }),
  reply: z.object({}),
});
