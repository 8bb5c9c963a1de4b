import assert from "node:assert/strict";
import { quantile } from "../../../core/arithmetic.ts";
import { AmbientRing } from "../../../edge/lights/ambient.ts";
import { LAMPS, MASTER, OVERRIDE, SLOTS } from "../../../mqtt/topics/lights.ts";
import { mac, miss_m, onTap, onTwin } from "./stage.ts";

const RING = { ring: { fixture: "rgb", count: 4, universe: "a", address: 100 } };
const TWO = { fingers: { west: mac(1, -4), east: mac(14, 4) }, ambient: RING };
/** For both lamps to strike. */
const WARM_S = 9;

Deno.test("a spot becomes the MAC 250's own values: shutter, dimmer, nearest colour, gobo and 16-bit pan", async () => {
  await using room = await onTap({ fingers: { one: mac(1) } });
  room.wanted.spots = [{ id: "s", x_m: 5 * Math.SQRT1_2, y_m: 5 * Math.SQRT1_2, colour: [255, 10, 0], gobo: 3 }];
  await room.run(6);
  const { dmx } = room.frames().at(-1)!;
  assert.ok(dmx[1] >= 20, `${dmx.subarray(1, 14)}`);
  assert.ok(dmx[1] <= 49, `${dmx.subarray(1, 14)}`);
  assert.ok(dmx[4] >= 30, `${dmx.subarray(1, 14)}`);
  assert.ok(dmx[4] <= 39, `${dmx.subarray(1, 14)}`);
  // Red is slot 7 of the wheel, and 45° is 1/12 of pan's travel and 1/6 of tilt's.
  assert.deepEqual([dmx[2], dmx[3]], [255, 7 * 12]);
  const pan = 256 * dmx[8] + dmx[9];
  const tilt = 256 * dmx[10] + dmx[11];
  assert.ok(Math.abs(pan - 65_535 * 7 / 12) < 1, `${pan} ${tilt}`);
  assert.ok(Math.abs(tilt - 65_535 * 2 / 3) < 1, `${pan} ${tilt}`);
});

Deno.test("a spot gets the nearer finger, and when the brain goes quiet it dims and the ring goes to house", async () => {
  await using room = await onTwin({ ...TWO, house: [100, 50, 0] });
  await room.run(WARM_S);
  Object.assign(room.wanted, { spots: [{ id: "s", x_m: 3, y_m: 2, z_m: 1 }], colours: [[0, 0, 255], [255, 0, 0]] });
  await room.run(3);
  let seen = await room.shining();
  assert.deepEqual([...seen.keys()], ["east", "ring/1", "ring/2", "ring/3", "ring/4"]);
  assert.ok(miss_m(seen.get("east")!.beam, 3, 2, 1) < 0.005);
  assert.deepEqual(room.beams().beams.map(({ holder, state }) => [holder, state]), [["watcher/s", "lit"]]);
  assert.deepEqual(room.beams().ambient, [[0, 0, 255], [128, 0, 128], [255, 0, 0], [128, 0, 128]]);

  Object.assign(room.wanted, { spots: undefined, colours: undefined });
  await room.run(1.6);
  assert.equal((await room.shining()).has("east"), false);
  await room.run(2);
  seen = await room.shining();
  const { colour, level } = seen.get("ring/1")!;
  assert.deepEqual([colour.map((part) => Math.round(255 * part * level)), room.beams().house], [[100, 50, 0], true]);
});

Deno.test("blackout, grand master and an override hold against the show, and through a restart", async () => {
  await using room = await onTwin(TWO);
  await room.run(WARM_S);
  Object.assign(room.wanted, { spots: [{ id: "s", x_m: 4, y_m: 1 }], colours: [[255, 255, 255]] });
  await room.run(2);
  await room.ask(OVERRIDE, "lights", { fixture: "east", look: { x_m: 0, y_m: -3 } });
  await room.ask(OVERRIDE, "lights", { fixture: "ring", look: { colour: [0, 255, 0] } });
  await room.ask(MASTER, "lights", { grand_master: 0.5 });
  room.crash("lights");
  await room.run(5);
  const seen = await room.shining();
  assert.ok(miss_m(seen.get("east")!.beam, 0, -3) < 0.01);
  assert.ok(miss_m(seen.get("west")!.beam, 4, 1) < 0.01);
  assert.ok(seen.values().every(({ level }) => Math.abs(level - 0.5) < 0.01));
  assert.deepEqual(seen.get("ring/2")!.colour, [0, 1, 0]);

  await room.ask(MASTER, "lights", { blackout: true });
  assert.equal((await room.shining()).size, 0);
  room.crash("lights");
  for (let i = 0; i < 80; i++) assert.equal((await room.shining()).size, 0);
  await assert.rejects(room.ask(OVERRIDE, "lights", { fixture: "eats", look: null }), /did you mean "east"/);
  await assert.rejects(room.ask(OVERRIDE, "lights", { fixture: "east", look: { x_m: 1 } }), /go together/);
});

Deno.test("lamps strike 5 s apart, and a doused one cools for 8 minutes, even across a restart", async () => {
  await using room = await onTap({ fingers: { a: mac(1), b: mac(14), c: mac(27) } });
  /** When each stay of a shutter channel within a range of values began, and how long it lasted. */
  const stays = (channel: number, from: number, to: number) => {
    const found: { at_s: number; for_s: number }[] = [];
    let was = false;
    for (const { t_ms, dmx } of room.frames()) {
      const is = dmx[channel] >= from && dmx[channel] <= to;
      if (is && !was) found.push({ at_s: t_ms / 1000, for_s: 0 });
      if (is) found.at(-1)!.for_s += 0.025;
      was = is;
    }
    return found;
  };
  await room.run(20);
  const strikes = [1, 14, 27].flatMap((channel) => stays(channel, 228, 237));
  assert.equal(strikes.length, 3);
  assert.ok(strikes.every(({ at_s, for_s }, i) => for_s >= 2 && (i === 0 || at_s - strikes[i - 1].at_s >= 4.99)));

  await room.ask(LAMPS, "lights", { action: "off", fixtures: ["a"] });
  await room.run(10);
  await room.ask(LAMPS, "lights", { action: "on", fixtures: ["a"] });
  assert.deepEqual(room.rig().fingers.map(({ lamp }) => lamp), ["cooling", "on", "on"]);
  await room.run(60);
  room.crash("lights");
  await room.run(500);
  const [doused] = stays(1, 248, 255);
  const [, again] = stays(1, 228, 237);
  const cooled_s = again.at_s - doused.at_s - doused.for_s;
  assert.ok(doused.for_s >= 5, `${cooled_s}`);
  assert.ok(cooled_s >= 479.9, `${cooled_s}`);
  assert.ok(cooled_s < 490, `${cooled_s}`);
  // The restart may have been a power cut, so the others are struck again too, once they would have cooled.
  assert.ok(stays(14, 228, 237)[1].at_s > 90 + 480);
  assert.deepEqual([stays(1, 208, 217), stays(14, 248, 255)], [[], []]);
});

Deno.test("a finger that is resetting hands its spot to another", async () => {
  await using room = await onTwin(TWO);
  await room.run(WARM_S);
  room.wanted.spots = [{ id: "s", x_m: 4, y_m: 1 }];
  await room.run(2);
  await room.ask(LAMPS, "lights", { action: "reset", fixtures: ["east"] });
  await room.run(8);
  assert.ok(miss_m((await room.shining()).get("west")?.beam, 4, 1) < 0.01);
  assert.deepEqual(room.rig().fingers.map(({ lamp }) => lamp), ["on", "resetting"]);
  await assert.rejects(room.ask(LAMPS, "lights", { action: "on", fixtures: ["ring"] }), /ring has no lamp on value/);
});

Deno.test("another agent may borrow free channels, and not those of a light", async () => {
  await using room = await onTap({ fingers: { one: mac(1) }, lamps: { strike: "on_command" } });
  await room.run(1);
  const blocks = [[1, 250], [13, 7, 7], [14, 1, 2], [512, 9, 9]]
    .map(([address, ...values]) => ({ universe: "a", address, values }));
  room.watcher.bus.publish(SLOTS, { blocks });
  await room.run(1);
  const { dmx } = room.frames().at(-1)!;
  assert.deepEqual([dmx[1] < 20, dmx[13], dmx[14], dmx[15], dmx[512]], [true, 0, 1, 2, 0]);
});

Deno.test("however fast it is driven, the ring flashes at most three times a second", () => {
  for (let period = 2; period <= 30; period++) {
    const ring = new AmbientRing(1);
    const reds = Array.from({ length: 400 }, (_, frame) => {
      ring.step(0.025, [frame % period < period / 2 ? [255, 0, 0] : [0, 0, 0]], 0);
      return ring.colours[0];
    }).filter((red, i, all) => red !== all[i - 1]);
    const peaks = reds.filter((red, i) => red > reds[i - 1] && red > reds[i + 1]).length;
    assert.ok(peaks <= 30, `${peaks} flashes in 10 s at a period of ${period}`);
    assert.ok(period < 20 || peaks >= 12, `${peaks} flashes in 10 s at a period of ${period}`);
  }
});

Deno.test("leading a target that moves at 1.4 m/s makes up for the head's lag", async () => {
  await using room = await onTwin({ fingers: { one: mac(1, 0, 3) } });
  await room.run(4);
  const medians = [];
  for (const vx_m_s of [0, 1.4]) {
    const start_ms = room.clock.now_ms() + 2000;
    const x_m = (t_ms = room.clock.now_ms()) => -5 + 1.4 * Math.max(0, t_ms - start_ms) / 1000;
    room.wanted.spots = () => [{ id: "s", x_m: x_m(), y_m: 0, vx_m_s }];
    await room.run(3);
    const misses = [];
    for (let i = 0; i < 100; i++) {
      const x = x_m();
      misses.push(miss_m((await room.shining()).get("one")?.beam, x, 0));
    }
    medians.push(quantile(misses, 0.5));
  }
  assert.ok(medians[0] > 0.15, `${medians}`);
  assert.ok(medians[1] < 0.06, `${medians}`);
});
