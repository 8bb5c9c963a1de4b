// Gives each parser input past its limits, and prints what it says. `limits_test.ts` runs this with a capped heap.
import { Buffer } from "node:buffer";
import fs from "node:fs";
import { join } from "node:path";
import zlib from "node:zlib";
import { MCAP_MAGIC, McapRecordBuilder } from "@mcap/core";
import { zipSync } from "fflate";
import { readSource } from "../../brain/bridge/read.ts";
import { readProtocol } from "../../brain/robot/hybrid/protocol.ts";
import { readRun } from "../../brain/robot/hybrid/run.ts";
import { readSongbook } from "../../brain/room/music/songbook.ts";
import { InputError } from "../../core/errors.ts";
import { readSecret } from "../../core/secret.ts";
import { readTable } from "../../core/table.ts";
import { readRecording } from "../../core/wav/file.ts";
import { wavHeader } from "../../core/wav/format.ts";
import { LineReader } from "../../edge/avatar/codec.ts";
import { PartSplitter } from "../../edge/gazers/video/mjpeg.ts";
import { PacketSplitter } from "../../edge/gazers/visca/codec.ts";
import { readProfile } from "../../edge/lights/fixtures/read.ts";
import { readLayout } from "../../edge/microphones/table.ts";
import { readLessons } from "../../edge/microphones/what/lesson_file.ts";
import { bundle, unpack } from "../../edge/osc/codec.ts";
import { Lines } from "../../edge/projectors/codec.ts";
import { readCorpus } from "../../edge/speech/corpus.ts";
import { readModel } from "../../edge/speech/model_file.ts";
import { KINDS } from "../../exhibit/components/kinds.ts";
import { McapReader } from "../../exhibit/recording/mcap_reader.ts";
import { loadSite } from "../../exhibit/site/load.ts";
import { readTileTable } from "../../exhibit/site/tile_table.ts";
import { flashTile } from "../../firmware/flash.ts";
import { loadNetwork, Simulation } from "../../mod.ts";
import { decode, Malformed } from "../../mqtt/payload.ts";
import { TRACKS } from "../../mqtt/topics/room.ts";

const MB = 2 ** 20;
let folder = "";

/** A file of a start, a part many times over, and an end. It is never a string here, which would take from the heap. */
function file(name: string, start: string | Uint8Array, part: string | Uint8Array = " ", times = 0, end = "") {
  const path = join(folder, name);
  const size = Buffer.from(part).length;
  const batch = Buffer.alloc(size * Math.min(times, 65_536), part);
  fs.writeFileSync(path, start);
  for (let left = size * times; left > 0; left -= batch.length) fs.appendFileSync(path, batch.subarray(0, left));
  fs.appendFileSync(path, end);
  return path;
}

/** It takes no room on the disk. */
function sparse(name: string, size_mb: number, start: string | Uint8Array = "") {
  Deno.truncateSync(file(name, start), size_mb * MB);
  return join(folder, name);
}

const lines = (count: number, line: (i: number) => string) =>
  Array.from({ length: count }, (_, i) => line(i)).join("\n");
const table = (path: string) => readTable(path, { t_s: "number" });
const site = (path: string) => loadSite(path, KINDS);
const fixture = (path: string) => readProfile(path, "");
const network = async (text: string) =>
  await Simulation.open(await loadNetwork(file("n.yaml", text)), { backend: "cpu" });
const SITE = "version: 1\nsite: lab\n";

function payload(start: string, part: string, times: number, end: string) {
  const decoded = decode(TRACKS, Deno.readFileSync(file("payload", start, part, times, end)));
  if (decoded instanceof Malformed) throw new InputError(decoded.cause);
}

function recording(records: Uint8Array, chunks = 1) {
  const builder = new McapRecordBuilder();
  builder.writeChannel({ id: 0, schemaId: 0, topic: "t", messageEncoding: "json", metadata: new Map() });
  const packed = zlib.zstdCompressSync(records);
  for (let i = 0; i < chunks; i++) {
    builder.writeChunk({
      messageStartTime: 0n,
      messageEndTime: 0n,
      uncompressedSize: BigInt(records.length),
      uncompressedCrc: 0,
      compression: "zstd",
      records: packed,
    });
  }
  using reader = new McapReader(file("r.mcap", Uint8Array.of(...MCAP_MAGIC), builder.buffer, 1), ({ at }) => {
    throw new InputError(`it is damaged at byte ${at}`);
  });
  return [...reader.messages()];
}

/** A stream that never ends its line must not be kept, and what follows it must be read. */
function flood(push: (bytes: Uint8Array) => unknown[], size_mb: number, first: string, last: string) {
  const noise = Buffer.alloc(MB, "x");
  const bytesOf = (text: string) => Buffer.from(text, "latin1");
  push(bytesOf(first));
  for (let i = 0; i < size_mb; i++) push(noise);
  throw new InputError(`then ${JSON.stringify(push(bytesOf(last)).at(-1))}`);
}

/** Each with what it must be told. */
export const CASES: Record<string, readonly [() => unknown, RegExp]> = {
  "a huge table": [() => table(sparse("t.csv", 4000)), /larger than the limit of 256 MB/],
  "an endless file": [() => site("/dev/zero"), /larger than the limit of 2 MB/],
  "a table of too many lines": [() => table(file("t.csv", "t_s\n", "1\n", 10_000_001)), /limit of 10000000 lines/],
  "a table of carriage returns": [() => table(file("t.csv", "t_s", "\r1", 10_000_001)), /limit of 10000000 lines/],
  "a row of commas": [() => table(file("t.csv", "t_s\n1", ",", 32 * MB)), /:2: is longer than the limit/],
  "a row of quoted line ends": [
    () => table(file("t.csv", "t_s\n", '"\n",,,,,,,,,,,,,,,,,,,,,,,,,,,,', MB)),
    /:2: a quotation mark/,
  ],
  "a cell of digits": [() => table(file("t.csv", "t_s\n", "1", MB - 9, "x")), /is not a number/],
  "too many tiles": [() => readTileTable(file("t.csv", "tile,x_m,y_m\n", "a,1,1\n", 5e6)), /limit of 65535 rows/],
  "too many microphones": [() => readLayout(file("t.csv", "x_m,y_m,z_m\n", "1,1,1\n", 5e6)), /limit of 64 rows/],
  "too many labels": [
    () => readCorpus(file("t.csv", "file,speaker,emotion\n", "a,b,c\n", 5e6), { method: "thesis", progress() {} }),
    /limit of 50000 rows/,
  ],
  "deep YAML": [() => site(file("s.yaml", "a: ", "[", MB)), /nests more than 50 levels/],
  "YAML of many values": [() => readProtocol(file("p.yaml", "lamps: [", "1,", MB - 9, "]")), /limit of 400000 words/],
  "YAML of many faults": [() => readSongbook(file("b.yaml", "a: b\n", "]", 390_000)), /:2: is not valid YAML/],
  "YAML of many keys": [() => site(file("s.yaml", lines(30_000, (i) => `k${i}: 1`) + "\nk7: 2")), /:30001: .*twice/],
  "aliases of aliases": [
    () => site(file("s.yaml", `a0: &a0 x\n${lines(30, (i) => `a${i + 1}: &a${i + 1} [*a${i}, *a${i}, *a${i}]`)}`)),
    /alias/,
  ],
  "merges of merges": [
    () => site(file("s.yaml", `a0: &a0 {x: 1}\n${lines(40, (i) => `a${i + 1}: &a${i + 1} {<<: [*a${i}, *a${i}]}`)}`)),
    /alias/,
  ],
  "aliases of a long text": [
    () => site(file("s.yaml", "a: &a ", "x", MB, `\nb: [${"*a,".repeat(900)}]`)),
    /aliases expand it past the limit/,
  ],
  "many aliases": [() => site(file("s.yaml", "a: &a 1\nb: [", "*a,", 100_000, "]")), /limit of 1000 aliases/],
  "ranges of tiles": [
    () =>
      site(file(
        "s.yaml",
        `${SITE}floor: {grid: {columns: 60, rows: 60, pitch_m: 1}}\nagents: {floor: {rings: {a: {link: twin, tiles: [`,
        "0..3599,",
        50_000,
        "]}}}}",
      )),
    /limit of 65535 tiles in a list/,
  ],
  "a vast grid": [
    () => site(file("s.yaml", `${SITE}floor: {grid: {columns: 60000, rows: 60000, pitch_m: 1}}\nagents: {twin: }`)),
    /at most|limit/,
  ],
  "too many synapses": [
    () =>
      network(
        "populations: {a: {model: izhikevich, size: 1000000}}\nprojections: {p: {from: a, to: a, connect: all-to-all, weight: 1}}",
      ),
    /limit/,
  ],
  "too wide a map": [
    () =>
      network(
        "populations: {a: {model: izhikevich, size: 16000000}}\nprojections: {p: {from: a, to: a, connect: {topographic: {sigma: 1}}, weight: 1}}",
      ),
    /limit/,
  ],
  "a huge NIR file": [() => loadNetwork(sparse("n.nir", 4000)), /larger than the limit of 64 MB/],
  "a deep bridge config": [() => readSource(file("b.cfg", "a = ", "(", MB - 9)), /nests more than 50 levels/],
  "a bridge config of many values": [() => readSource(file("b.cfg", "a = [", "1,", 500_000)), /limit of 100000 values/],
  "a huge fixture": [() => fixture(sparse("f.gdtf", 4000)), /larger than the limit of 256 MB/],
  "a fixture of many values": [
    () => fixture(file("f.json", '{"modes":[', "{},", 10 * MB, "0]}")),
    /limit of 1000000 values/,
  ],
  "a deep fixture": [() => fixture(file("f.json", '{"modes":', "[", 10 * MB)), /nests more than 64 levels/],
  "a fixture of many tags": [() => fixture(file("f.qxf", "<a>", "<b/>", 7 * MB, "</a>")), /limit of 500000 tags/],
  "deep XML": [() => fixture(file("f.qxf", "<a>".repeat(50_000), "</a>", 50_000)), /nested/],
  "XML entities": [() => fixture(file("f.qxf", '<!DOCTYPE a [<!ENTITY b "c">]><a>&b;</a>')), /declares XML entities/],
  "an archive that expands": [
    () => fixture(file("f.gdtf", zipSync({ "description.xml": [new Uint8Array(33 * MB), { level: 1 }] }))),
    /description.xml is larger than the limit/,
  ],
  "a sound of many takes": [
    () => readLessons([file("w.json", '{"takes":[', "1,", MB - 9, "1]}")]),
    /limit of 1000 values/,
  ],
  "a model of many values": [
    () => readModel(file("m.json", '{"weights":[', "[],", 6 * MB, "1]}")),
    /limit of 1000000 values/,
  ],
  "a run of many values": [
    () => readRun(file("r.json", '{"data":[', "{},", 10 * MB, "1]}")),
    /limit of 10000000 values/,
  ],
  "a run of many faults": [
    () => readRun(file("r.json", '{"format":"run-1","data":{"steps":[', "{},", 400_000, "1]}}")),
    /is damaged/,
  ],
  "a password of blank lines": [
    () => readSecret({ file: file("password", "", "\n", 2 * MB, "x") }, ""),
    /limit of 1 MB/,
  ],
  "a huge image": [() => flashTile(sparse("t.hex", 4000), { programmer: "dryrun" }), /limit of 1 MB/],
  "a long take": [
    () => readRecording(sparse("w.wav", 4000, wavHeader(1, 16_000)), { longest_s: 20 }),
    /longer than the limit of 20 s/,
  ],
  "a chunk that expands": [() => recording(new Uint8Array(129 * MB)), /is damaged at byte/],
  "a chunk of many messages": [
    () => recording(Buffer.alloc(31 * 2e6, Uint8Array.of(5, 22, ...new Uint8Array(29)))),
    /limit of 250000 messages/,
  ],
  "many chunks of one instant": [
    () => recording(Buffer.alloc(31 * 2e5, Uint8Array.of(5, 22, ...new Uint8Array(29))), 100),
    /overlap in time, past the limit/,
  ],
  "a huge payload": [() => payload('{"a":"', "x", 8 * MB, '"}'), /larger than 8 MB/],
  "a payload of many values": [() => payload('{"tracks":[', "{},", 2 * MB, "{}]}"), /limit of 1000000 values/],
  "a payload of many faults": [() => payload('{"tracks":[', "{},", 490_000, "{}]}"), /expected/],
  "a deep payload": [() => payload('{"tracks":', "[", 4 * MB, ""), /nests more than 64 levels/],
  "deep OSC": [() => unpack(Array.from({ length: 300 }).reduce<Uint8Array>(nested, bundle([]))), /bundle/],
  "a flood from a projector": [() => flood(pusher(new Lines()), 300, "", "\r%1POWR=1\r"), /then "%1POWR=1"/],
  "a flood from a game": [() => flood(pusher(new LineReader()), 300, "", "\r\nEND\r\n"), /then "END"/],
  "a flood from a camera": [
    () => flood(pusher(new PacketSplitter()), 20, "\x90", "\x90\x41\xff"),
    /then \[144,65,255\]/,
  ],
  "a picture without end": [
    () => flood(pusher(new PartSplitter()), 300, "Content-length: 9999999999\r\n\r\n", "Content-length: 1\r\n\r\nA"),
    /then \{"0":65\}/,
  ],
};

function pusher(splitter: { push(bytes: Uint8Array): unknown[] }) {
  return (bytes: Uint8Array) => splitter.push(bytes);
}

function nested(inner: Uint8Array) {
  return Uint8Array.of(...bundle([]), 0, 0, inner.length >> 8, inner.length, ...inner);
}

if (import.meta.main) {
  [folder] = Deno.args;
  for (const [name, [attempt]] of Object.entries(CASES)) {
    const said = await Promise.try(attempt).then(() => "it was accepted", (error) => {
      if (error instanceof InputError) return error.message.slice(0, 500);
      throw error;
    });
    console.log(JSON.stringify([name, said]));
  }
  console.log(JSON.stringify(["peak_kb", /VmHWM:\s*(\d+)/.exec(Deno.readTextFileSync("/proc/self/status"))![1]]));
}
