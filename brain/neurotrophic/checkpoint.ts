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

/**
 * The states of some maps as the bytes of a checkpoint file, which `decodeMaps` reads.
 *
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { decodeMaps, encodeMaps, NeurotrophicMap } from "innervate";
 *
 * const map = await NeurotrophicMap.open({ afferents: [4, 1], targets: [4, 1] });
 * const bytes = encodeMaps([map.save()]);
 * assert.deepEqual(decodeMaps(bytes)[0].synapses, map.save().synapses);
 * ```
 */
export function encodeMaps(states: readonly MapState[]): Uint8Array {
  const iterations = states.map((state) => state.iterations);
  return encodeArrays(FORMAT, { iterations }, states.flatMap(({ means, synapses }) => [means, synapses]));
}

/**
 * The states of the maps in a checkpoint from `encodeMaps`. A damaged checkpoint is refused.
 *
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { decodeMaps, encodeMaps, NeurotrophicMap } from "innervate";
 *
 * const map = await NeurotrophicMap.open({ afferents: [4, 1], targets: [4, 1] });
 * const bytes = encodeMaps([map.save()]);
 * map.step([1, 0, 0, 0]);
 * map.restore(decodeMaps(bytes)[0]);
 * assert.equal(map.iterations, 0);
 * assert.throws(() => decodeMaps(bytes.slice(0, -4)), /damaged/);
 * ```
 */
export function decodeMaps(bytes: Uint8Array): MapState[] {
  const { header, arrays } = decodeArrays(FORMAT, bytes);
  if (arrays.length !== 2 * header.iterations.length) throw new InputError("the checkpoint is damaged");
  return header.iterations.map((iterations, i) => {
    return { iterations, means: asFloats(arrays[2 * i]), synapses: asFloats(arrays[2 * i + 1]) };
  });
}
