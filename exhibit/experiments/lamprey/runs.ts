import type { Trial } from "../../../mqtt/topics/trials.ts";
import type { Placement, PreparationConfig } from "../../components/tissue/twin/preparation.ts";

/** A little more crossed than not, so that in reverse mode its paths fan out to the wall. */
const FANNING: Placement = [[0.28, 0.32], [0.32, 0.28]];
export const CREEP = 0.03;

interface Design {
  readonly protocol: "taxis" | "stability" | "adaptation";
  readonly tissue: Partial<PreparationConfig>;
  /** After the calibration, the stimulating electrodes are moved to each of these, and the protocol is run there. */
  readonly moves?: readonly ("contralateral" | "ipsilateral" | "mixed" | "hidden")[];
  /** It is abandoned after this many sets. */
  readonly sets?: number;
}

export const DESIGNS = {
  stable: { protocol: "stability", tissue: {} },
  drifting: { protocol: "stability", tissue: { creep: CREEP } },
  plastic: { protocol: "adaptation", tissue: { placement: FANNING } },
  frozen: { protocol: "adaptation", tissue: { placement: FANNING, plastic: false } },
  linear: {
    protocol: "taxis",
    tissue: { model: "linear" },
    moves: ["contralateral", "ipsilateral", "mixed", "hidden"],
  },
  spiking: { protocol: "taxis", tissue: {}, moves: ["contralateral", "ipsilateral", "mixed"] },
  seeking: { protocol: "adaptation", tissue: { placement: "ipsilateral" }, sets: 2 },
} as const satisfies Record<string, Design>;

export const designOf = ({ design }: LampreyJob): Design => DESIGNS[design];

export interface LampreyJob {
  readonly seed: number;
  readonly design: keyof typeof DESIGNS;
  readonly quick: boolean;
}

export interface LampreyResult {
  /** The sets of trials, in the order in which they ran. */
  readonly sets: readonly { readonly name: string; readonly move?: string; readonly trials: Trial[] }[];
  readonly hidden: Placement;
}

export type Run = LampreyJob & LampreyResult;
