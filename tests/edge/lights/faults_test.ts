import assert from "node:assert/strict";
import { angleBetween_deg, onFloor } from "../../../core/vector.ts";
import { touches } from "../../../edge/lights/zones.ts";
import { mac, miss_m, onTap, onTwin } from "./stage.ts";

const RING = { ring: { fixture: "rgb", universe: "a", address: 1 } };
const ARTNET_AND_SACN = { a: { protocol: "artnet", link: "twin" }, b: { protocol: "sacn", link: "twin", number: 7 } };

Deno.test("a scene that holds still is refreshed, and sequence numbers wrap on each universe by its own rule", async () => {
  await using room = await onTap({ universes: ARTNET_AND_SACN, ambient: RING });
  await room.run(16);
  const { a, b } = room.packets;
  assert.ok(a.length > 600);
  assert.ok(a.length === b.length);
  assert.ok(a.slice(1).every(({ t_ms }, i) => Math.abs(t_ms - a[i].t_ms - 25) < 1e-6));
  assert.deepEqual(a.map(({ bytes }) => bytes[12]), a.map((_, i) => i % 255 + 1));
  assert.deepEqual(b.map(({ bytes }) => bytes[111]), b.map((_, i) => i % 256));
});

Deno.test("a restart sends no blank frame and no ending, and a stop sends the house colour and three endings", async () => {
  const ambient = { ring: { ...RING.ring, universe: "b" } };
  const room = await onTap({ universes: ARTNET_AND_SACN, ambient, house: [9, 8, 7] });
  room.wanted.colours = [[200, 0, 100]];
  await room.run(2);
  room.crash("lights");
  await room.run(2);
  const shown = () => room.packets.b.map(({ bytes }) => `${bytes[112]}: ${bytes.subarray(126, 129)}`);
  assert.deepEqual([...new Set(shown())], ["0: 200,0,100"]);
  const gaps_ms = room.packets.b.slice(1).map(({ t_ms }, i) => t_ms - room.packets.b[i].t_ms);
  assert.ok(Math.max(...gaps_ms) > 250);
  assert.ok(Math.max(...gaps_ms) < 1000);
  assert.equal(new Set(room.packets.b.map(({ bytes }) => `${bytes.subarray(22, 38)}`)).size, 1);
  await room[Symbol.asyncDispose]();
  assert.deepEqual(shown().slice(-4), ["0: 9,8,7", "64: 9,8,7", "64: 9,8,7", "64: 9,8,7"]);
});

/** Has a finger follow a path, and reports what the motors were told and what the beam really did. */
async function follow(path: (t_s: number) => number[], seconds: number, lights = {}) {
  const config = { fingers: { one: mac(1) }, ...lights };
  const twin = await onTwin(config);
  const tap = await onTap(config);
  await using _twin = twin;
  await using _tap = tap;
  for (const room of [twin, tap]) {
    room.wanted.spots = () => {
      const t_s = Math.max(0, room.clock.now_ms() / 1000 - 6);
      const [x_m, y_m] = path(t_s);
      const [x, y] = path(t_s + 0.01);
      return [{ id: "s", x_m, y_m, vx_m_s: t_s && 100 * (x - x_m), vy_m_s: t_s && 100 * (y - y_m) }];
    };
  }
  await tap.run(6 + seconds);
  await twin.run(6);
  const glances = [];
  for (let t_s = 0; t_s < seconds; t_s += 0.05) {
    const beam = (await twin.shining()).get("one")?.beam;
    const [x_m, y_m] = path(t_s);
    glances.push({ beam, x_m, y_m, off_deg: beam ? angleBetween_deg(beam.direction, [x_m, y_m, -5]) : 0 });
  }
  const angles = (channel: number, range_deg: number) =>
    tap.frames().filter(({ t_ms }) => t_ms > 6000).map(({ dmx }) =>
      range_deg * (256 * dmx[channel] + dmx[channel + 1]) / 65_535
    );
  const steps = (degrees: number[]) => degrees.slice(1).map((angle, i) => Math.abs(angle - degrees[i]));
  const pan = steps(angles(8, 540));
  const tilt = steps(angles(10, 270));
  assert.ok(Math.max(...pan) <= 150 / 40 + 0.01, "the speed limits");
  assert.ok(Math.max(...tilt) <= 120 / 40 + 0.01, "the speed limits");
  const darkSpells = glances.filter(({ beam }, i, all) => !beam && all[i - 1]?.beam).length;
  return { glances, darkSpells, panned_deg: pan.reduce((a, b) => a + b) };
}

Deno.test("a target that walks under the head stays lit, and straight beneath it the head tilts through", async () => {
  for (const y_m of [0, 0.05, 0.2, 0.6]) {
    const { glances, panned_deg } = await follow((t_s) => [1.4 * t_s - 4, y_m], 6);
    assert.ok(glances.every(({ beam, x_m }) => miss_m(beam, x_m, y_m) < 0.4), `at ${y_m} m from the axis`);
    assert.ok(panned_deg < (y_m === 0 ? 1 : 180), `${panned_deg}° at ${y_m} m`);
  }
});

Deno.test("a target that circles the head forces unwinds, and the beam is dark for each", async () => {
  const { glances, darkSpells } = await follow((t_s) => [3 * Math.cos(t_s / 2), 3 * Math.sin(t_s / 2)], 26);
  assert.ok(darkSpells >= 1, `${darkSpells}`);
  assert.ok(darkSpells <= 3, `${darkSpells}`);
  assert.ok(glances.every(({ off_deg }) => off_deg < 3), `${Math.max(...glances.map(({ off_deg }) => off_deg))}`);
  assert.ok(glances.filter(({ beam }) => beam).length > 0.75 * glances.length);
});

Deno.test("no light falls in a no-go zone, at a walk or in a jump", async () => {
  const no_go = { desk: { x_m: [-0.5, 0.5], y_m: [2.5, 3.5], z_m: [0, 1] } };
  for (const path of [(t_s: number) => [1.4 * t_s - 5, 3], (t_s: number) => [t_s < 2 ? -2.5 : 2.5, 3]]) {
    const { glances, darkSpells } = await follow(path, 7, { no_go });
    assert.ok(darkSpells >= 1);
    assert.ok(glances.at(-1)!.beam);
    for (const { beam } of glances.filter(({ beam }) => beam)) {
      // The cone is 17° wide.
      assert.ok(angleBetween_deg(beam!.direction, [0, 3, -5]) > 8.5 + 4, `${onFloor(beam!.origin, beam!.direction)}`);
    }
  }
});

Deno.test("a zone stops a beam that passes through it on the way, and not one that passes over it", () => {
  const zone = { x_m: [2, 3], y_m: [-1, 1], z_m: [0, 2] };
  const toward = (x_m: number) => [x_m / Math.hypot(x_m, 5), 0, -5 / Math.hypot(x_m, 5)] as const;
  // With no width, the beam grazes the box's near foot at 2 m and its far top at 5 m.
  assert.deepEqual(
    [1.5, 2.5, 4.9, 6, -3].map((x_m) => touches(zone, [0, 0, 5], toward(x_m), 0)),
    [0, 1, 1, 0, 0].map(Boolean),
  );
  assert.deepEqual([1.5, 6, -3].map((x_m) => touches(zone, [0, 0, 5], toward(x_m), 17)), [true, true, false]);
});
