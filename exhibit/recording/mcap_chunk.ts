// Unpacks the messages and channels in one chunk of an MCAP file.
import type { Buffer } from "node:buffer";
import zlib from "node:zlib";
import { Opcode } from "@mcap/core";
import { InputError } from "../../core/errors.ts";
import { HEAD_BYTES, MAX_BYTES, MESSAGE_HEAD_BYTES, parsedRecord } from "./mcap_records.ts";

/** Innervate's own chunks have at most 34,000. */
const MAX_IN_CHUNK = 250_000;
/** Offsets in a chunk record. */
const CHUNK = { start: 9, end: 17, size: 25, crc: 33, compression: 37 };
/** Offsets in a message record. */
const MESSAGE = { channel: 9, sequence: 11, logTime: 15 };

export interface Times {
  readonly start_ns: bigint;
  readonly end_ns: bigint;
}

export interface Message {
  readonly channel: number;
  readonly sequence: number;
  readonly at_ns: bigint;
  /** Where its payload lies in the records that it came from. */
  readonly from: number;
  readonly to: number;
}

export interface Channel {
  readonly id: number;
  readonly topic: string;
  readonly messageEncoding: string;
}

export interface Unpacked {
  readonly records: Buffer;
  /** The chunk's messages, in order of time. */
  readonly messages: readonly Message[];
  /** The channels that are declared among these records, by id. */
  readonly channels: ReadonlyMap<number, Channel>;
}

/** The times that the head of a chunk or a message gives. No checksum covers them. */
export function timesIn(head: Buffer): Times {
  if (head[0] === Opcode.CHUNK) {
    return { start_ns: head.readBigUInt64LE(CHUNK.start), end_ns: head.readBigUInt64LE(CHUNK.end) };
  }
  const at_ns = head.readBigUInt64LE(MESSAGE.logTime);
  return { start_ns: at_ns, end_ns: at_ns };
}

/** Undefined if the record is damaged. */
export function channelIn(record: Uint8Array): Channel | undefined {
  const channel = parsedRecord(record);
  return channel?.type === "Channel" && /^[^\p{Cc}\uFFFD]+$/u.test(channel.topic) ? channel : undefined;
}

/** Unpacks a chunk record, or a run of messages that lie in no chunk. Undefined if it is damaged. */
export function unpack(bytes: Buffer, file: string): Unpacked | undefined {
  const records = bytes[0] === Opcode.CHUNK ? recordsIn(bytes, file) : bytes;
  if (!records) return undefined;
  const messages: Message[] = [];
  const channels = new Map<number, Channel>();
  let at = 0;
  while (at + HEAD_BYTES <= records.length) {
    const to = at + HEAD_BYTES + Number(records.readBigUInt64LE(at + 1));
    if (to > records.length || records[at] === 0) return undefined;
    if (records[at] === Opcode.MESSAGE) {
      const from = at + HEAD_BYTES + MESSAGE_HEAD_BYTES;
      if (from > to) return undefined;
      const channel = records.readUInt16LE(at + MESSAGE.channel);
      const sequence = records.readUInt32LE(at + MESSAGE.sequence);
      messages.push({ channel, sequence, at_ns: records.readBigUInt64LE(at + MESSAGE.logTime), from, to });
    } else if (records[at] === Opcode.CHANNEL) {
      const channel = channelIn(records.subarray(at, to));
      if (channel) channels.set(channel.id, channel);
    }
    if (messages.length > MAX_IN_CHUNK) {
      throw new InputError({ file, message: `has a chunk that passes the limit of ${MAX_IN_CHUNK} messages` });
    }
    at = to;
  }
  if (at !== records.length) return undefined;
  messages.sort((a, b) => compareTimes(a.at_ns, b.at_ns));
  return { records, messages, channels };
}

export function compareTimes(a_ns: bigint, b_ns: bigint): number {
  return a_ns < b_ns ? -1 : a_ns > b_ns ? 1 : 0;
}

function recordsIn(chunk: Buffer, file: string): Buffer | undefined {
  const nameAt = CHUNK.compression + 4;
  const lengthAt = nameAt + chunk.readUInt32LE(CHUNK.compression);
  const compression = chunk.toString("latin1", nameAt, lengthAt);
  if (compression === "lz4") {
    throw new InputError({ file, message: "is compressed with LZ4; convert it with `mcap compress`, to zstd" });
  }
  if (compression !== "" && compression !== "zstd") return undefined;
  const packed = chunk.subarray(lengthAt + 8, lengthAt + 8 + Number(chunk.readBigUInt64LE(lengthAt)));
  // Zeros over a chunk's head would otherwise read as an empty chunk.
  if (packed.length === 0 && chunk.length > lengthAt + 8) return undefined;
  const records = compression === "zstd" && packed.length > 0 ? decompressed(packed) : packed;
  if (!records || BigInt(records.length) !== chunk.readBigUInt64LE(CHUNK.size)) return undefined;
  // A checksum of 0 is one that the writer did not compute.
  const crc = chunk.readUInt32LE(CHUNK.crc);
  return crc === 0 || crc === zlib.crc32(records) ? records : undefined;
}

function decompressed(packed: Buffer): Buffer | undefined {
  try {
    return zlib.zstdDecompressSync(packed, { maxOutputLength: MAX_BYTES });
  } catch {
    return undefined;
  }
}
