// Viewers such as Lichtblick read JSON and none of our other payloads, so a recording holds every message as JSON.
import { Buffer } from "node:buffer";
import { decode, encode, fromJson, Malformed, toJson } from "../../mqtt/payload.ts";
import type { FieldKind } from "../../mqtt/topic.ts";
import { type Address, type FrameTopic, frameTopicOf, isHomie } from "./address.ts";

/** A payload that has no other form is kept as `{"$raw":"BASE64"}`. */
const RAW = { start: Buffer.from('{"$raw":"'), end: Buffer.from('"}') };
/** Room for a frame of the largest floor. As JSON, a much longer one would pass the limits of `fromJson`. */
const MAX_FRAME_BYTES = 2 ** 19;
const MAX_TEXT_BYTES = 2 ** 19;

/** A JSON object from which `payloadFrom` gets the same bytes again. */
export function jsonFormOf(address: Address, payload: Uint8Array): Uint8Array {
  const topic = frameTopicOf(address);
  const json = topic ? frameAsJson(topic, payload) : isHomie(address) ? textAsJson(payload) : asItCame(payload);
  return json ?? Buffer.concat([RAW.start, Buffer.from(payload.toBase64()), RAW.end]);
}

/** The payload that a message in a channel of JSON stands for. One that `jsonFormOf` cannot have made is left alone. */
export function payloadFrom(address: Address, json: Uint8Array): Uint8Array {
  if (isRaw(json)) return bytesFrom(Buffer.from(json.subarray(RAW.start.length, -RAW.end.length)).toString());
  const topic = frameTopicOf(address);
  if (!topic && !isHomie(address)) return json;
  const fields = fromJson(json);
  if (fields instanceof Malformed) return json;
  if (topic) return frameFrom(topic, fields) ?? json;
  return typeof fields.text === "string" ? new TextEncoder().encode(fields.text) : json;
}

function isRaw(json: Uint8Array): boolean {
  return RAW.start.every((byte, i) => json[i] === byte);
}

function bytesFrom(base64: string): Uint8Array {
  return new Uint8Array(Buffer.from(base64, "base64"));
}

function asItCame(payload: Uint8Array): Uint8Array | undefined {
  return isRaw(payload) || fromJson(payload) instanceof Malformed ? undefined : payload;
}

function textAsJson(payload: Uint8Array): Uint8Array | undefined {
  if (payload.length > MAX_TEXT_BYTES) return undefined;
  const text = Buffer.from(payload).toString();
  return Buffer.from(text).equals(payload) ? toJson({ text }) : undefined;
}

function frameAsJson(topic: FrameTopic, payload: Uint8Array): Uint8Array | undefined {
  if (payload.length > MAX_FRAME_BYTES) return undefined;
  const frame = decode(topic, payload);
  if (frame instanceof Malformed) return undefined;
  const fields: Record<string, unknown> = { seq: frame.seq, t_ms: frame.t_ms, epoch: frame.epoch, ...frame.value };
  for (const [name, value] of Object.entries(fields)) {
    if (value instanceof Uint8Array) fields[name] = value.toBase64();
    const isLostInJson = typeof value === "number" && (!Number.isFinite(value) || Object.is(value, -0));
    if (isLostInJson) return undefined;
  }
  return toJson(fields);
}

function frameFrom(topic: FrameTopic, fields: Record<string, unknown>): Uint8Array | undefined {
  const { seq, t_ms, epoch } = fields;
  if (typeof seq !== "number" || typeof t_ms !== "number" || typeof epoch !== "number") return undefined;
  const value: Record<string, unknown> = {};
  for (const [name, kind] of Object.entries<FieldKind>(topic.binary.fields)) {
    const field = fields[name];
    if (kind === "optional bytes" && field === undefined) continue;
    if (kind === "number" && typeof field === "number") value[name] = field;
    else if (kind === "numbers" && Array.isArray(field) && field.every(Number.isFinite)) value[name] = field;
    else if (kind.endsWith("bytes") && typeof field === "string") value[name] = bytesFrom(field);
    else return undefined;
  }
  return encode(topic, value, { seq, t_ms, epoch });
}
