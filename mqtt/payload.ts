import { z } from "zod";
import { jsonExcess, TO_FIRST_FAULT } from "../core/json.ts";
import { pooledBytes } from "../core/pooled_bytes.ts";
import type { Topic } from "./topic.ts";

/** What every published payload carries beside its value. */
export interface Stamp {
  /** Site time: milliseconds since 1970 on the timekeeper's clock. */
  readonly t_ms: number;
  /** On streams: counts the sender's messages, and wraps at 2^32. */
  readonly seq?: number;
  /** From an agent that has a standby: rises each time that the one takes over from the other. */
  readonly epoch?: number;
}

/** A payload that does not fit its topic. */
export class Malformed {
  constructor(readonly cause: string) {}
}

/** Room for the layout of the largest floor. */
export const MAX_PAYLOAD_BYTES = 8 * 1024 * 1024;
/** JSON this short can do no harm, and nearly every message is. */
const UNMEASURED_LENGTH = 4096;
/** Version (1 byte), sequence number (4), time (8) and epoch (4). */
const HEADER_BYTES = 17;

const STAMP = /^\{(?:"seq":\d+,)?"t_ms":([\d.]+)[,}]/;

const encoder = new TextEncoder();
const decoder = new TextDecoder("utf-8", { fatal: true });

export function encode<T>(topic: Topic<T>, value: T, { seq, t_ms, epoch }: Stamp): Uint8Array {
  if ("schema" in topic) return toJson({ seq, t_ms: Math.round(t_ms * 1000) / 1000, epoch, ...value });
  const bytes = pooledBytes(HEADER_BYTES + topic.binary.size(value));
  const header = new DataView(bytes.buffer, bytes.byteOffset, HEADER_BYTES);
  header.setUint8(0, topic.binary.version);
  header.setUint32(1, seq ?? 0, true);
  header.setFloat64(5, t_ms, true);
  header.setUint32(13, epoch ?? 0, true);
  topic.binary.write(value, new DataView(bytes.buffer, bytes.byteOffset + HEADER_BYTES, bytes.length - HEADER_BYTES));
  return bytes;
}

export type Decoded<T> = Partial<Stamp> & { value: T } | Malformed;

/** A JSON payload may come without a stamp, so that it can be typed by hand. */
export function decode<T>(topic: Topic<T>, bytes: Uint8Array): Decoded<T> {
  if ("schema" in topic) {
    const fields = fromJson(bytes);
    if (fields instanceof Malformed) return fields;
    const value = conforming(topic.kind === "stream" ? compiled(topic.schema) : topic.schema, fields);
    return value instanceof Malformed
      ? value
      : { value, seq: finite(fields.seq), t_ms: finite(fields.t_ms), epoch: finite(fields.epoch) };
  }
  if (bytes.length < HEADER_BYTES || bytes.length > MAX_PAYLOAD_BYTES) return new Malformed("it is not a frame");
  const header = new DataView(bytes.buffer, bytes.byteOffset);
  if (bytes[0] !== topic.binary.version) {
    return new Malformed(`its version is ${bytes[0]}, not ${topic.binary.version}`);
  }
  const value = topic.binary.read(
    new DataView(bytes.buffer, bytes.byteOffset + HEADER_BYTES, bytes.length - HEADER_BYTES),
  );
  const t_ms = finite(header.getFloat64(5, true));
  if (value === undefined || t_ms === undefined) return new Malformed("it is not a frame");
  return { value, seq: header.getUint32(1, true), t_ms, epoch: header.getUint32(13, true) };
}

/** A payload's `t_ms`, if `encode` has stamped it, at a small part of the cost of decoding it. */
export function stampOf(bytes: Uint8Array, isBinary: boolean): number | undefined {
  if (!isBinary) return finite(Number(STAMP.exec(String.fromCharCode(...bytes.subarray(0, 60)))?.[1]));
  if (bytes.length < HEADER_BYTES) return undefined;
  return finite(new DataView(bytes.buffer, bytes.byteOffset).getFloat64(5, true));
}

let last: { topic: unknown; bytes: Uint8Array; decoded: Decoded<unknown> } | undefined;

/** In one process a message goes to all its subscribers in a row, and reading it for each is a fifth of a rehearsal. */
export function decodeOnce<T>(topic: Topic<T>, bytes: Uint8Array): Decoded<T> {
  if (last?.bytes !== bytes || last.topic !== topic) last = { topic, bytes, decoded: decode(topic, bytes) };
  return last.decoded as Decoded<T>;
}

export function toJson(value: object): Uint8Array {
  return encoder.encode(JSON.stringify(value));
}

export function fromJson(bytes: Uint8Array): Record<string, unknown> | Malformed {
  if (bytes.length > MAX_PAYLOAD_BYTES) return new Malformed("it is larger than 8 MB");
  try {
    const text = decoder.decode(bytes);
    const excess = text.length > UNMEASURED_LENGTH && jsonExcess(text);
    if (excess) return new Malformed(`it ${excess}`);
    const value = JSON.parse(text);
    if (typeof value === "object" && value !== null && !Array.isArray(value)) return value;
  } catch {
    // The parser's message would quote the payload, which could be anything.
  }
  return new Malformed("it is not a JSON object");
}

export function conforming<T>(schema: z.ZodType<T>, value: unknown): T | Malformed {
  const parsed = schema.safeParse(value, TO_FIRST_FAULT);
  if (parsed.success) return parsed.data;
  const [{ path, message }] = parsed.error.issues;
  return new Malformed([path.join("."), message].filter(Boolean).join(": ").slice(0, 200));
}

const compiledSchemas = new WeakMap<z.ZodType, z.ZodType>();

/** The same schema as generated code, which is several times faster. Only a stream repays the cost of generating it. */
function compiled<T>(schema: z.ZodType<T>): z.ZodType<T> {
  if (!compiledSchemas.has(schema)) compiledSchemas.set(schema, z.compile(schema));
  return compiledSchemas.get(schema) as z.ZodType<T>;
}

function finite(value: unknown): number | undefined {
  return typeof value === "number" && Number.isFinite(value) ? value : undefined;
}
