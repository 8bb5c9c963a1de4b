import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import fs from "node:fs";
import { basename, join } from "node:path";
import { crc32 } from "node:zlib";
import * as fc from "fast-check";
import { strToU8, zipSync } from "fflate";
import { parse, stringify } from "yaml";
import { checkedConfig, readSource } from "../../brain/bridge/read.ts";
import { decodeMaps } from "../../brain/neurotrophic/checkpoint.ts";
import { readProtocol } from "../../brain/robot/hybrid/protocol.ts";
import { readRun, setsOf } from "../../brain/robot/hybrid/run.ts";
import { readSongbook } from "../../brain/room/music/songbook.ts";
import { jsonExcess } from "../../core/json.ts";
import { readSecret } from "../../core/secret.ts";
import { FolderStore } from "../../core/store.ts";
import { parseTable } from "../../core/table.ts";
import { decodeText } from "../../core/text.ts";
import { YamlSource } from "../../core/yaml_source.ts";
import { CALIBRATION_FORMAT } from "../../edge/floor/wiring.ts";
import { readProfile } from "../../edge/lights/fixtures/read.ts";
import { readLessons } from "../../edge/microphones/what/lesson_file.ts";
import { readModel } from "../../edge/speech/model_file.ts";
import { KINDS } from "../../exhibit/components/kinds.ts";
import { Recording } from "../../exhibit/recording/recording.ts";
import { loadSite } from "../../exhibit/site/load.ts";
import { soundHex } from "../../firmware/flash.ts";
import { loadNetwork } from "../../mod.ts";
import { qxf, qxfChannel, qxfMode } from "../edge/lights/fixtures/samples.ts";
import { ROOT, scratch } from "../needs.ts";
import { altered, damaged, holds, readOrRefused } from "./arbitraries.ts";

const STORED = join(ROOT, "tests/stored/v1");
const sample = (name: string) => Deno.readFileSync(join(STORED, name));
const textOf = (bytes: Uint8Array) => new TextDecoder().decode(bytes);

const OFL = JSON.stringify({
  name: "Spot",
  wheels: { Colour: { slots: [{ type: "Open" }, { type: "Color", name: "Red", colors: ["#ff0000"] }] } },
  matrix: { pixelCount: [2, 1, 1] },
  availableChannels: {
    Pan: { fineChannelAliases: ["Fine"], capability: { type: "Pan", angleStart: "0deg", angleEnd: "540deg" } },
    Colour: {
      capabilities: [
        { dmxRange: [0, 127], type: "WheelSlot", slotNumber: 1 },
        { dmxRange: [128, 255], type: "WheelSlot", slotNumber: 2 },
      ],
    },
  },
  templateChannels: { "Red $pixelKey": { capability: { type: "ColorIntensity", color: "Red" } } },
  modes: [{
    name: "Full",
    channels: ["Pan", "Fine", "Colour", {
      insert: "matrixChannels",
      repeatFor: "eachPixelABC",
      channelOrder: "perPixel",
      templateChannels: ["Red $pixelKey"],
    }],
  }],
});
const QXF = qxf(
  qxfChannel("Pan", "Pan", { 0: "Pan" }) + qxfChannel("Shutter", "Shutter", { 0: "Closed", 20: "Open", 250: "Reset" }) +
    qxfMode("Basic", ["Pan", "Shutter"], '<Physical><Focus Type="Head" PanMax="540" TiltMax="270"/></Physical>'),
);
const GDTF = `<GDTF><FixtureType Name="Spot" Manufacturer="Us"><Geometries><Geometry Name="Base"/></Geometries>
<DMXModes><DMXMode Name="Basic" Geometry="Base"><DMXChannels><DMXChannel DMXBreak="1" Offset="1,2" Geometry="Base">
<LogicalChannel Attribute="Pan"><ChannelFunction Attribute="Pan" DMXFrom="0/1" Default="128/1" PhysicalFrom="-270"
PhysicalTo="270"/></LogicalChannel></DMXChannel></DMXChannels></DMXMode></DMXModes></FixtureType></GDTF>`;

const fixture = (file: string) => readProfile(file, "");
const FILES: [name: string, bytes: Uint8Array, read: (file: string) => unknown][] = [
  ...Object.entries({
    "written/site.yaml": (file: string) => loadSite(file, KINDS),
    "written/network.yaml": loadNetwork,
    "written/protocol.yaml": readProtocol,
    "written/songbook.yaml": (file: string) => readSongbook(file),
    "written/bridge.cfg": async (file: string) => checkedConfig(await readSource(file)),
    "word.sound.json": (file: string) => readLessons([file]),
    "emotion-thesis.json": readModel,
    "trials/run-2002-05-15T080000Z.json": async (file: string) => setsOf(await readRun(file)),
    "recording.mcap": (file: string) => [...new Recording([file]).entries()],
  }).map(([name, read]): typeof FILES[number] => [basename(name), sample(name), read]),
  ["spot.json", strToU8(OFL), fixture],
  ["spot.qxf", strToU8(QXF), fixture],
  ["spot.xml", strToU8(GDTF), fixture],
  ["spot.gdtf", zipSync({ "description.xml": strToU8(GDTF) }, { mtime: "2027-05-15" }), fixture],
];

for (const [name, bytes, read] of FILES) {
  Deno.test(`any damage to ${name} is read or refused as bad input`, async () => {
    using folder = scratch();
    fs.cpSync(join(STORED, "written"), folder.path, { recursive: true });
    await read(folder.write(name, bytes));
    const isData = /\.(json|yaml)$/.test(name);
    const contents = fc.oneof(damaged(bytes), ...isData ? [altered(parse(textOf(bytes)))] : []);
    let refused = 0;
    await holds([contents], async (content) => {
      if (await readOrRefused(() => read(folder.write(name, content))) === undefined) refused++;
    }, /site|songbook/.test(name) ? 30 : 60);
    assert.ok(refused > 0);
  });
}

Deno.test("a damaged document in a state folder is read, or kept aside as it was", async () => {
  await holds([damaged(sample("floor/calibration.json"))], async (bytes) => {
    using folder = scratch();
    folder.write("calibration.json", bytes);
    const loaded = await new FolderStore(folder.path, () => {}).load(CALIBRATION_FORMAT)
      .catch((error) => (assert.match(error.message, /upgrade/), []));
    const [kept] = fs.readdirSync(folder.path);
    assert.equal(kept.includes("damaged"), loaded === undefined);
    assert.deepEqual(Deno.readFileSync(join(folder.path, kept)), bytes);
  }, 100);
});

Deno.test("a damaged checkpoint is refused, and one with a mended checksum is at least whole", async () => {
  const sound = sample("avoidance/checkpoint-maps.bin");
  await holds([damaged(sound)], async (bytes) => {
    fc.pre(bytes.length > 4 && !Buffer.from(bytes).equals(sound));
    assert.equal(await readOrRefused(() => decodeMaps(bytes)), undefined);
    new DataView(bytes.buffer).setUint32(bytes.length - 4, crc32(bytes.subarray(0, -4)), true);
    const lengths = (await readOrRefused(() => decodeMaps(bytes)))?.map(({ synapses }) => synapses.length);
    if (lengths) assert.deepEqual(lengths, [48, 16]);
  });
});

Deno.test("a damaged Intel HEX image is refused, or has the same records", async () => {
  const image = ":10010000214601360121470136007EFE09D2190140\n:00000001FF\n";
  assert.deepEqual(soundHex(image.toLowerCase(), "a.hex"), { text: image, bytes: 16 });
  await holds([damaged(strToU8(image))], async (bytes) => {
    assert.equal((await readOrRefused(() => soundHex(textOf(bytes), "a.hex")))?.text ?? image, image);
  });
});

Deno.test("text reads the same in every encoding and with every line end", async () => {
  const line = fc.string({ unit: fc.constantFrom(..."ab1,; éßЖ語😀"), minLength: 1 });
  const utf32 = (text: string) => Buffer.from(Uint32Array.from(text, (each) => each.codePointAt(0)!).buffer);
  const utf16 = (text: string) => Buffer.from(text, "utf16le");
  const encodings = fc.constantFrom(
    strToU8,
    utf16,
    utf32,
    (text: string) => utf16(text).swap16(),
    (text: string) => utf32(text).swap32(),
  );
  const ends = fc.constantFrom("\n", "\r\n", "\r", "\r\r\n");
  // The padding puts the lines where the decoder's slices meet.
  await holds(
    [fc.array(line), ends, encodings, fc.integer({ min: 65_520, max: 65_536 })],
    async (lines, end, encode, width) => {
      const all = ["x".repeat(width), ...lines];
      assert.ok(await decodeText(encode(`\ufeff${all.join(end)}`), "a.txt") === all.join("\n"));
    },
    100,
  );
});

Deno.test("a table's rows and lines are right where its slices meet", async () => {
  const note = fc.string({ unit: fc.constantFrom(...'ab\n,"'), maxLength: 8 }).map((text) => `a${text}z`);
  await holds(
    [fc.array(note, { minLength: 5 }), fc.nat(40), fc.constantFrom(",", ";", " ")],
    (notes, short, delimiter) => {
      const cells = ["x".repeat(2 ** 20 - 10 - short), ...notes];
      const body = cells.map((cell, i) => `${i}${delimiter}"${cell.replaceAll('"', '""')}"`).join("\n");
      let line = 2;
      const expected = cells.map((note, n) => ({
        line: (line += note.split("\n").length) - note.split("\n").length,
        n,
        note,
      }));
      const rows = parseTable(`n${delimiter}note\n${body}`, "t.csv", { n: "number", note: "name" });
      assert.deepEqual(rows.slice(1), expected.slice(1));
    },
    60,
  );
});

Deno.test("a table's numbers read the same as any locale writes them", async () => {
  const locale = fc.constantFrom("en-GB", "de-DE", "fr-FR", "de-CH", "sv-SE");
  await holds([fc.array(fc.integer({ min: -1e9, max: 1e9 })), locale, fc.boolean()], (cents, locale, useGrouping) => {
    const { format } = new Intl.NumberFormat(locale, { minimumFractionDigits: 2, useGrouping });
    const text = ["x;y", ...cents.map((each) => `${format(each / 100)};0`)].join("\n");
    assert.deepEqual(
      parseTable(text, "t.csv", { x: "number", y: "number" }).map(({ x }) => x),
      cents.map((each) => each / 100),
    );
  }, 100);
});

Deno.test("YAML gives back the data that was written, and JSON is measured as it would be parsed", async () => {
  using folder = scratch();
  const data = fc.jsonValue({ maxDepth: 3 }).map((value) => JSON.parse(JSON.stringify({ value })));
  await holds([data], async (written) => {
    assert.deepEqual((await YamlSource.read(folder.write("a.yaml", stringify(written)))).data, written);
    const count = (value: unknown): number =>
      typeof value === "object" && value
        ? Object.values(value).reduce((sum: number, each) => sum + 1 + count(each), 0) || 1
        : 0;
    assert.equal(jsonExcess(JSON.stringify(written), count(written)), undefined);
    assert.match(jsonExcess(JSON.stringify(written), count(written) - 1)!, /passes the limit/);
  }, 100);
});

Deno.test("a password is the same whatever blank space an editor leaves after it", async () => {
  using folder = scratch();
  for (const end of ["", "\r\n", " \n", "\n   \n", "\t"]) {
    assert.equal(await readSecret({ file: folder.write("password", `pässwort 1${end}`) }, ""), "pässwort 1");
  }
});

Deno.test("an edge list without rows is refused, and so is JSON with a slip, by its line", async () => {
  using folder = scratch();
  folder.write("edges.csv", "from,to\n");
  const network =
    "populations: {a: {model: izhikevich, size: 2}}\nprojections: {p: {from: a, to: a, connect: {edges: edges.csv}}}";
  await assert.rejects(loadNetwork(folder.write("n.yaml", network)), /edges\.csv: has a header and no rows/);
  await assert.rejects(
    readLessons([folder.write("w.json", '{\n"format": "sound",\n}')]),
    /w\.json:3: is not valid JSON/,
  );
});
