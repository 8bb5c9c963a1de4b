/** How the samples of a WAV file are stored. */
export interface WavFormat {
  readonly encoding: "integer" | "float" | "a-law" | "mu-law" | "ima-adpcm";
  readonly channels: number;
  readonly rate_hz: number;
  /** The size of one frame or, for ADPCM, of one block of frames. */
  readonly block_bytes: number;
  readonly littleEndian: boolean;
}

export const RATE_HZ = { least: 1000, most: 768_000 };
export const MAX_CHANNELS = 256;

const EXTENSIBLE = 0xfffe;
const ENCODINGS = new Map<number, { encoding: WavFormat["encoding"]; bytes?: number[] }>([
  [0x01, { encoding: "integer", bytes: [1, 2, 3, 4, 5, 6, 7, 8] }],
  [0x03, { encoding: "float", bytes: [4, 8] }],
  [0x06, { encoding: "a-law", bytes: [1] }],
  [0x07, { encoding: "mu-law", bytes: [1] }],
  [0x11, { encoding: "ima-adpcm" }],
]);

export const CONVERT = "convert it with: ffmpeg -i IN OUT.wav";

/** Reads the body of a `fmt ` chunk, or says what is wrong with it. */
export function parseFormat(body: DataView, littleEndian: boolean): WavFormat | string {
  if (body.byteLength < 16) return "its format chunk is cut short";
  const word = (at: number): number => body.getUint16(at, littleEndian);
  const channels = word(2);
  const rate_hz = body.getUint32(4, littleEndian);
  const block_bytes = word(12);
  const bits = word(14);
  // Big-endian writers disagree on which half of the subformat's first word holds the tag.
  const tag = word(0) === EXTENSIBLE && body.byteLength >= 28 ? word(24) || word(26) : word(0);
  const known = ENCODINGS.get(tag);
  if (known === undefined) return `its encoding (0x${tag.toString(16)}) cannot be read; ${CONVERT}`;
  if (channels < 1 || channels > MAX_CHANNELS) return `it has ${channels} channels; 1 to ${MAX_CHANNELS} can be read`;
  if (rate_hz < RATE_HZ.least || rate_hz > RATE_HZ.most) {
    return `its sample rate is ${rate_hz} Hz; ${RATE_HZ.least} to ${RATE_HZ.most} can be read`;
  }
  const fits = known.bytes
    ? known.bytes.includes(block_bytes / channels) && bits <= 8 * block_bytes / channels
    : bits === 4 && block_bytes >= 8 * channels && block_bytes % (4 * channels) === 0;
  if (!fits) return `its header is damaged: ${channels} channels of ${bits} bits do not make ${block_bytes} bytes`;
  return { encoding: known.encoding, channels, rate_hz, block_bytes, littleEndian };
}

/** The header of 16-bit audio. Without `frames`, it is that of a stream with no end. */
export function wavHeader(channels: number, rate_hz: number, frames?: number): Uint8Array {
  const bytes = new Uint8Array(44);
  const view = new DataView(bytes.buffer);
  bytes.set(new TextEncoder().encode(`RIFF    WAVEfmt ${" ".repeat(20)}data`));
  const size = frames === undefined ? Infinity : 2 * channels * frames;
  const longs = [[4, 36 + size], [16, 16], [24, rate_hz], [28, 2 * channels * rate_hz], [40, size]];
  for (const [at, value] of longs) view.setUint32(at, Math.min(value, 0xffff_ffff), true);
  for (const [at, value] of [[20, 1], [22, channels], [32, 2 * channels], [34, 16]]) view.setUint16(at, value, true);
  return bytes;
}
