import { clamp } from "../../../core/arithmetic.ts";
import { FULL_SCALE, type Reading, SENSORS } from "../../../firmware/ring_frame.ts";

/** Where things lie within one tile's part of the process image, in bytes. */
export interface TileMap {
  readonly sensors: readonly number[];
  readonly sensor_bytes: 1 | 2;
  readonly full_scale: number;
  readonly temperature?: number;
  /** Red, green and blue, or one byte for a plain lamp. */
  readonly lamp: readonly number[];
}

const MAX_SIGNED_WORD = 0x7fff;

/** Reads the tile whose words start at byte `at` of the input image. */
export function readTile(image: DataView, at: number, map: TileMap, into: Reading): Reading {
  for (let i = 0; i < SENSORS; i++) {
    const value = i < map.sensors.length ? sensorAt(image, at + map.sensors[i], map) : NaN;
    into.counts[i] = clamp(Math.round(value * FULL_SCALE / map.full_scale), 0, FULL_SCALE);
  }
  into.temperature_c = map.temperature === undefined ? NaN : image.getInt8(at + map.temperature);
  return into;
}

export function writeTile(image: Uint8Array, at: number, { lamp }: TileMap, rgb: Uint8Array): void {
  if (lamp.length === 1) image[at + lamp[0]] = Math.max(...rgb);
  else lamp.forEach((offset, i) => image[at + offset] = rgb[i]);
}

function sensorAt(image: DataView, at: number, { sensor_bytes, full_scale }: TileMap): number {
  if (sensor_bytes === 1) return image.getUint8(at);
  // An analogue module that reads a little under zero must not look fully loaded.
  return full_scale <= MAX_SIGNED_WORD ? image.getInt16(at) : image.getUint16(at);
}
