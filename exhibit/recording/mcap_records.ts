// Finds the records of an MCAP file, also beyond damage. The layouts are those of https://mcap.dev/spec.
import { Buffer } from "node:buffer";
import { MCAP_MAGIC, McapStreamReader, type McapTypes as Mcap, Opcode } from "@mcap/core";
import { InputError } from "../../core/errors.ts";
import { FileBytes } from "./file_bytes.ts";

/** Every record begins with an opcode of one byte and a length of eight. */
export const HEAD_BYTES = 9;
export const MAX_BYTES: number = 128 * 2 ** 20;
/** A message's channel, sequence number and two times. */
export const MESSAGE_HEAD_BYTES = 22;
const FOOTER_BYTES = HEAD_BYTES + 20;
/** Where in a footer the place of the summary's offsets is written. */
const FOOTER_OFFSETS_FIELD = HEAD_BYTES + 8;
const SUMMARY_OFFSET_BYTES = HEAD_BYTES + 17;
const MAGIC = Buffer.from(MCAP_MAGIC);
/** A file without MCAP's magic number is a damaged recording only if a record begins within this many bytes. */
const MAX_LOST_START_BYTES = 16 * 2 ** 20;
const SEARCH_BYTES = 2 ** 14 - HEAD_BYTES;

/** A number of bytes, or a run of bytes that follows its own length. */
type Field = number | "length32" | "length64";

const FIELDS = new Map<number, readonly Field[]>([
  [Opcode.HEADER, ["length32", "length32"]],
  [Opcode.FOOTER, [20]],
  [Opcode.SCHEMA, [2, "length32", "length32", "length32"]],
  [Opcode.CHANNEL, [4, "length32", "length32", "length32"]],
  [Opcode.CHUNK, [28, "length32", "length64"]],
  [Opcode.MESSAGE_INDEX, [2, "length32"]],
  [Opcode.ATTACHMENT, [16, "length32", "length32", "length64", 4]],
  [Opcode.METADATA, ["length32", "length32"]],
  [Opcode.DATA_END, [4]],
]);

/** The records at which reading resumes after damage, each with a length that is more than that of its empty form. */
const MIN_TO_RESUME = new Map<number, number>([
  [Opcode.CHANNEL, 17],
  [Opcode.CHUNK, 41],
  [Opcode.ATTACHMENT, 37],
  [Opcode.METADATA, 9],
]);

/** A range of a file's bytes. */
export interface Extent {
  readonly at: number;
  readonly length: number;
}

/** A record with its head, or without an opcode a range in which no record could be found. */
export interface Place extends Extent {
  readonly opcode?: number;
}

/** Whether the file was closed, and so has its index. */
export function isFinished(file: string): boolean {
  using bytes = new FileBytes(file);
  return endsInMagic(bytes);
}

export function endsInMagic(bytes: FileBytes): boolean {
  return bytes.size > 2 * MAGIC.length && bytes.read(bytes.size - MAGIC.length, MAGIC.length).equals(MAGIC);
}

/** Every record and every damaged range, in the order of the file. It needs no index, and does not open chunks. */
export function* placesIn(bytes: FileBytes): Generator<Place> {
  const end = bytes.size - (endsInMagic(bytes) ? MAGIC.length : 0);
  let at = MAGIC.length;
  if (!bytes.read(0, MAGIC.length).equals(MAGIC)) {
    const limit = Math.min(end, MAX_LOST_START_BYTES);
    at = nextRecord(bytes, 0, limit, false);
    if (at === limit) {
      const message = bytes.size === 0 ? "is empty" : "is not a recording in the MCAP format";
      throw new InputError({ file: bytes.file, message });
    }
    yield { at: 0, length: at };
  }
  let isUnchunked = false;
  let isPastDamage = at !== MAGIC.length;
  while (at < end) {
    const place = recordAt(bytes, at);
    // In a file of chunks, a message that turns up after damage is from inside a chunk whose checksum is lost.
    const isStray = place?.opcode === Opcode.MESSAGE && isPastDamage && !isUnchunked;
    if (place && !isStray) {
      isUnchunked ||= place.opcode === Opcode.MESSAGE;
      yield place;
      at += place.length;
    } else {
      const next = nextRecord(bytes, at + 1, end, isUnchunked);
      isPastDamage = true;
      yield { at, length: next - at };
      at = next;
    }
  }
}

/** The length, with its head, that a record at this offset claims to have; or undefined if no record could begin so. */
export function claimedLength(bytes: FileBytes, at: number): number | undefined {
  const head = bytes.read(at, HEAD_BYTES);
  const length = head.readUInt32LE(1);
  return head[0] !== 0 && head.readUInt32LE(5) === 0 && length <= MAX_BYTES ? HEAD_BYTES + length : undefined;
}

/** Parses a record that is neither a chunk nor a message. Undefined if it is malformed or fails its checksum. */
export function parsedRecord(record: Uint8Array): Mcap.TypedMcapRecord | undefined {
  const parser = new McapStreamReader({ noMagicPrefix: true });
  parser.append(record);
  try {
    return parser.nextRecord();
  } catch {
    return undefined;
  }
}

/** The time of a finished file's last message, as its summary gives it. Undefined if that is missing or damaged. */
export function summarisedEnd_ns(file: string): bigint | undefined {
  using bytes = new FileBytes(file);
  const parsedAt = (at: number): Mcap.TypedMcapRecord | undefined => {
    const place = at < bytes.size ? recordAt(bytes, at) : undefined;
    return place && parsedRecord(bytes.read(at, place.length));
  };
  const footerAt = bytes.size - MAGIC.length - FOOTER_BYTES;
  if (footerAt < 0 || !endsInMagic(bytes) || bytes.read(footerAt, 1)[0] !== Opcode.FOOTER) return undefined;
  const offsetsAt = Number(bytes.read(footerAt, FOOTER_BYTES).readBigUInt64LE(FOOTER_OFFSETS_FIELD));
  for (let at = offsetsAt; at < footerAt; at += SUMMARY_OFFSET_BYTES) {
    const offset = parsedAt(at);
    if (offset?.type !== "SummaryOffset") return undefined;
    if (offset.groupOpcode !== Opcode.STATISTICS) continue;
    const statistics = parsedAt(Number(offset.groupStart));
    return statistics?.type === "Statistics" ? statistics.messageEndTime : undefined;
  }
  return undefined;
}

/** A length has no checksum, so it is believed only if the record's fields fill it or another record follows it. */
function recordAt(bytes: FileBytes, at: number): Place | undefined {
  const length = claimedLength(bytes, at);
  if (length === undefined || at + length > bytes.size) return undefined;
  const place = { opcode: bytes.read(at, 1)[0], at, length };
  if (place.opcode === Opcode.MESSAGE && length < HEAD_BYTES + MESSAGE_HEAD_BYTES) return undefined;
  const spare = spareBytes(bytes, place);
  if (spare === 0) return place;
  if (spare !== undefined && spare < 0) return undefined;
  const isChunkWithWrongOpcode = spareBytes(bytes, { ...place, opcode: Opcode.CHUNK }) === 0;
  if (isChunkWithWrongOpcode) return undefined;
  // A later version of the format may add fields to a record, and new kinds of record.
  const end = at + length;
  if (end < bytes.size && claimedLength(bytes, end) === undefined) return undefined;
  if (place.opcode === Opcode.MESSAGE) return place;
  const coversAnother = nextRecord(bytes, end - (spare ?? length - HEAD_BYTES), end, false) < end;
  return coversAnother ? undefined : place;
}

/** How many of a record's bytes lie after its last field. Undefined for a kind whose fields are not listed here. */
function spareBytes(bytes: FileBytes, { opcode, at, length }: Required<Place>): number | undefined {
  const fields = FIELDS.get(opcode);
  if (!fields) return undefined;
  let used = HEAD_BYTES;
  for (const field of fields) {
    if (used > length) break;
    if (field === "length32") used += 4 + bytes.read(at + used, 4).readUInt32LE();
    else if (field === "length64") used += 8 + Number(bytes.read(at + used, 8).readBigUInt64LE());
    else used += field;
  }
  return length - used;
}

/** The offset of the first record at which reading can resume, or `end` if there is none. */
function nextRecord(bytes: FileBytes, start: number, end: number, isUnchunked: boolean): number {
  for (let from = start; from < end; from += SEARCH_BYTES) {
    const block = bytes.read(from, SEARCH_BYTES + HEAD_BYTES);
    const count = Math.min(SEARCH_BYTES, end - from);
    for (let i = 0; i < count; i++) {
      const mayBeHead = block[i] !== 0 && block[i + 8] === 0 && block[i + 7] === 0;
      if (mayBeHead && canResumeAt(bytes, from + i, block[i], isUnchunked)) return from + i;
    }
  }
  return end;
}

function canResumeAt(bytes: FileBytes, at: number, opcode: number, isUnchunked: boolean): boolean {
  if (opcode === Opcode.MESSAGE && isUnchunked) {
    const message = recordAt(bytes, at);
    return message !== undefined && recordAt(bytes, at + message.length) !== undefined;
  }
  const shortest = MIN_TO_RESUME.get(opcode);
  if (shortest === undefined) return false;
  const length = claimedLength(bytes, at);
  if (length === undefined || length < HEAD_BYTES + shortest || at + length > bytes.size) return false;
  return spareBytes(bytes, { opcode, at, length }) === 0;
}
