// Four letters that name the kind of file, the length of a JSON header (uint32), that header padded to whole words, the
// arrays whose lengths it lists, and a CRC-32 of all that. Everything is little-endian.
import { crc32 } from "node:zlib";
import { z } from "zod";
import { InputError, newerVersion } from "../core/errors.ts";
import { jsonIn } from "../core/json.ts";

const listing = z.object({ lengths: z.array(z.int().nonnegative()) });

export interface ArrayFormat<Header> {
  readonly magic: string;
  readonly version: number;
  /** Such as "a spiking network". */
  readonly of: string;
  readonly header: z.ZodType<Header>;
  readonly fewestArrays: number;
}

export function encodeArrays<Header>(
  { magic, version }: ArrayFormat<Header>,
  header: Header,
  arrays: readonly (Float32Array | Uint32Array)[],
): Uint8Array {
  const text = JSON.stringify({ version, ...header, lengths: arrays.map(({ length }) => length) });
  const padded = text.padEnd(4 * Math.ceil(text.length / 4));
  const words = new Uint32Array(arrays.reduce((sum, { length }) => sum + length, 3 + padded.length / 4));
  const bytes = new Uint8Array(words.buffer);
  new TextEncoder().encodeInto(`${magic}    ${padded}`, bytes);
  words[1] = padded.length;
  let at = 2 + padded.length / 4;
  for (const { buffer, byteOffset, length } of arrays) {
    words.set(new Uint32Array(buffer, byteOffset, length), at);
    at += length;
  }
  words[at] = crc32(bytes.subarray(0, -4));
  return bytes;
}

export function decodeArrays<Header>(
  format: ArrayFormat<Header>,
  given: Uint8Array,
): { header: Header; arrays: Uint32Array[] } {
  const bytes = new Uint8Array(given);
  const words = new Uint32Array(bytes.buffer, 0, bytes.length >> 2);
  if (String.fromCharCode(...bytes.subarray(0, 4)) !== format.magic) {
    throw new InputError(`it is not a checkpoint of ${format.of}`);
  }
  // A later version may end differently, so only the header's first key is read before the checksum.
  const version = Number(/^\{"version":(\d{1,9})\b/.exec(String.fromCharCode(...bytes.subarray(8, 40)))?.[1]);
  if (version > format.version) throw new InputError(`the checkpoint ${newerVersion(version, format.version)}`);
  const damaged = new InputError("the checkpoint is damaged or cut short");
  if (!hasSoundChecksum(bytes)) throw damaged;
  const written = jsonIn(new TextDecoder().decode(bytes.subarray(8, 8 + words[1])));
  const header = format.header.safeParse(written).data;
  const lengths = listing.safeParse(written).data?.lengths ?? [];
  let at = 2 + words[1] / 4;
  const isWhole = lengths.reduce((sum, length) => sum + length, at + 1) === words.length;
  if (header === undefined || lengths.length < format.fewestArrays || !isWhole) throw damaged;
  const arrays = lengths.map((length) => {
    const array = words.subarray(at, at + length);
    at += length;
    return array;
  });
  return { header, arrays };
}

export function hasSoundChecksum(bytes: Uint8Array): boolean {
  if (bytes.length < 12 || bytes.length % 4 !== 0) return false;
  const written = new DataView(bytes.buffer, bytes.byteOffset).getUint32(bytes.length - 4, true);
  return written === crc32(bytes.subarray(0, -4));
}

export function asFloats({ buffer, byteOffset, length }: Uint32Array): Float32Array {
  return new Float32Array(buffer, byteOffset, length);
}
