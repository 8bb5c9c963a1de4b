import assert from "node:assert/strict";
import fs from "node:fs";
import { join } from "node:path";
import { KINDS } from "../../../exhibit/components/kinds.ts";
import { prefaceOf, siteOf } from "../../../exhibit/recording/enclosed_site.ts";
import { Recording } from "../../../exhibit/recording/recording.ts";
import { spanOf } from "../../../exhibit/recording/span.ts";
import { RecordingWriter } from "../../../exhibit/recording/writer.ts";
import { loadSite } from "../../../exhibit/site/load.ts";
import { scratch } from "../../needs.ts";
import { countsIn, type Line, MINI, parsed, START_MS, upTo, writeCounts, writeTape } from "./tapes.ts";

const mode = (t_s: number, mode: string): Line => [t_s, "modes/mode", { mode, held: false }];
const TICKS = Array.from({ length: 601 }, (_, t_s): Line => [t_s, "play/interaction", { kind: "tick", weight: t_s }]);

Deno.test("reading from the middle begins with what was retained there", async () => {
  using folder = scratch();
  const file = await writeTape(join(folder.path, "a.mcap"), [
    mode(0, "sleep"),
    mode(5, "wake"),
    mode(502, "play"),
    ...TICKS,
  ]);
  const recording = new Recording([file]);
  const read = [...recording.entries(spanOf(recording, { from: "11:08:20", to: "502s" }))]
    .map(({ payload }) => parsed({ data: payload })).map(({ mode, weight }) => mode ?? weight);
  assert.deepEqual(read, ["wake", 500, 501, "play", 502]);
  assert.throws(() => spanOf(recording, { from: "12:00" }), /runs from Sat 2027-05-15 11:00 to Sat 2027-05-15 11:10/);
  assert.throws(() => spanOf(recording, { to: "noon" }), /--to: "noon" must be a time/);
});

Deno.test("where files overlap in time, the earlier is read whole, and a warning counts what the later loses", async () => {
  // The later file begins with the earlier, lies within it, or runs past its end.
  for (const [after_s, length_s, lost] of [[0, 3, 33], [2, 3, 33], [8, 4, 21]]) {
    using folder = scratch();
    await writeCounts(join(folder.path, "a.mcap"), 10);
    await writeCounts(join(folder.path, "b.mcap"), length_s, START_MS + 1000 * after_s);
    const recording = new Recording([folder.path]);
    const counts = countsIn(recording, spanOf(recording, {}));
    assert.deepEqual(counts, after_s < 8 ? upTo(100) : [...upTo(100), ...upTo(40).slice(19)]);
    assert.match([...recording.damage].join(), new RegExp(`^\\S+b\\.mcap overlaps .* other ${lost} messages$`));
    assert.deepEqual(countsIn(recording, spanOf(recording, { from: "6s", to: "7s" })), upTo(71).slice(60));
  }
});

Deno.test("what is no recording is refused by name, and an empty file does not spoil its folder", async () => {
  using folder = scratch();
  assert.throws(() => new Recording([folder.path]), /has no \.mcap files/);
  assert.throws(() => new Recording([folder.write("a.txt", "t_s,x_m\n")]), /a\.txt: is not a recording in the MCAP/);
  assert.throws(() => new Recording([join(folder.path, "gone.mcap")]), /gone\.mcap: cannot read it/);
  const empty = folder.write("b.mcap", "");
  assert.throws(() => new Recording([empty]), /b\.mcap: is empty/);
  const file = await writeTape(join(folder.path, "a.mcap"), [mode(0, "sleep")]);
  const recording = new Recording([folder.path]);
  assert.equal([...recording.entries()].length, 1);
  assert.match([...recording.damage].join(), /b\.mcap: is empty; it is left out/);

  const text = fs.readFileSync(file, "latin1");
  fs.writeFileSync(file, text.replace("version\x01\0\0\x002", "version\x01\0\0\x003"), "latin1");
  assert.throws(() => new Recording([file]), /has format version 3, .*upgrade/);
});

Deno.test("a recording holds no password, and runs no program or unpacks no file that it brings", async () => {
  using folder = scratch();
  const site = await loadSite("ada", KINDS, [
    "agents.gazers.gazers.gazer-1.video.source=rtsp://admin:hunter2@127.0.0.1/a",
  ]);
  const { about } = await prefaceOf(site, { start_ms: START_MS });
  assert.match(about.set[0], /127\.0\.0\.1/);
  assert.doesNotMatch(about.set[0], /hunter2/);

  const bringing = async (name: string) => {
    const preface = await prefaceOf(MINI, { start_ms: START_MS });
    const attachments = new Map(preface.attachments).set(name, Uint8Array.of(1));
    fs.rmSync(join(folder.path, "a.mcap"), { force: true });
    await new RecordingWriter(join(folder.path, "a.mcap"), { ...preface, attachments }).file.close();
    await using stack = new AsyncDisposableStack();
    return (await siteOf(new Recording([join(folder.path, "a.mcap")]), {}, KINDS, stack)).name;
  };
  await assert.rejects(bringing("site/agent.ts"), /has a program in it/);
  assert.equal(await bringing(`site/${folder.path}/escaped`), "mini");
  assert.deepEqual(fs.readdirSync(folder.path), ["a.mcap"]);
});
