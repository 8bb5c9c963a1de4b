// The bytes of a tile's config, as docs/tile.md describes them. The C header is generated from this.
import { crc32 } from "node:zlib";

export const CONFIG_VERSION = 1;

/** In order, little-endian, followed by a CRC-32 of them all. Loads are in the tile's own counts. */
export const CONFIG_FIELDS = {
  version: "u8",
  /** The sum of the sensors with nothing on the tile, or 0 if that has not been measured. */
  zero: "u16",
  on: "u16",
  off: "u16",
  /** How fast the baseline follows drift, in 1/256 count a millisecond. */
  drift: "u8",
  /** From this load to `span` above it, the colour moves from `light_rgb` to `heavy_rgb`. */
  light: "u16",
  span: "u16",
  light_rgb: "rgb",
  heavy_rgb: "rgb",
  idle_rgb: "rgb",
  /** Each in 1/65536 of the whole a millisecond. */
  fade: "u16",
  pulse: "u16",
  pulse_depth: "u8",
  cut_out_c: "u8",
  resume_c: "u8",
} as const;

export type Rgb = readonly [number, number, number];
type Fields = typeof CONFIG_FIELDS;
export type TileConfig = { readonly [Name in keyof Fields]: Fields[Name] extends "rgb" ? Rgb : number };

const FIELD_BYTES = { u8: 1, u16: 2, rgb: 3 } as const;
const FIELDS = Object.entries(CONFIG_FIELDS) as [keyof Fields, Fields[keyof Fields]][];

export const CHECKSUM_AT: number = FIELDS.reduce((sum, [, type]) => sum + FIELD_BYTES[type], 0);
export const CONFIG_BYTES: number = CHECKSUM_AT + 4;

export function encodeConfig(config: TileConfig): Uint8Array {
  const bytes = new Uint8Array(CONFIG_BYTES);
  const fields = FIELDS.flatMap(([name, type]) => {
    const value = config[name];
    return typeof value !== "number" ? value : type === "u8" ? [value] : [value, value >> 8];
  });
  bytes.set(fields);
  new DataView(bytes.buffer).setUint32(CHECKSUM_AT, crc32(bytes.subarray(0, CHECKSUM_AT)), true);
  return bytes;
}

/** Undefined for bytes that a tile would refuse. */
export function decodeConfig(bytes: Uint8Array): TileConfig | undefined {
  if (bytes.length !== CONFIG_BYTES || checksumAt(bytes) !== crc32(bytes.subarray(0, CHECKSUM_AT))) return undefined;
  let at = 0;
  const next = (): number => bytes[at++];
  const config = Object.fromEntries(
    FIELDS.map((
      [name, type],
    ) => [name, type === "rgb" ? [next(), next(), next()] : type === "u8" ? next() : next() | next() << 8]),
  ) as unknown as TileConfig;
  const sound = config.off < config.on && config.span > 0 && config.resume_c < config.cut_out_c &&
    config.cut_out_c <= MAX_CUT_OUT_C;
  return config.version === CONFIG_VERSION && sound ? config : undefined;
}

/** No config can switch the thermal cut-out off by putting it out of the sensor's reach. */
export const MAX_CUT_OUT_C = 110;

export function checksumAt(bytes: Uint8Array, at: number = CHECKSUM_AT): number {
  return new DataView(bytes.buffer, bytes.byteOffset).getUint32(at, true);
}
