import { Buffer } from "node:buffer";
import fs from "node:fs";
import zlib from "node:zlib";
import { hasMcapPrefix, MCAP_MAGIC, McapStreamReader, type McapTypes as Mcap, Opcode } from "@mcap/core";
import { causeOf, InputError } from "../../core/errors.ts";
import { LIBRARY } from "./mcap_file.ts";

/** An opcode and a length; and for a chunk, the times of its first and last message. */
const HEAD = { record: 9, chunk: 25 };
const LARGEST_BYTES = 128 * 2 ** 20;
/** Ours have at most 34,000. */
const MOST_IN_CHUNK = 250_000;
const WANTED = [Opcode.HEADER, Opcode.SCHEMA, Opcode.CHANNEL, Opcode.MESSAGE, Opcode.CHUNK]
  .concat([Opcode.ATTACHMENT, Opcode.METADATA]);

export interface Scan {
  /** Chunks of ours for which it says so are passed over unread. */
  skip?(end_ns: bigint): boolean;
  /** Hears of a file that ends too soon, or has a damaged part. */
  damaged?(problem: string): void;
}

function opened(file: string): number {
  try {
    if (!fs.statSync(file).isFile()) throw new Error("it is not an ordinary file");
    return fs.openSync(file, "r");
  } catch (error) {
    throw new InputError({ file, message: `cannot read it: ${causeOf(error)}` });
  }
}

/** Whether it has its index. */
export function isFinished(file: string): boolean {
  const [descriptor, end] = [opened(file), Buffer.alloc(MCAP_MAGIC.length)];
  const { size } = fs.fstatSync(descriptor);
  if (size > 2 * end.length) fs.readSync(descriptor, end, 0, end.length, size - end.length);
  fs.closeSync(descriptor);
  return end.equals(Buffer.from(MCAP_MAGIC));
}

/** The records of an MCAP file's data, in order and one chunk at a time. It needs no index. */
export function* recordsOf(file: string, { skip, damaged }: Scan = {}): Generator<Mcap.TypedMcapRecord> {
  const descriptor = opened(file);
  using _closing = { [Symbol.dispose]: () => fs.closeSync(descriptor) };
  const { size } = fs.fstatSync(descriptor);
  const read = (at: number, length: number): Buffer => {
    const bytes = Buffer.alloc(length);
    fs.readSync(descriptor, bytes, 0, length, at);
    return bytes;
  };
  if (!hasMcapPrefix(new DataView(Uint8Array.from(read(0, MCAP_MAGIC.length)).buffer))) {
    throw new InputError({ file, message: size === 0 ? "is empty" : "is not a recording in the MCAP format" });
  }
  const decompressHandlers = {
    zstd: (bytes: Uint8Array) => zlib.zstdDecompressSync(bytes, { maxOutputLength: LARGEST_BYTES }),
    lz4(): never {
      throw new InputError({ file, message: "is compressed with LZ4; convert it with `mcap compress`, to zstd" });
    },
  };
  const channels: Uint8Array[] = [];
  const newParser = (): McapStreamReader => new McapStreamReader({ noMagicPrefix: true, decompressHandlers });
  let [parser, isOurs] = [newParser(), false];
  for (let at = MCAP_MAGIC.length, length = 0;; at += length) {
    const head = read(at, HEAD.chunk);
    const opcode = head[0];
    length = HEAD.record + Number(head.readBigUInt64LE(1));
    if (opcode === Opcode.DATA_END || opcode === Opcode.FOOTER) return;
    // After a power cut, a file can end in zeros.
    if (opcode === 0 || at + length > size || length > LARGEST_BYTES) {
      return damaged?.(`${file} is unfinished or was cut off, and is read as far as byte ${at} of ${size}`);
    }
    if (!WANTED.includes(opcode) || (opcode === Opcode.CHUNK && isOurs && skip?.(head.readBigUInt64LE(17)))) continue;
    const [bytes, records] = [read(at, length), [] as Mcap.TypedMcapRecord[]];
    try {
      parser.append(bytes);
      for (let record; (record = parser.nextRecord());) {
        if (records.push(record) > MOST_IN_CHUNK) {
          throw new InputError({ file, message: `has a chunk that passes the limit of ${MOST_IN_CHUNK} messages` });
        }
      }
      if (opcode === Opcode.CHANNEL) channels.push(bytes);
    } catch (error) {
      if (error instanceof InputError) throw error;
      damaged?.(`${file} is damaged at byte ${at}, and ${length} bytes are left out`);
      // A parser stays at what it could not read, and a new one must be told the channels.
      parser = newParser();
      for (const channel of channels) parser.append(channel), parser.nextRecord();
      continue;
    }
    isOurs ||= records[0]?.type === "Header" && records[0].library === LIBRARY;
    yield* records;
  }
}
