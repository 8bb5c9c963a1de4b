import { Buffer } from "node:buffer";
import { createHash } from "node:crypto";
import fs from "node:fs";
import zlib from "node:zlib";
import { McapIndexedReader, McapWriter, TempBuffer } from "@mcap/core";
import { KINDS } from "../../../exhibit/components/kinds.ts";
import { addressOf, nanosecondsOf } from "../../../exhibit/recording/address.ts";
import { prefaceOf } from "../../../exhibit/recording/enclosed_site.ts";
import type { Recording, Span } from "../../../exhibit/recording/recording.ts";
import { RecordingWriter } from "../../../exhibit/recording/writer.ts";
import { loadSite } from "../../../exhibit/site/load.ts";

export const START_MS = Date.UTC(2027, 4, 15, 9);
export const MINI = await loadSite("mini", KINDS, [
  "agents.hours={time_zone: Europe/Zurich, weekly: {daily: 09:00-18:00}}",
]);

export type Line = [t_s: number, topic: string, payload: string | object | Uint8Array];

/** A recording of `mini` with just these messages. A topic is `AGENT/CHANNEL`, or Homie's in full. */
export async function writeTape(file: string, lines: Line[], start_ms = START_MS) {
  const tape = new RecordingWriter(file, await prefaceOf(MINI, { start_ms }));
  for (const [t_s, topic, body] of lines.toSorted(([a], [b]) => a - b)) {
    tape.add({
      address: addressOf(topic.startsWith("homie/") ? topic : `innervate/mini/${topic}`)!,
      at_ns: nanosecondsOf(start_ms + 1000 * t_s),
      payload: body instanceof Uint8Array ? body : Buffer.from(typeof body === "string" ? body : JSON.stringify(body)),
    });
  }
  await tape.file.close();
  return file;
}

export function visitor(id: number, x_m: number, y_m: number) {
  return { id, x_m, y_m, speed_m_s: 0, heading_rad: 0, weight_kg: 70, age_s: 1, people: 1 };
}

/** The file as the format's reference reader sees it, through the index alone. */
export async function indexed(file: string) {
  const bytes = fs.readFileSync(file);
  const reader = await McapIndexedReader.Initialize({
    readable: {
      size: () => Promise.resolve(BigInt(bytes.length)),
      read: (at, length) => Promise.resolve(Uint8Array.from(bytes.subarray(Number(at), Number(at + length)))),
    },
    decompressHandlers: { zstd: (packed) => Uint8Array.from(zlib.zstdDecompressSync(packed)) },
  });
  const on = (topic: string, span = {}) =>
    Array.fromAsync(reader.readMessages({ topics: [topic], validateCrcs: true, ...span }));
  const attached = async (name: string) =>
    Buffer.from((await Array.fromAsync(reader.readAttachments({ name })))[0].data).toString();
  return { reader, on, attached };
}

export const parsed = ({ data }: { data: Uint8Array }) => JSON.parse(Buffer.from(data).toString());

export const COUNTS = "innervate/mini/effects/interaction";
export const BLOCK_BYTES = 4096;

export const upTo = (length: number) => Array.from({ length }, (_, i) => i);

export function countsIn(recording: Recording, span?: Span): number[] {
  return [...recording.entries(span)].filter(({ address }) => address.topic === COUNTS)
    .map(({ payload }) => parsed({ data: payload }).visitor);
}

/** Ten numbered messages a second and one on another topic, in a chunk for each second as a recorder writes them. */
export async function writeCounts(file: string, seconds: number, start_ms = START_MS) {
  const tape = new RecordingWriter(file, await prefaceOf(MINI, { start_ms }));
  const add = (topic: string, at_ms: number, body: object) =>
    tape.add({
      address: addressOf(topic)!,
      at_ns: nanosecondsOf(start_ms + at_ms),
      payload: Buffer.from(JSON.stringify(body)),
    });
  for (const count of upTo(10 * seconds)) {
    // It does not compress, so that a second takes about a kilobyte.
    const kind = createHash("sha512").update(`${count}`).digest("hex");
    add(COUNTS, 100 * count, { kind, visitor: count, weight: 0 });
    if (count % 10 === 5) add("innervate/mini/play/interaction", 100 * count + 50, { kind: "tick", weight: 0 });
    if (count % 10 === 9) tape.file.flush();
    if (count === 19) tape.file.addAttachment("calibration/floor.json", Buffer.from("{}"), nanosecondsOf(start_ms));
  }
  await tape.file.close();
  const chunks = (await indexed(file)).reader.chunkIndexes.map(({ chunkStartOffset, chunkLength }) => ({
    from: Number(chunkStartOffset),
    to: Number(chunkStartOffset + chunkLength),
  }));
  /** The counts in the chunks that none of these ranges of bytes touches. */
  const outside = (ranges: number[][]) =>
    upTo(10 * seconds).filter((count) => {
      const chunk = chunks[Math.floor(count / 10)];
      return ranges.every(([from, to]) => to <= chunk.from || from >= chunk.to);
    });
  return { bytes: fs.readFileSync(file), chunks, outside };
}

interface Rewriting {
  /** The key by which the message with this index is sorted. */
  order?(index: number): number;
  useChunks?: boolean;
  /** Whether the summary has the channels too. */
  repeatChannels?: boolean;
}

/** The file as the format's reference writer lays it out: with channels inside chunks, and attachments last. */
export async function rewritten(file: string, { order = (index) => index, ...options }: Rewriting = {}) {
  const { reader } = await indexed(file);
  const writable = new TempBuffer();
  const compressChunk = (data: Uint8Array) => ({ compression: "zstd", compressedData: zlib.zstdCompressSync(data) });
  const writer = new McapWriter({ writable, chunkSize: 4000, compressChunk, ...options });
  await writer.start({ profile: "", library: "another" });
  for await (const metadata of reader.readMetadata()) await writer.addMetadata(metadata);
  for (const channel of reader.channelsById.values()) await writer.registerChannel({ ...channel, schemaId: 0 });
  const messages = await Array.fromAsync(reader.readMessages());
  for (const [, message] of [...messages.entries()].sort(([a], [b]) => order(a) - order(b))) {
    await writer.addMessage(message);
  }
  for await (const attachment of reader.readAttachments()) await writer.addAttachment(attachment);
  await writer.end();
  return writable.get();
}
