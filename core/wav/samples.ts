import { clamp } from "../arithmetic.ts";
import type { WavFormat } from "./format.ts";

/** Samples by channel, where 1 is full scale. */
export type Block = readonly Float32Array[];

/** Float files may pass full scale. Far beyond it they are damaged, and would overflow what squares them. */
const MAX_MAGNITUDE = 2 ** 31;

/** Decodes whole frames. Bytes that do not make one are ignored. */
export function decodeSamples(bytes: Uint8Array, format: WavFormat): Block {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  if (format.encoding === "ima-adpcm") return decodeAdpcm(view, format);
  const { channels, block_bytes } = format;
  const width = block_bytes / channels;
  if (format.encoding === "integer" && width === 2) return decode16(view, format);
  const read = reader(view, width, format);
  return Array.from({ length: channels }, (_, channel) => {
    const samples = new Float32Array(Math.floor(bytes.length / block_bytes));
    for (let i = 0, at = channel * width; i < samples.length; i++, at += block_bytes) samples[i] = read(at);
    return samples;
  });
}

/** Interleaves as 16 bits, little-endian, clipping at full scale. */
export function encodeSamples(block: Block): Uint8Array {
  const view = new DataView(new ArrayBuffer(2 * block.length * block[0].length));
  block.forEach((samples, channel) => {
    for (let i = 0; i < samples.length; i++) {
      view.setInt16(2 * (i * block.length + channel), clamp(Math.round(32_768 * samples[i]), -32_768, 32_767), true);
    }
  });
  return new Uint8Array(view.buffer);
}

/** What sound cards send, a hundred times a second. One buffer holds all the channels, since making each is slow. */
function decode16(view: DataView, { channels, block_bytes, littleEndian }: WavFormat): Block {
  const frames = Math.floor(view.byteLength / block_bytes);
  const all = new Float32Array(channels * frames);
  const block: Float32Array[] = [];
  for (let channel = 0; channel < channels; channel++) {
    const samples = all.subarray(channel * frames, (channel + 1) * frames);
    for (let i = 0, at = 2 * channel; i < frames; i++, at += block_bytes) {
      samples[i] = view.getInt16(at, littleEndian) / 32_768;
    }
    block.push(samples);
  }
  return block;
}

function reader(view: DataView, width: number, { encoding, littleEndian }: WavFormat): (at: number) => number {
  if (encoding === "a-law") return (at) => aLaw(view.getUint8(at) ^ 0x55) / 32_768;
  if (encoding === "mu-law") return (at) => muLaw(~view.getUint8(at)) / 32_768;
  if (encoding === "float") {
    return (at) => {
      const value = width === 4 ? view.getFloat32(at, littleEndian) : view.getFloat64(at, littleEndian);
      return Math.abs(value) <= MAX_MAGNITUDE ? value : 0;
    };
  }
  if (width === 1) return (at) => view.getUint8(at) / 128 - 1;
  // Samples fill their bytes from the top, so the top four are all that a float can hold.
  if (width > 3) return (at) => view.getInt32(littleEndian ? at + width - 4 : at, littleEndian) / 2 ** 31;
  const [high, low] = littleEndian ? [1, 0] : [0, 2];
  return (at) => (256 * view.getInt16(at + high, littleEndian) + view.getUint8(at + low)) / 2 ** 23;
}

// ITU-T G.711: a sign, three bits of exponent and four of mantissa.
function aLaw(code: number): number {
  const exponent = code >> 4 & 7;
  const mantissa = 16 * (code & 15) + 8;
  return (code & 128 ? 1 : -1) * (exponent === 0 ? mantissa : (mantissa + 256) << (exponent - 1));
}

function muLaw(code: number): number {
  return (code & 128 ? -1 : 1) * (((8 * (code & 15) + 132) << (code >> 4 & 7)) - 132);
}

// deno-fmt-ignore
const ADPCM_STEPS = [
  7, 8, 9, 10, 11, 12, 13, 14, 16, 17, 19, 21, 23, 25, 28, 31, 34, 37, 41, 45, 50, 55, 60, 66, 73, 80, 88, 97, 107, 118,
  130, 143, 157, 173, 190, 209, 230, 253, 279, 307, 337, 371, 408, 449, 494, 544, 598, 658, 724, 796, 876, 963, 1060,
  1166, 1282, 1411, 1552, 1707, 1878, 2066, 2272, 2499, 2749, 3024, 3327, 3660, 4026, 4428, 4871, 5358, 5894, 6484,
  7132, 7845, 8630, 9493, 10442, 11487, 12635, 13899, 15289, 16818, 18500, 20350, 22385, 24623, 27086, 29794, 32767,
];

/** Each block opens with every channel's sample and step, and then gives each channel eight samples in turn. */
function decodeAdpcm(view: DataView, { channels, block_bytes }: WavFormat): Block {
  const stride = 4 * channels;
  const words = Math.floor(view.byteLength / stride);
  const frames = 8 * words - 7 * Math.ceil(words * stride / block_bytes);
  return Array.from({ length: channels }, (_, channel) => {
    const samples = new Float32Array(frames);
    for (let word = 0, i = 0, value = 0, index = 0; word < words; word++) {
      const at = word * stride + 4 * channel;
      if (word * stride % block_bytes === 0) {
        value = view.getInt16(at, true);
        index = Math.min(view.getUint8(at + 2), ADPCM_STEPS.length - 1);
        samples[i++] = value / 32_768;
        continue;
      }
      for (let shift = 0; shift < 32; shift += 4) {
        const code = view.getUint32(at, true) >>> shift;
        const step = ADPCM_STEPS[index];
        const change = (step >> 3) + (code & 4 ? step : 0) + (code & 2 ? step >> 1 : 0) + (code & 1 ? step >> 2 : 0);
        value = clamp(value + (code & 8 ? -change : change), -32_768, 32_767);
        index = clamp(index + (code & 4 ? 2 * (code & 3) + 2 : -1), 0, ADPCM_STEPS.length - 1);
        samples[i++] = value / 32_768;
      }
    }
    return samples;
  });
}
