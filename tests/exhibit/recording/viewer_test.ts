// Recordings as Lichtblick reads them. Its parser of channels is not on npm, so this uses the build of it in
// Foxglove Studio 1.48, from which Lichtblick was forked.
import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { join } from "node:path";
import * as fc from "fast-check";
import { CATALOGUE } from "../../../exhibit/components/catalogue.ts";
import { addressOf } from "../../../exhibit/recording/address.ts";
import { jsonFormOf, payloadFrom } from "../../../exhibit/recording/json_form.ts";
import { Recording } from "../../../exhibit/recording/recording.ts";
import { encode } from "../../../mqtt/payload.ts";
import { COLOURS } from "../../../mqtt/topics/floor.ts";
import { ROOT, scratch, testWith } from "../../needs.ts";
import { innervate } from "../../support/cli.ts";
import { npmFiles } from "../../support/npm.ts";
import { indexed, type Line, START_MS, writeTape } from "./tapes.ts";

const BUNDLE = "assets/8790.5c6f3a8be23824eb6d67.js";
const VERSION_1 = join(ROOT, "tests/stored/v1/recording.mcap");

async function viewersParser() {
  const bundle = Deno.readTextFileSync(join(await npmFiles("@foxglove/studio-base", "1.48.0", BUNDLE), BUNDLE));
  const source = (name: string) => new RegExp(`^function ${name}\\([^]*?^}`, "m").exec(bundle)![0];
  const base64 = {
    length: (text: string) => Buffer.byteLength(text, "base64"),
    decode: (text: string, into: Uint8Array) => into.setFromBase64(text).written,
  };
  return new Function("base64", `${source("parseJsonSchema")}\n${source("parseChannel")}\nreturn parseChannel;`)(
    base64,
  );
}

/** Each channel's messages and the paths that the viewer offers to plot, by the end of its topic. */
async function view(file: string) {
  const parseChannel = await viewersParser();
  const { reader, on } = await indexed(file);
  const channels = [];
  for (const { topic, messageEncoding, schemaId } of reader.channelsById.values()) {
    const schema = reader.schemasById.get(schemaId);
    const { deserialize, datatypes } = parseChannel({ messageEncoding, schema });
    const pathsIn = (type: string): string[] =>
      datatypes.get(type).definitions.flatMap(({ name, type, isArray, isComplex }: Record<string, string>) => {
        const path = isArray ? `${name}[]` : name;
        return isComplex ? pathsIn(type).map((rest) => `${path}.${rest}`) : [path];
      });
    const messages = (await on(topic)).map(({ data }) => deserialize(data));
    channels.push([topic.replace(/^innervate\/\w+\//, ""), { messages, paths: pathsIn(schema!.name) }]);
  }
  return Object.fromEntries(channels);
}

testWith(["npm"], "the viewer takes the schema of every topic and reply, and offers its numbers", async () => {
  using folder = scratch();
  const topics = CATALOGUE.flatMap(({ channel, kind }) => kind === "command" ? [channel, `${channel}/reply`] : channel);
  const lines = topics.map((topic): Line => [1, `any/${topic}`, {}]);
  const channels = await view(await writeTape(join(folder.path, "all.mcap"), lines));
  assert.equal(Object.keys(channels).length, topics.length);
  const wanted = { tracks: "tracks[].x_m", firing: "rates_hz[]", senses: "range_m[]", load: "kg[]", hold: "mode" };
  for (const [channel, path] of Object.entries(wanted)) {
    assert.ok(channels[`any/${channel}`].paths.includes(path), path);
  }
});

testWith(["npm"], "the viewer reads every message of a rehearsal, frames and presence included", async () => {
  using folder = scratch();
  const file = join(folder.path, "mini.mcap");
  assert.equal((await innervate("rehearse", "mini", "--for", "20s", "--record", file)).code, 0);
  const channels = await view(file);
  const loads = channels["floor/load"].messages.map(({ kg }: { kg: number[] }) => kg.reduce((a, b) => a + b, 0));
  assert.ok(loads.some((kg: number) => kg > 20 && kg < 2000));
  assert.equal(
    channels["homie/5/mini--floor/$state"].messages.some(({ text }: { text: string }) => text === "ready"),
    true,
  );
  const [{ messages: [{ rgb }] }] = Object.keys(channels).filter((it) => it.endsWith("/colours")).map((it) =>
    channels[it]
  );
  assert.equal(rgb.length, 3 * new Recording([file]).about.floor!.tiles.length);
});

testWith(["npm"], "a recording of version 1 is exported whole as one that the viewer reads", async () => {
  using folder = scratch();
  const file = join(folder.path, "new.mcap");
  await assert.rejects(view(VERSION_1), /Unsupported/);
  assert.equal((await innervate("export", VERSION_1, "--out", file)).code, 0);
  assert.deepEqual([...new Recording([file]).entries()], [...new Recording([VERSION_1]).entries()]);
  assert.deepEqual(new Recording([file]).about, new Recording([VERSION_1]).about);
  assert.deepEqual((await view(file))["floor/load"].messages[0].kg, [70.25, 3.5]);
  assert.match((await innervate("export", VERSION_1, "--out", file)).stderr, /is there already/);
});

Deno.test("an excerpt has the chosen topics and times, and begins with what was retained", async () => {
  using folder = scratch();
  const whole = await writeTape(join(folder.path, "whole.mcap"), [
    [1, "modes/mode", { mode: "sleep" }],
    ...[2, 12, 22].map((t_s): Line => [t_s, "effects/interaction", { weight: t_s }]),
    [13, "tracker/tracks", { tracks: [] }],
  ]);
  const file = join(folder.path, "part.mcap");
  const flags = ["--from", "10s", "--to", "20s", "--without", "tracks", "--json"];
  assert.equal((await innervate("export", whole, "--out", file, ...flags)).json().messages, 2);
  const excerpt = new Recording([file]);
  const texts = Array.from(excerpt.entries(), ({ payload }) => Buffer.from(payload).toString());
  assert.deepEqual([excerpt.about.start_ms, texts], [START_MS + 10_000, ['{"mode":"sleep"}', '{"weight":12}']]);
});

Deno.test("any payload on any topic is kept as a JSON object, and comes back byte for byte", () => {
  const addresses = ["load", "colours", "paint", "patches", "tracks", "unknown"].map((it) => `innervate/a/b/${it}`)
    .concat("homie/5/a--b/$state").map((topic) => addressOf(topic)!);
  const utf8 = (text: string) => new TextEncoder().encode(text);
  const payloads = fc.oneof(
    fc.uint8Array(),
    fc.uint8Array({ minLength: 17, maxLength: 41 }).map((bytes) => bytes.with(0, 1)),
    fc.string({ unit: "binary" }).map(utf8),
    fc.json().map(utf8),
    fc.constantFrom('{"$raw":"AAAA"}', '{"text":"a"}', "\ufeffready", '{"seq":1,"t_ms":1,"epoch":0,"dabs":""}').map(
      utf8,
    ),
    fc.tuple(fc.double(), fc.double(), fc.option(fc.constant(Uint8Array.of(1)), { nil: undefined }))
      .map(([t_ms, answers_ms, reflexes]) =>
        encode(COLOURS, { answers_ms, rgb: Uint8Array.of(1, 2, 3), reflexes }, { t_ms })
      ),
  );
  fc.assert(
    fc.property(fc.constantFrom(...addresses), payloads, (address, payload) => {
      const json = jsonFormOf(address, payload);
      assert.equal(JSON.parse(new TextDecoder().decode(json)).constructor, Object);
      assert.equal(payloadFrom(address, json).toHex(), payload.toHex());
    }),
    { seed: 1, numRuns: 20_000 },
  );
});
