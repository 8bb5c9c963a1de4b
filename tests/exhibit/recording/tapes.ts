import { Buffer } from "node:buffer";
import fs from "node:fs";
import zlib from "node:zlib";
import { McapIndexedReader } from "@mcap/core";
import { KINDS } from "../../../exhibit/kinds.ts";
import { addressOf, nanosecondsOf } from "../../../exhibit/recording/address.ts";
import { prefaceOf } from "../../../exhibit/recording/enclosed_site.ts";
import { Tape } from "../../../exhibit/recording/tape.ts";
import { loadSite } from "../../../exhibit/site/load.ts";

export const START_MS = Date.UTC(2027, 4, 15, 9);
export const MINI = await loadSite("mini", KINDS, [
  "agents.hours={time_zone: Europe/Zurich, weekly: {daily: 09:00-18:00}}",
]);

export type Line = [t_s: number, topic: string, payload: string | object | Uint8Array];

/** A recording of `mini` with just these messages. A topic is `AGENT/CHANNEL`, or Homie's in full. */
export async function writeTape(file: string, lines: Line[], start_ms = START_MS) {
  const tape = new Tape(file, await prefaceOf(MINI, { start_ms }));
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
