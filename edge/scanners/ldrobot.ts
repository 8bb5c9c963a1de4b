// The packets of LDROBOT's LD06 and LD19, which send without being asked. Numbers are little-endian.
import { Buffer } from "node:buffer";
import type { Sample } from "./scan.ts";

export const SAMPLES_PER_PACKET = 12;
export const PACKET_BYTES = 47;
const HEADER = [0x54, 0x2c];
const OFFSET = { speed: 2, start: 4, samples: 6, end: 42, stamp: 44, crc: 46 };
/** A range in millimetres, and then an intensity. */
const SAMPLE_BYTES = 3;
const CRC_POLYNOMIAL = 0x4d;
const STAMP_WRAPS_MS = 30_000;
/** What the scanner gives for a white wall. */
const USUAL_INTENSITY = 200;

export interface Packet {
  readonly speed_deg_s: number;
  /** The angles of the first and the last sample. The others lie evenly between. */
  readonly start_deg: number;
  readonly end_deg: number;
  readonly ranges_m: readonly number[];
  readonly stamp_ms: number;
}

const CRC_TABLE = Uint8Array.from({ length: 256 }, (_, byte) => {
  let crc = byte;
  for (let bit = 0; bit < 8; bit++) crc = (crc & 0x80 ? crc << 1 ^ CRC_POLYNOMIAL : crc << 1) & 0xff;
  return crc;
});

function crcOf(bytes: Uint8Array, start: number): number {
  let crc = 0;
  for (let at = start; at < start + OFFSET.crc; at++) crc = CRC_TABLE[crc ^ bytes[at]];
  return crc;
}

/** Finds the packets in a stream, however it is cut. It holds less than one packet between calls. */
export class PacketReader {
  /** Bytes that were of no good packet. */
  dropped = 0;
  #rest: Uint8Array = new Uint8Array(0);

  read(chunk: Uint8Array): Packet[] {
    const bytes = Buffer.concat([this.#rest, chunk]);
    const packets: Packet[] = [];
    let at = 0;
    while (at + PACKET_BYTES <= bytes.length) {
      if (bytes[at] === HEADER[0] && bytes[at + 1] === HEADER[1] && bytes[at + OFFSET.crc] === crcOf(bytes, at)) {
        packets.push(packetAt(bytes, at));
        at += PACKET_BYTES;
      } else {
        this.dropped++;
        at++;
      }
    }
    this.#rest = bytes.subarray(at);
    return packets;
  }
}

function packetAt(bytes: Buffer, at: number): Packet {
  const ranges_m: number[] = [];
  for (let i = 0; i < SAMPLES_PER_PACKET; i++) {
    ranges_m.push(bytes.readUInt16LE(at + OFFSET.samples + SAMPLE_BYTES * i) / 1000);
  }
  return {
    speed_deg_s: bytes.readUInt16LE(at + OFFSET.speed),
    start_deg: bytes.readUInt16LE(at + OFFSET.start) / 100,
    end_deg: bytes.readUInt16LE(at + OFFSET.end) / 100,
    ranges_m,
    stamp_ms: bytes.readUInt16LE(at + OFFSET.stamp),
  };
}

export function samplesOf({ start_deg, end_deg, ranges_m }: Packet): Sample[] {
  const step_deg = (end_deg - start_deg + 720) % 360 / (SAMPLES_PER_PACKET - 1);
  return ranges_m.map((range_m, i) => ({ clockwise_deg: (start_deg + i * step_deg) % 360, range_m }));
}

export function encodePacket({ speed_deg_s, start_deg, end_deg, ranges_m, stamp_ms }: Packet): Uint8Array {
  const bytes = Buffer.alloc(PACKET_BYTES);
  bytes.set(HEADER);
  bytes.writeUInt16LE(Math.round(speed_deg_s), OFFSET.speed);
  bytes.writeUInt16LE(Math.round(100 * start_deg) % 36_000, OFFSET.start);
  for (const [i, range_m] of ranges_m.entries()) {
    bytes.writeUInt16LE(Math.round(1000 * range_m), OFFSET.samples + SAMPLE_BYTES * i);
    bytes[OFFSET.samples + SAMPLE_BYTES * i + 2] = range_m > 0 ? USUAL_INTENSITY : 0;
  }
  bytes.writeUInt16LE(Math.round(100 * end_deg) % 36_000, OFFSET.end);
  bytes.writeUInt16LE(Math.round(stamp_ms) % STAMP_WRAPS_MS, OFFSET.stamp);
  bytes[OFFSET.crc] = crcOf(bytes, 0);
  return bytes;
}
