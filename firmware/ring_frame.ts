// The frame that circles a ring of tiles, as docs/floor.md describes it. The C header is generated from this.
import { pooledBytes } from "../core/pooled_bytes.ts";
import { crc16 } from "./crc.ts";

export const PROTOCOL_VERSION = 1;
export const RING_BAUD = 500_000;
export const SYNC = [0xa5, 0x5a] as const;
/** Offsets in the header. Each tile takes the slot that `hop` names, and adds one to it. */
export const HEADER = { kind: 2, seq: 3, hop: 4, count: 5, bytes: 6 } as const;
export const FRAME_KIND = { data: 1, identify: 2, beacon: 3 } as const;
export const SLOT_BYTES = 6;
export const CRC_BYTES = 2;
/** `hop` stops at 255, which must stand for "too many". */
export const MAX_RING_TILES = 254;

/** Offsets in an outgoing slot. Like INTERBUS's parameter channel, a chunk of config rides beside the colour. */
export const ORDER = { rgb: 0, flags: 3, chunk: 4 } as const;
/** The flags' lowest bit overrides the reflexes. The others hold the chunk's number from 1, or 0 for none. */
export const OVERRIDE = 1;
export const CHUNK_BYTES = 2;
/** Offsets in a slot that returns in an identification frame. */
export const IDENTITY = { protocol: 0, config_version: 1, checksum: 2 } as const;
/** The four bits that follow three 12-bit loads in a slot that returns in a data frame. */
export const STATUS = { starting: 1, cut_out: 2, unidentified: 4, loaded: 8 } as const;

export const SENSORS = 3;
/** Four times the top of a 10-bit converter. */
export const FULL_SCALE = 4092;
/** A working sensor carries the glass, so it never reads this low. One with a broken wire does. */
export const OPEN_CIRCUIT_COUNTS = 16;
/** The nominal gain of a sensor. */
export const COUNTS_PER_KG = 20;

export const TIMING_MS = {
  /** After this long without an order, a tile goes back to its reflexes. */
  order_lasts: 200,
  /** The time for the sensors' amplifiers to settle. */
  starting: 100,
  /** A frame that pauses this long has been cut off. */
  frame_gap: 4,
  /** A tile that hears nothing sends beacons, often enough to keep those after it from starting their own. */
  silence: 250,
  beacon_period: 100,
  /** No single step counts for more, however the millisecond counter has jumped. */
  longest_step: 100,
  /** Reported loads are smoothed over this, so that 50 samples a second do not alias. */
  smoothing: 8,
  /** How long a reading below the baseline, and one that is a load, take to become the baseline. */
  accept_lower: 2000,
  accept_load: 1_800_000,
} as const;

export function frameBytes(tiles: number): number {
  return HEADER.bytes + SLOT_BYTES * tiles + CRC_BYTES;
}

export function slotAt(position: number): number {
  return HEADER.bytes + SLOT_BYTES * position;
}

/** A tile must have a whole byte before it can pass it on. The rest is its processing, as emulated. */
const HOLD_UP_BYTES = 1.6;

/** From the host's first bit to the last bit back, at ten bits a byte. */
export function roundTrip_ms(tiles: number, baud: number): number {
  return (frameBytes(tiles) + HOLD_UP_BYTES * tiles) * 10_000 / baud;
}

/** A frame with empty slots, to be filled and sealed. */
export function blankFrame(kind: number, seq: number, tiles: number): Uint8Array {
  const frame = pooledBytes(frameBytes(tiles));
  frame[0] = SYNC[0];
  frame[1] = SYNC[1];
  frame[HEADER.kind] = kind;
  frame[HEADER.seq] = seq;
  frame[HEADER.count] = tiles;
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

export function blankReading(): Reading {
  return { counts: [0, 0, 0], status: 0, temperature_c: 0 };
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

/** What a tile sends when it hears nothing. Each tile after it adds one to `hop`. */
export function beaconFrame(): Uint8Array {
  const frame = blankFrame(FRAME_KIND.beacon, 0, 0);
  frame[HEADER.hop] = 1;
  return seal(frame);
}
