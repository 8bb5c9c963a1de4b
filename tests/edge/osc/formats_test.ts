import assert from "node:assert/strict";
import { fromBuffer } from "osc-min";
import { Channels } from "../../../edge/osc/channels.ts";
import { Lists } from "../../../edge/osc/lists.ts";
import { Surface } from "../../../edge/osc/surface.ts";
import { Tuio } from "../../../edge/osc/tuio.ts";

// From -5 to 5 m across, and from -2.5 to 2.5 m up.
const surface = new Surface({
  bounds: { min: { x_m: -4.5, y_m: -2 }, max: { x_m: 4.5, y_m: 2 } },
  layout: { pitch_m: 1 },
});
const visitor = (id: number, more = {}) =>
  surface.cursor({ id, x_m: 0, y_m: 0, speed_m_s: 0, heading_rad: 0, weight_kg: 70, age_s: 1, people: 1, ...more });
const read = (datagram: Uint8Array) =>
  fromBuffer(datagram).elements.map(({ address, args }) => [address, ...args.map(({ value }) => value)]);
const readAll = (datagrams: Uint8Array[]) => datagrams.flatMap(read);

Deno.test("TUIO's velocities and acceleration are in surfaces a second, with y downward", () => {
  const tuio = new Tuio("lab");
  const north = (speed_m_s: number) => [visitor(7, { x_m: -2.5, y_m: 1.25, speed_m_s, heading_rad: Math.PI / 2 })];
  tuio.visitors(north(1.25), 1000);
  const [source, alive, set, fseq] = readAll(tuio.visitors(north(2.5), 1500)).map((message) => message.slice(1));
  assert.deepEqual([source, alive, fseq], [["source", "innervate@lab"], ["alive", 7], ["fseq", 2]]);
  assert.deepEqual(set.slice(1).map((value) => Number(value.toFixed(6))), [7, 0.25, 0.25, 0, -0.5, 0.5]);
});

Deno.test("a crowd's TUIO frame is split into datagrams that each list everyone, under one frame number", () => {
  const ids = Array.from({ length: 100 }, (_, i) => i + 1);
  const datagrams = new Tuio("lab").visitors(ids.map((id) => visitor(id)), 0);
  assert.ok(datagrams.length > 1);
  assert.ok(datagrams.every(({ length }) => length <= 1400));
  for (const messages of datagrams.map(read)) {
    assert.deepEqual(messages[1].slice(1), ["alive", ...ids]);
    assert.deepEqual(messages.at(-1).slice(1), ["fseq", 1]);
  }
  assert.deepEqual(readAll(datagrams).filter(([, command]) => command === "set").map(([, , id]) => id), ids);
});

Deno.test("lists say who left and who entered, and count people rather than tracks", () => {
  const lists = new Lists(surface);
  lists.visitors([visitor(1), visitor(2)]);
  const told = readAll(lists.visitors([visitor(2), visitor(3, { people: 2 })]));
  assert.deepEqual(told.map(([address, first]) => `${address} ${first}`), [
    "/innervate/leave 1",
    "/innervate/enter 3",
    "/innervate/visitor 2",
    "/innervate/visitor 3",
    "/innervate/count 3",
  ]);
});

Deno.test("a sound's kind stays text, even where it is the name of an OSC type", () => {
  const [message] = readAll(new Lists(surface).sound({ kind: "bang", x: 0.5, y: 0.25, level_db: 80, confidence: 1 }));
  assert.deepEqual(message, ["/innervate/sound", "bang", 0.5, 0.25, 80, 1, 0]);
});

Deno.test("a sound with only a direction sends it first", () => {
  const sound = { kind: "speech", x: -1, y: -1, level_db: -30, confidence: 1, azimuth_deg: 135 };
  assert.deepEqual(readAll(new Lists(surface).sound(sound)), [
    ["/innervate/direction", "speech", 135],
    ["/innervate/sound", "speech", -1, -1, -30, 1, 0],
  ]);
  assert.deepEqual(readAll(new Channels(surface, 2).sound(sound)).slice(-2), [
    ["/innervate/sound/speech/azimuth_deg", 135],
    ["/innervate/sound/speech/count", 1],
  ]);
});

Deno.test("a visitor keeps their slot, and a slot is off for a frame before the next has it", () => {
  const channels = new Channels(surface, 2);
  const slots = (...ids: number[]) =>
    readAll(channels.visitors(ids.map((id) => visitor(id)))).filter(([address]) => address.endsWith("/id"))
      .map(([, id]) => id);
  assert.deepEqual([slots(5, 6, 7), slots(6, 7), slots(6, 7)], [[5, 6], [0, 6], [7, 6]]);
});
