import { z } from "zod";
import { InputError } from "../../core/errors.ts";
import { asFloats, decodeArrays, encodeArrays } from "../array_file.ts";
import type { MapState } from "./wiring.ts";

const FORMAT = {
  magic: "INNM",
  version: 1,
  of: "neurotrophic maps",
  fewestArrays: 2,
  header: z.object({ iterations: z.array(z.int().nonnegative()) }),
};

export function encodeMaps(states: readonly MapState[]): Uint8Array {
  const iterations = states.map((state) => state.iterations);
  return encodeArrays(FORMAT, { iterations }, states.flatMap(({ means, synapses }) => [means, synapses]));
}

export function decodeMaps(bytes: Uint8Array): MapState[] {
  const { header, arrays } = decodeArrays(FORMAT, bytes);
  if (arrays.length !== 2 * header.iterations.length) throw new InputError("the checkpoint is damaged");
  return header.iterations.map((iterations, i) => {
    return { iterations, means: asFloats(arrays[2 * i]), synapses: asFloats(arrays[2 * i + 1]) };
  });
}
