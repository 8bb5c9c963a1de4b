import assert from "node:assert/strict";
import { z } from "zod";
import { KINDS } from "../../../exhibit/components/kinds.ts";
import type { AnyKind } from "../../../exhibit/site/site.ts";
import { HAPPENING } from "../../../mqtt/topics/mind.ts";
import { NOTES } from "../../../mqtt/topics/music.ts";
import { WIZARD } from "../../../mqtt/topics/wizard.ts";
import { scratch, testWith } from "../../needs.ts";
import { virtualRoom } from "../../support/room.ts";
import { readWire, siteText } from "./stage.ts";

const row = (y_m: number) => ({ link: "twin", speakers: [{ x_m: -4, y_m, z_m: 3 }, { x_m: 4, y_m, z_m: 3 }] });

/** A composer, a main synthesiser and a matrix of two, with a tap on each wire. */
async function tapped() {
  const wires = { $main: [] as number[], south: [] as number[], north: [] as number[] };
  const times_ms: number[] = [];
  const taps: AnyKind = {
    kind: "taps",
    description: "",
    config: () => z.strictObject({}),
    start(_config, { patchboard, clock }) {
      for (const [name, bytes] of Object.entries(wires)) {
        const write = (some: Uint8Array) => bytes.push(...some) && name === "north" && times_ms.push(clock.now_ms());
        patchboard.offer(`music/${name}`, () => ({ write, close() {} }));
      }
    },
  };
  using folder = scratch();
  const agents = { taps: {}, composer: {}, music: { link: "twin", matrix: { south: row(-3), north: row(3) } } };
  const room = await virtualRoom(folder.write("site.yaml", siteText(agents)), [], { kinds: [...KINDS, taps] });
  await room.run(1);
  return { ...room, wires, times_ms };
}

testWith(
  ["mido"],
  "an event sounds from the nearest pair, panned to its place, and one with no place from all",
  async () => {
    await using room = await tapped();
    const happenings = [
      { kind: "bounce", x_m: -4.5, y_m: -1 },
      { kind: "drum", variant: 1, x_m: 2, y_m: 5 },
      { kind: "never-heard-of" },
    ];
    for (const happening of happenings) {
      room.watcher.bus.publish(HAPPENING, happening);
      await room.run(0.001);
    }
    const heard = async (bytes: number[]) => (await readWire(bytes)).notes.map(({ program, pan }) => [program, pan]);
    assert.deepEqual(await heard(room.wires.south), [[13, 0], [11, 64]]);
    assert.deepEqual(await heard(room.wires.north), [[null, 95], [11, 64]]);
    const { notes } = await readWire(room.wires.$main);
    assert.ok(notes.length > 0);
    assert.ok(notes.every(({ channel }) => channel < 9));
  },
);

testWith(["mido"], "no note outlasts a crash of the music agent or of the composer", async () => {
  await using room = await tapped();
  const stuck = async () => (await readWire(room.wires.$main)).stuck;
  assert.ok(await stuck() > 0);
  room.crash("music");
  assert.equal(await stuck(), 0);
  await room.run(5);
  assert.ok(await stuck() > 0);
  for (let i = 0; i < 50; i++) await (room.crash("composer"), room.run(0.08));
  assert.equal(await stuck(), 0);
});

Deno.test("an idle synthesiser hears from us within the 300 ms that Active Sensing allows", async () => {
  await using room = await tapped();
  await room.run(5);
  const gaps_ms = room.times_ms.slice(1).map((at_ms, i) => at_ms - room.times_ms[i]);
  assert.ok(room.wires.north.includes(0xfe));
  assert.ok(gaps_ms.length > 20);
  assert.ok(Math.max(...gaps_ms) < 270);
});

Deno.test("a flood of happenings is thinned, and nothing plays while the microphones are calibrated", async () => {
  await using room = await tapped();
  const messages = room.watcher.collect(NOTES);
  for (let i = 0; i < 100; i++) room.watcher.bus.publish(HAPPENING, { kind: "bounce" });
  await room.run(0.01);
  assert.equal(messages.splice(0).length, 4);
  const run = { subject: "microphones", steps: [], step: 0, prompt: { text: "" }, summary: [] };
  for (const status of ["running", "saved"] as const) {
    room.watcher.bus.publish(WIZARD, { subjects: [], run: { ...run, status } });
    await room.run(5);
    assert.equal(messages.splice(0).length > 0, status === "saved");
  }
});
