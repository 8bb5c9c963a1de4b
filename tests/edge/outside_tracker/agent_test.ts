// The agent in virtual time, fed the bytes that each kind of tracker sends.
import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import * as fc from "fast-check";
import { fitTransform } from "../../../core/plane_transform.ts";
import { VirtualClock } from "../../../core/virtual_clock.ts";
import { bundle, float, int, message, text } from "../../../edge/osc/codec.ts";
import { KINDS } from "../../../exhibit/components/kinds.ts";
import { startHost } from "../../../exhibit/operations/host.ts";
import { loadSite } from "../../../exhibit/site/load.ts";
import { onTwin } from "../../../exhibit/twin/on_twin.ts";
import { LocalBroker } from "../../../mqtt/local_broker.ts";
import { TRACKS } from "../../../mqtt/topics/room.ts";
import { HEALTH } from "../../../mqtt/topics/system.ts";
import { PRESS } from "../../../mqtt/topics/twin.ts";
import { scratch } from "../../needs.ts";
import { damaged, holds } from "../../parsers/arbitraries.ts";
import { probe } from "../../support/probe.ts";

async function siteWith(keys: string, kinds = KINDS) {
  using folder = scratch();
  const agents = `agents:\n  twin: { group_size: 0 }\n  outside-tracker: { ${keys} }\n`;
  return await loadSite(
    folder.write("site.yaml", `version: 1\nsite: lab\nspace: { width_m: 8, depth_m: 6 }\n${agents}`),
    kinds,
  );
}

/** Unless `hasTwin`, the test speaks in the place of the twin's tracker. */
async function rig(keys: string, { hasTwin = false } = {}) {
  let wire;
  const start = (_config, { patchboard }) =>
    void patchboard.offer("outside-tracker/tracker", (host) => {
      wire = host;
      return { write() {}, close() {} };
    });
  const kinds = KINDS.map((kind) => kind.kind === "twin" && !hasTwin ? { ...kind, start } : kind);
  const site = onTwin(await siteWith(keys, kinds));
  const clock = new VirtualClock();
  const { connect } = new LocalBroker(clock);
  const stack = new AsyncDisposableStack();
  const watcher = stack.use(await probe("watcher", { connect, clock, site }));
  const frames = watcher.collect(TRACKS);
  const health = watcher.collect(HEALTH);
  const lines: string[] = [];
  const sink = (_level, _id, line) => lines.push(line);
  const host = stack.use(await startHost({ site, connect, clock, seed: 1, sink, isFatal: () => true }));
  const run = (s: number) =>
    Promise.race([clock.advance(1000 * s), host.failed.then((error) => Promise.reject(error))]);
  await run(0.1);
  const send = async (packet: Uint8Array) => {
    const length = Buffer.alloc(4);
    length.writeUInt32BE(packet.length);
    wire.data(Buffer.concat([length, packet]));
    await run(0.05);
  };
  return {
    watcher,
    frames,
    lines,
    run,
    send,
    osc: (...messages) => send(bundle(messages)),
    json: (topic: string, payload: string) => send(Buffer.from(`${topic}\n${payload}`)),
    places: () => frames.at(-1).tracks.map(({ id, x_m, y_m }) => [id, x_m, y_m]),
    figure: (name: string) => health.flatMap(({ figures }) => figures).findLast((each) => each.name === name).value,
    [Symbol.asyncDispose]: () => stack.disposeAsync(),
  };
}

const cursor = (command: string, ...args) => message("/tuio/2Dcur", text(command), ...args);
const set = (id: number, x: number, y: number) => cursor("set", int(id), ...[x, y, 0, 0, 0].map(float));
const alive = (...ids: number[]) => cursor("alive", ...ids.map(int));
const fseq = (frame: number) => cursor("fseq", int(frame));

Deno.test("TUIO's cursors cover the space from its top left, stay while alive, and ignore a late frame", async () => {
  await using room = await rig("format: tuio");
  await room.osc(alive(40, 41), set(40, 0.25, 0.25), set(41, 1, 1), fseq(500));
  assert.deepEqual(room.places(), [[1, -2, 1.5], [2, 4, -3]]);
  await room.osc(alive(40), set(40, 0.9, 0.9), fseq(499));
  await room.run(2);
  await room.osc(alive(40, 41), fseq(-1));
  assert.deepEqual(room.places(), [[1, -2, 1.5], [2, 4, -3]]);
  // A frame number that is far back is a sender that has started again.
  await room.osc(alive(41), fseq(1));
  assert.deepEqual(room.places(), [[2, 4, -3]]);
  assert.deepEqual([room.frames.at(-1).tracks[0].weight_kg, room.frames.at(-1).tracks[0].weighed], [70, false]);
});

Deno.test("both versions of Augmenta give places, and speed and heading are worked out from them", async () => {
  await using room = await rig("format: augmenta");
  await room.osc(message("/au/personEntered/", int(9), int(0), int(0), float(0.5), float(0)));
  assert.deepEqual(room.places(), [[1, 0, 3]]);
  await room.osc(message("/au/personWillLeave", int(9)));
  for (let i = 0; i < 40; i++) {
    await room.osc(message("/object/update", int(i), int(3), int(0), float(1), float(0.5), float(0.9 - i * 0.05 / 6)));
  }
  const [{ id, speed_m_s, heading_rad }, ...others] = room.frames.at(-1).tracks;
  assert.deepEqual([id, heading_rad, others], [2, 1.57, []]);
  assert.ok(Math.abs(speed_m_s - 1) < 0.15, `${speed_m_s}`);
  await room.osc(message("/object/leave", int(41), int(3)));
  assert.deepEqual(room.places(), []);
});

Deno.test("plain OSC is read by its mapping and transform, and someone who is not mentioned goes", async () => {
  const transform = "transform: [{ from: [0, 0], to: [-4, -3] }, { from: [800, 600], to: [4, 3] }]";
  await using room = await rig(`format: osc, address: "/body/{id}/at", arguments: [x, height, y], ${transform}`);
  await room.osc(message("/body/anna/at", ...[500, 170, 100].map(int)), message("/body/anna/hand", float(1)));
  assert.deepEqual(room.places(), [[1, 1, -2]]);
  await room.run(1.1);
  assert.deepEqual(room.places(), []);
});

Deno.test("JSON gives everyone in a list, or one person on each topic", async () => {
  await using list = await rig("format: mqtt, topic: hall/camera, fields: { list: people, id: uid, x: at.x, y: at.y }");
  await list.json(
    "hall/camera",
    '{"people": [{"uid": "a7", "at": {"x": 1.2, "y": 0.4}}, {"uid": 2, "at": {"x": 0, "y": 1}}]}',
  );
  assert.deepEqual(list.places(), [[1, 1.2, 0.4], [2, 0, 1]]);
  await list.json("hall/camera", '{"people": [{"uid": 2, "at": {"x": 0, "y": 2}}]}');
  assert.deepEqual(list.places(), [[2, 0, 2]]);

  await using each = await rig('format: mqtt, topic: "tags/{id}"');
  await each.json("tags/a", '{"x": 1, "y": 1}');
  await each.json("tags/b", '{"x": 2, "y": 2}');
  await each.json("tags/a", "");
  assert.deepEqual(each.places(), [[2, 2, 2]]);
});

Deno.test("garbage, a NaN and a flood of ids are counted and dropped, and cost nobody their track", async () => {
  await using room = await rig("format: osc, address: /person, lasts: 1min");
  const person = (id: number, x: number) => message("/person", int(id), float(x), float(0));
  await room.osc(person(1, 1));
  await room.send(Buffer.from("hello"));
  await room.osc(person(1, NaN), person(2, Infinity), person(3, 50));
  assert.deepEqual(room.places(), [[1, 1, 0]]);
  for (let first = 10; first < 1010; first += 100) {
    await room.osc(...Array.from({ length: 100 }, (_, i) => person(first + i, 2)));
  }
  await room.osc(person(1, -1));
  await room.run(6);
  assert.deepEqual([room.places().length, room.places()[0]], [500, [1, -1, 0]]);
  assert.deepEqual([room.figure("dropped"), room.figure("outside")], [3 + 501, 1]);
  assert.equal(room.lines.filter((line) => line.startsWith("dropped")).length, 1);
});

Deno.test("a tracker that is quiet raises an alert, which says if it speaks another format", async () => {
  await using room = await rig("format: tuio");
  await room.osc(message("/scene", int(1)));
  await room.run(5);
  assert.match(room.lines.at(-1), /sent no tuio for 5 s.*"\/scene" is not an address of tuio/);
  assert.equal(room.frames.at(-1).blind, true);
  await room.osc(alive(1), set(1, 0.5, 0.5), fseq(1));
  assert.deepEqual([room.lines.at(-1), room.frames.at(-1).blind], ["the alert tracker-quiet has ended", undefined]);
  await room.run(5.1);
  assert.deepEqual([room.places(), room.frames.at(-1).blind], [[], true]);
});

const SAMPLES = {
  "format: tuio": bundle([cursor("source", text("a@b")), alive(1), set(1, 0.5, 0.5), fseq(1)]),
  "format: augmenta": bundle([message("/object/update", int(1), int(3), int(0), float(1), float(0.5), float(0.5))]),
  'format: osc, address: "/p/{id}"': bundle([message("/p/1", float(1), float(1))]),
  "format: mqtt, topic: t, fields: { list: a.b }": Buffer.from('t\n{"a": {"b": [{"id": 1, "x": 1.5, "y": -2}]}}'),
};

for (const [keys, sample] of Object.entries(SAMPLES)) {
  Deno.test(`no damaged packet stops the agent or puts anyone outside the space, with ${keys}`, async () => {
    await using room = await rig(keys);
    await holds([damaged(sample)], async (packet) => {
      await room.send(packet);
      assert.ok(room.places().every(([, x_m, y_m]) => Math.abs(x_m) <= 4.5 && Math.abs(y_m) <= 3.5));
    });
    assert.ok(room.frames.some(({ tracks }) => tracks.length > 0));
  });

  Deno.test(`the twin sends someone who is pressed into the room, with ${keys}`, async () => {
    await using room = await rig(keys, { hasTwin: true });
    room.watcher.bus.request(PRESS, "twin", { presser: "me", x_m: 2, y_m: -1, kg: 60 });
    await room.run(1);
    const [[, x_m, y_m], ...others] = room.places();
    assert.deepEqual(others, []);
    assert.ok(Math.hypot(x_m - 2, y_m + 1) < 0.1);
  });
}

Deno.test("four known points recover a camera that looks at a slant, anywhere in its view", async () => {
  const slant = fc.double({ min: -0.08, max: 0.08, noNaN: true });
  const place = fc.tuple(fc.integer({ min: -4, max: 4 }), fc.integer({ min: -3, max: 3 }));
  await holds([slant, slant, place], (g, h, wanted) => {
    const seen = (
      [x, y],
    ) => [320 + (70 * x + 9 * y) / (1 + g * x + h * y), 240 - (65 * y - 5 * x) / (1 + g * x + h * y)];
    const [x, y] = fitTransform([[-3, 2], [3, 2], [3, -2], [-3, -2]].map((to) => ({ from: seen(to), to })))(
      seen(wanted),
    );
    assert.ok(Math.hypot(x - wanted[0], y - wanted[1]) < 1e-6);
  });
});

Deno.test("keys that cannot work are refused with the cause", async () => {
  const points = (...pairs) => `transform: ${JSON.stringify(pairs.map(([from, to]) => ({ from, to })))}`;
  const refusals = [
    ["format: tuio, listen: 0.0.0.0", /list the tracker under allow/],
    ["format: osc", /osc needs the address/],
    ["format: osc, address: /a, arguments: [id, u, v]", /must name x and y/],
    ["format: tuio, topic: a", /is only for format: mqtt/],
    [`format: tuio, ${points([[0, 0], [0, 0]], [[1, 0], [4, 0]])}`, /two must differ along both axes/],
    [`format: tuio, ${points([[0, 0], [0, 0]], [[1, 1], [1, 2]], [[2, 2], [3, 0]])}`, /no three may lie on one line/],
    [
      `format: tuio, ${points([[0, 0], [0, 0]], [[1, 0], [1, 0]], [[1, 1], [0, 1]], [[0, 1], [1, 1.2]])}`,
      /must belong with/,
    ],
  ];
  for (const [keys, expected] of refusals) await assert.rejects(siteWith(keys), expected);
});
