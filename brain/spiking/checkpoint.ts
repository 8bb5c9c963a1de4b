// A checkpoint is "INSC", the length of a JSON header (uint32), that header padded to whole words, the arrays whose
// lengths it lists, and a CRC-32 of all that. Everything is little-endian.
import { crc32 } from "node:zlib";
import { z } from "zod";
import { InputError } from "../../core/errors.ts";
import { concatenated, type SpikeList } from "./backend.ts";

const MAGIC = 0x43534e49;
const VERSION = 1;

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

const headerSchema = z.object({
  fingerprint: z.string(),
  step: z.int().nonnegative(),
  lengths: z.array(z.int().nonnegative()).min(3),
});

export function encodeCheckpoint({ fingerprint, step, state, recent, plastic }: Checkpoint): Uint8Array {
  const arrays = [state, recent.counts, recent.neurons, ...plastic].map((each) =>
    new Uint32Array(each.buffer, each.byteOffset, each.length)
  );
  const text = JSON.stringify({ version: VERSION, fingerprint, step, lengths: arrays.map(({ length }) => length) });
  const header = new TextEncoder().encode(text.padEnd(4 * Math.ceil(text.length / 4)));
  const words = concatenated([
    Uint32Array.of(MAGIC, header.length),
    new Uint32Array(header.buffer),
    ...arrays,
    Uint32Array.of(0),
  ]);
  const bytes = new Uint8Array(words.buffer);
  words[words.length - 1] = crc32(bytes.subarray(0, -4));
  return bytes;
}

export function decodeCheckpoint(given: Uint8Array): Checkpoint {
  const bytes = new Uint8Array(given);
  const words = new Uint32Array(bytes.buffer, 0, bytes.length >> 2);
  if (words[0] !== MAGIC) throw new InputError("it is not a checkpoint of a spiking network");
  if (bytes.length % 4 !== 0 || words.at(-1) !== crc32(bytes.subarray(0, -4))) {
    throw new InputError("the checkpoint is damaged or cut short");
  }
  const header = JSON.parse(new TextDecoder().decode(bytes.subarray(8, 8 + words[1])));
  if (header.version !== VERSION) {
    throw new InputError(
      `the checkpoint has format version ${header.version}, and this release reads ${VERSION}; upgrade Innervate`,
    );
  }
  const { fingerprint, step, lengths } = headerSchema.parse(header);
  let at = 2 + words[1] / 4;
  const [state, counts, neurons, ...plastic] = lengths.map((length) => words.subarray(at, at += length));
  const floats = ({ buffer, byteOffset, length }: Uint32Array): Float32Array =>
    new Float32Array(buffer, byteOffset, length);
  return { fingerprint, step, state: floats(state), recent: { counts, neurons }, plastic: plastic.map(floats) };
}
