// A recorder that loses power leaves a header that counts only some of its samples. What follows those is then more
// samples, where a finished file has other chunks, tags or padding.

/** Zeros up to this length are padding to a whole block of the disk. */
const MAX_PADDING_BYTES = 65_536;
/** Samples seldom spell a name, and hardly ever a name with so small a size after it. */
const MAX_CHUNK_BYTES = 2 ** 24;
const CHUNK_HEADER_BYTES = 8;
/** ID3 and APE tags, and a second file, which are not chunks of this one. */
const APPENDED = /^(ID3|TAG|APETAGEX|RIFF)/;

export interface Ending {
  readonly littleEndian: boolean;
  /** An odd number of bytes of samples should be followed by one of padding, and is not always. */
  readonly isOdd: boolean;
  /** How many bytes the file's first header promises after the samples. */
  readonly promised_bytes: number;
}

/** Whether the bytes after the samples that a header counts are more samples. Undefined while they are too few to tell. */
export function areMoreSamples(
  bytes: Uint8Array,
  { littleEndian, isOdd, promised_bytes }: Ending,
): boolean | undefined {
  if (bytes.length <= CHUNK_HEADER_BYTES) return undefined;
  if (bytes.length <= MAX_PADDING_BYTES && bytes.every((byte) => byte === 0)) return undefined;
  const startsSomething = (at: number): boolean => {
    const text = String.fromCharCode(...bytes.subarray(at, at + CHUNK_HEADER_BYTES));
    const size = new DataView(bytes.buffer, bytes.byteOffset + at).getUint32(4, littleEndian);
    const isChunk = /^[ -~]{4}/.test(text) && size < Math.max(MAX_CHUNK_BYTES, promised_bytes);
    return isChunk || APPENDED.test(text);
  };
  return !startsSomething(0) && !(isOdd && startsSomething(1));
}
