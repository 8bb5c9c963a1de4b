import assert from "node:assert/strict";
import { writeLook } from "../../../edge/lights/fixtures/look.ts";
import { readProfile } from "../../../edge/lights/fixtures/read.ts";
import { Lamp, type LampMemory } from "../../../edge/lights/lamps.ts";
import { SimulatedFixture } from "../../../exhibit/components/lights/twin/fixture.ts";

Deno.test("a lamp that lost power 59 s after it was last saved still gets its 8 minutes to cool", async () => {
  const [{ orders }] = (await readProfile("mac-250", ".")).modes;
  for (const off_s of [10, 430, 470, 600]) {
    const lamp = new Lamp(orders, { strike: "at_start", spacing: 5, cooling: 480 });
    lamp.restore({ lit: true, cooling_s: 0 }, 59 + off_s);
    lamp.reachable = true;
    lamp.schedule(true);
    let waited_s = 0;
    for (; !lamp.due && waited_s < 1000; waited_s++) lamp.step(1);
    assert.ok(off_s + waited_s >= 480, `${off_s} s, then ${waited_s} s`);
    assert.ok(off_s + waited_s <= Math.max(490, off_s), `${off_s} s, then ${waited_s} s`);
  }
});

Deno.test("closing douses a lamp that an operator struck, or that burned on while its agent was away", async () => {
  const [{ orders }] = (await readProfile("mac-250", ".")).modes;
  const after = (memory: Omit<LampMemory, "cooling_s">, scheduled: boolean) => {
    const lamp = new Lamp(orders, { strike: "at_start", spacing: 5, cooling: 480 });
    lamp.restore({ ...memory, cooling_s: 0 }, 7200);
    lamp.reachable = true;
    lamp.schedule(scheduled);
    lamp.step(0.025);
    return lamp.state;
  };
  assert.equal(after({ lit: true, scheduled: true }, false), "dousing");
  assert.equal(after({ lit: true, scheduled: true, wanted: true }, false), "dousing");
  assert.equal(after({ lit: false, scheduled: true, wanted: false }, true), "off");
  assert.equal(after({ lit: false, scheduled: false, wanted: false }, true), "waiting");
});

Deno.test("a simulated lamp strikes even if a busy PC misses most of the twin's turns", async () => {
  const mode = (await readProfile("mac-250", ".")).modes[3];
  const slots = new Uint8Array(512);
  const fixture = new SimulatedFixture("finger", mode, slots);
  writeLook(mode, { ...fixture.look, order: "lamp_on" }, slots);
  fixture.step(0.02, 0.02);
  slots.fill(0);
  assert.equal(fixture.lit, false);
  fixture.step(0.02, mode.orders.lamp_on!.hold_s + 0.25);
  assert.equal(fixture.lit, true);
});

Deno.test("a MAC 250 whose menu has disabled lamp-off is doused by the values that override the menu", async () => {
  // By channel: the first filter's band, open gobos, and a prism that is in but still.
  const cases = [
    ["mac-250", { 3: [200, 203], 4: [0, 9], 7: [80, 89] }],
    ["mac-250-krypton", { 3: [160, 163], 4: [0, 4], 8: [80, 89] }],
    ["mac-250-entour", { 3: [160, 163], 4: [0, 4], 7: [0, 7], 9: [80, 89] }],
  ] as const;
  for (const [name, wanted] of cases) {
    const [mode] = (await readProfile(name, ".")).modes;
    const slots = new Uint8Array(512);
    const fixture = new SimulatedFixture("finger", mode, slots);
    const isLitAfter = (seconds: number) => {
      for (let s = 0; s <= seconds; s++) fixture.step(1);
      return fixture.lit;
    };
    fixture.lit = true;
    slots[0] = 255;
    assert.equal(isLitAfter(10), true, name);
    writeLook(mode, { ...fixture.look, level: 1, open: true, gobo: 3, order: "lamp_off" }, slots);
    for (const [channel, [from, to]] of Object.entries(wanted)) {
      const value = slots[Number(channel) - 1];
      assert.ok(value >= from, `${name} has ${value} on channel ${channel}`);
      assert.ok(value <= to, `${name} has ${value} on channel ${channel}`);
    }
    assert.deepEqual([slots[1], isLitAfter(6)], [0, false], name);
  }
});
