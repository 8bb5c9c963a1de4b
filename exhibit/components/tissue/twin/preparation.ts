import { z } from "zod";
import { placement, PLACEMENTS, type Sided } from "../../../../mqtt/topics/tissue.ts";

/** For the left nucleus and the right: the share of its axons that a pulse on the left reaches, and one on the right. */
export type Placement = Sided<Sided>;

const PLACED: Readonly<Record<typeof PLACEMENTS[number], Placement>> = {
  contralateral: [[0.1, 0.5], [0.5, 0.1]],
  ipsilateral: [[0.5, 0.1], [0.1, 0.5]],
  mixed: [[0.23, 0.29], [0.37, 0.31]],
};

export interface Pulse {
  readonly side: number;
  readonly t_ms: number;
}

export interface Spike extends Pulse {
  /** The cell's index within its nucleus. */
  readonly cell: number;
}

/** Model tissue: pulses go in, and the spikes that the electrodes are near enough to hear come out. */
export interface Preparation extends Disposable {
  /** Runs on to a whole millisecond. The pulses are in order, and fall in that time. */
  live(until_ms: number, pulses: readonly Pulse[], placement: Placement): Promise<Spike[]>;
}

export interface PreparationConfig {
  readonly model: "spiking" | "linear";
  readonly placement: keyof typeof PLACED | Placement;
  readonly plastic: boolean;
  readonly creep: number;
}

export const preparationKeys: z.ZodType<PreparationConfig> = z.strictObject({
  model: z.enum(["spiking", "linear"]).default("spiking").describe("`linear` is the 2 × 2 brain."),
  placement: z.union([z.enum(PLACEMENTS), placement], {
    error: `must be ${PLACEMENTS.join(", ")} or [[A, B], [C, D]], each 0 to 1`,
  })
    .default("contralateral")
    .describe(
      "A named placement, or for the left nucleus and the right, the share of its axons that each side's pulse reaches.",
    ),
  plastic: z.boolean().default(true).describe("The spiking tissue's synapses change with use."),
  creep: z.number().min(0).max(1).default(0).describe(
    "The share of its effect that one electrode loses in a minute, as it slides.",
  ),
}).prefault({}).describe("The model tissue.");

export const placementOf = (given: PreparationConfig["placement"]): Placement =>
  typeof given === "string" ? PLACED[given] : given;
