import assert from "node:assert/strict";
import stringWidth from "string-width";
import { detailOf } from "../../../../exhibit/operations/monitor/detail.ts";
import { BUDGET_BYTES } from "../../../../exhibit/operations/monitor/history.ts";
import { jsonLines } from "../../../../exhibit/operations/monitor/lines.ts";
import { Controls } from "../../../../exhibit/operations/monitor/terminal/controls.ts";
import { frame } from "../../../../exhibit/operations/monitor/terminal/frame.ts";
import { viewOf } from "../../../../exhibit/operations/monitor/view.ts";
import { encode } from "../../../../mqtt/payload.ts";
import { COLOURS } from "../../../../mqtt/topics/floor.ts";
import { watched } from "./watched.ts";

const LOOK = { filter: "", flagged: false, opened: [], first: 0, count: 100 };
const STEERING = /[\p{Cc}\p{Cf}]/u;
const ESCAPES = "\x1b]0;title\x07\x1b[2J\u009b31m\u202eevil\r\n漢字";
const AWKWARD = {
  [`odd/${ESCAPES}`]: ESCAPES,
  "odd/json": JSON.stringify({ [ESCAPES]: 1, text: ESCAPES }),
  "odd/latin-1": Uint8Array.of(0x63, 0x61, 0x66, 0xe9),
  "odd/deep": "[".repeat(100_000),
  "odd/huge": "x".repeat(9_000_000),
  "homie/5/x/$alert/y": ESCAPES,
  "innervate/lab/modes/mode": JSON.stringify({ mode: ESCAPES }),
};

Deno.test("nothing in a topic or a payload steers the terminal or leaves its line", async () => {
  await using it = await watched();
  for (const [topic, payload] of Object.entries(AWKWARD)) it.send(topic, payload, true);
  await it.clock.advance(2000);
  const controls = new Controls(it.monitor, () => {});
  const seen = [];
  for (let line = 0; line < 20; line++) {
    for (const name of ["right", "return", "escape", "right", "down"]) {
      controls.press({ name });
      seen.push(...frame(controls, "title", { columns: 90, rows: 30 }));
    }
  }
  // deno-lint-ignore no-control-regex
  const plain = seen.map((line) => line.replace(/\x1b\[(0|1|2|7|31|32|33|36)m/g, ""));
  assert.deepEqual(plain.filter((line) => STEERING.test(line) || stringWidth(line) > 90), []);
  for (const text of ["\\x1b]0;title\\x07\\x1b[2J\\x9b31m\\u{202e}evil", "63 61 66 e9", "9 MB"]) {
    assert.ok(plain.some((line) => line.includes(text)), text);
  }
});

Deno.test("JSON lines are one safe line each, and lose neither bytes nor digits", async () => {
  await using it = await watched();
  const lines = [];
  it.monitor.listener = jsonLines(it.monitor, (line, isMessage) => isMessage && lines.push(line));
  for (const [topic, payload] of Object.entries(AWKWARD)) it.send(topic, payload);
  it.send("id", '{\n"id": 18446744073709551615\n}');
  await it.clock.advance(1);
  assert.ok(!lines.some((line) => STEERING.test(line)));
  const [text, json, latin, deep, huge] = lines.map((line) => JSON.parse(line));
  assert.deepEqual([text.topic, text.text, json.value.text], [`odd/${ESCAPES}`, ESCAPES, ESCAPES]);
  assert.deepEqual([latin.base64, deep.form, huge.bytes, huge.cut], ["Y2Fm6Q==", "text", 9_000_000, true]);
  assert.match(lines.at(-1), /"id": 18446744073709551615/);
});

Deno.test("a binary frame is decoded, and any number in it can be plotted", async () => {
  await using it = await watched();
  const topic = "innervate/lab/effects/colours";
  await it.every(20, 3, (seq) => {
    it.send(topic, encode(COLOURS, { rgb: Uint8Array.of(1, 10 * seq, 3) }, { seq, t_ms: it.clock.wall_ms() }));
  });
  const node = it.monitor.tree.at(topic);
  const { shown, fields } = detailOf(it.monitor, node, {});
  assert.ok(shown.lines.includes('  "rgb": [1, 30, 3]'), shown.lines.join("\n"));
  const { field } = fields.find(({ label }) => label === "rgb[1]");
  assert.deepEqual(detailOf(it.monitor, node, { field }).plot.points.map(([, value]) => value), [10, 20, 30]);
});

Deno.test("the tree is filtered by words or by an MQTT filter, in natural order", async () => {
  await using it = await watched();
  for (const topic of ["hall/tile-10/Load", "hall/tile-2/load", "hall/tile-2/heat", "yard/load"]) it.send(topic, "1");
  await it.clock.advance(1);
  const names = (filter: string) => viewOf(it.monitor, { ...LOOK, filter }).rows.map(({ name }) => name).join(" ");
  assert.equal(names("load HALL"), "hall tile-2 load tile-10 Load");
  assert.equal(names("+/load"), "yard load");
});

Deno.test("a flood stays within the budget, and does not wash out a quiet topic's history", async () => {
  await using it = await watched();
  await it.every(1000, 5, (n) => it.send("quiet", n));
  await it.every(1, 2000, (n) => it.send(`flood/${n % 200}`, new Uint8Array(200_000)));
  const kept = it.monitor.traces.flatMap(({ history }) => [...history.earlier, history.newest]);
  assert.ok(kept.reduce((sum, { bytes }) => sum + bytes.buffer.byteLength, 0) <= 2 * BUDGET_BYTES);
  assert.equal(detailOf(it.monitor, it.monitor.tree.at("quiet"), {}).kept, 5);
});
