// The frame that circles a ring of tiles. docs/floor.md describes it.
import { crc16 } from "./crc.ts";

export const RING_BAUD = 500_000;
export const SYNC = [0xa5, 0x5a] as const;
/** Offsets in the header. Each tile takes the slot that `hop` names, and adds one to it. */
export const HEADER = { kind: 2, seq: 3, hop: 4, count: 5, bytes: 6 } as const;
export const FRAME_KIND = { data: 1 } as const;
export const SLOT_BYTES = 6;
export const CRC_BYTES = 2;
export const MAX_RING_TILES = 255;

/** In the fourth byte of an outgoing slot, after red, green and blue. */
export const ORDER = { override: 1 } as const;
/** In the low four bits of the fifth byte of a returning slot, after three 12-bit loads. */
export const STATUS = { starting: 1, cut_out: 2 } as const;

export const SENSORS = 3;
export const FULL_SCALE = 4095;
/** The nominal gain of a sensor. */
export const COUNTS_PER_KG = 20;
/** A tile that has had no order for this long goes back to its reflexes. */
export const ORDER_LASTS_MS = 250;

export function frameBytes(tiles: number): number {
  return HEADER.bytes + SLOT_BYTES * tiles + CRC_BYTES;
}

export function slotAt(position: number): number {
  return HEADER.bytes + SLOT_BYTES * position;
}

/** From the host's first bit to the last bit back, at ten bits a byte. Each tile holds the frame up by a byte. */
export function roundTrip_ms(tiles: number, baud: number): number {
  return (frameBytes(tiles) + tiles) * 10_000 / baud;
}

/** A frame with empty slots, to be filled and sealed. */
export function blankFrame(kind: number, seq: number, tiles: number): Uint8Array {
  const frame = new Uint8Array(frameBytes(tiles));
  frame.set([...SYNC, kind, seq, 0, tiles]);
  return frame;
}

/** Ends the frame with the CRC of everything after the sync bytes, high byte first. */
export function seal(frame: Uint8Array): Uint8Array {
  const end = frame.length - CRC_BYTES;
  const crc = crc16(frame, SYNC.length, end);
  frame[end] = crc >> 8;
  frame[end + 1] = crc;
  return frame;
}

/** What one tile reports. */
export interface Reading {
  readonly counts: [number, number, number];
  status: number;
  temperature_c: number;
}

export function writeReading(frame: Uint8Array, position: number, { counts, status, temperature_c }: Reading): void {
  const at = slotAt(position);
  frame[at] = counts[0] >> 4;
  frame[at + 1] = counts[0] << 4 | counts[1] >> 8;
  frame[at + 2] = counts[1];
  frame[at + 3] = counts[2] >> 4;
  frame[at + 4] = counts[2] << 4 | status;
  frame[at + 5] = temperature_c;
}

export function readReading(frame: Uint8Array, position: number, into: Reading): Reading {
  const at = slotAt(position);
  into.counts[0] = frame[at] << 4 | frame[at + 1] >> 4;
  into.counts[1] = (frame[at + 1] & 15) << 8 | frame[at + 2];
  into.counts[2] = frame[at + 3] << 4 | frame[at + 4] >> 4;
  into.status = frame[at + 4] & 15;
  into.temperature_c = frame[at + 5] << 24 >> 24;
  return into;
}
