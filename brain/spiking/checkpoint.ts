import { z } from "zod";
import { asFloats, decodeArrays, encodeArrays } from "../array_file.ts";
import type { SpikeList } from "./backend.ts";

/** Noise is a function of the seed and the step, so the step is all the random state that there is. */
export interface Checkpoint {
  readonly fingerprint: string;
  readonly step: number;
  readonly state: Float32Array;
  /** Those that may still be on their way. */
  readonly recent: SpikeList;
  /** For each plastic projection. */
  readonly plastic: readonly Float32Array[];
}

const FORMAT = {
  ...{ magic: "INSC", version: 1, of: "a spiking network", fewestArrays: 3 },
  header: z.object({ fingerprint: z.string(), step: z.int().nonnegative() }),
};

export function encodeCheckpoint({ fingerprint, step, state, recent, plastic }: Checkpoint): Uint8Array {
  return encodeArrays(FORMAT, { fingerprint, step }, [state, recent.counts, recent.neurons, ...plastic]);
}

export function decodeCheckpoint(bytes: Uint8Array): Checkpoint {
  const { header, arrays: [state, counts, neurons, ...plastic] } = decodeArrays(FORMAT, bytes);
  return { ...header, state: asFloats(state), recent: { counts, neurons }, plastic: plastic.map(asFloats) };
}
