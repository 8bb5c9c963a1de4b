// The real floor agent against the compiled image, on six emulated chips in virtual time.
import assert from "node:assert/strict";
import { z } from "zod";
import type { ChannelEvents } from "../../edge/link/link.ts";
import { KINDS } from "../../exhibit/components/kinds.ts";
import type { AnyKind } from "../../exhibit/site/site.ts";
import { COLOURS, LOAD } from "../../mqtt/topics/floor.ts";
import { HEALTH } from "../../mqtt/topics/system.ts";
import { scratch, testWith } from "../needs.ts";
import { launch } from "../support/cli.ts";
import { virtualRoom } from "../support/room.ts";
import { BUILT_IN_RGB, EmulatedRing, tileImage, weigh } from "./emulated_ring.ts";

const SITE = `version: 1
site: bench
floor: { shape: square, grid: { columns: 6, rows: 1 } }
agents:
  chips:
  floor:
    stuck_after: 1h
    reflexes: { light_colour: "#00ff00", heavy_colour: "#00ff00", fade: 1ms }
    reflexes_from: reflexes.ts
    rings: { a: { link: twin, tiles: 5..0 } }
`;
const DESIGN = `export default (tile: { x_m: number }) =>
  tile.x_m < -1.5 ? { light_colour: "#ff0000", heavy_colour: "#ff0000" } : undefined;`;
const RED = [255, 0, 0];
const GREEN = [0, 255, 0];

testWith(["avr-gcc"], "the floor agent runs a ring of real firmware", async (t) => {
  using folder = scratch();
  folder.write("reflexes.ts", DESIGN);
  const { hex, elf } = await tileImage();
  const ring = new EmulatedRing(hex, 6);
  const chips: AnyKind = {
    kind: "chips",
    description: "",
    config: () => z.strictObject({}),
    start(_config, { patchboard, clock }) {
      let host: ChannelEvents | undefined;
      patchboard.offer("floor/a", (plugged) => (host = plugged, { write: (bytes) => ring.send(bytes), close() {} }));
      clock.every(1, () => host?.data(ring.run(1)));
    },
  };
  await using room = await virtualRoom(folder.write("site.yaml", SITE), [], { kinds: [chips, ...KINDS] });
  const healths = room.watcher.collect(HEALTH);
  const figure = (name: string) =>
    healths.findLast(({ kind }) => kind === "floor")!.figures.find((f) => f.name === name)!.value;
  const colour = async (position: number) =>
    (await ring.colour(position, (ms) => room.run(ms / 1000))).map((level) => level > 250 ? 255 : level);
  const stepOn = async (position: number) => {
    weigh(ring.chips[position], 60);
    await room.run(0.02);
    const shown = await colour(position);
    weigh(ring.chips[position], 0);
    await room.run(0.02);
    return shown;
  };
  let writes = 0;
  for (const chip of ring.chips) chip.onEepromWrite = () => writes++;

  await t.step("it finds the tiles, and gives each its own config", async () => {
    await room.run(0.12);
    assert.deepEqual(await stepOn(0), BUILT_IN_RGB);
    await room.run(2);
    assert.deepEqual([figure("tiles"), room.raised], [6, []]);
    assert.deepEqual([await stepOn(0), await stepOn(5)], [GREEN, RED]);
  });

  await t.step("a footstep is weighed on the right tile", async () => {
    weigh(ring.chips[1], 72);
    await room.run(0.1);
    assert.deepEqual(room.loadedTiles(), ["4"]);
    assert.ok(Math.abs(room.load("4") - 72) < 1.5, `${room.load("4")} kg`);
  });

  await t.step("the brain overrides some tiles, and they are back on reflexes 250 ms after it stops", async () => {
    weigh(ring.chips[2], 72);
    const frame = { answers_ms: 0, rgb: new Uint8Array(18).fill(255), reflexes: Uint8Array.of(1 << 3) };
    room.watcher.bus.publish(COLOURS, frame);
    await room.run(0.03);
    assert.deepEqual([await colour(1), await colour(2)], [[255, 255, 255], GREEN]);
    await room.run(0.25 - 0.03 - 2 * 0.043);
    assert.deepEqual(await colour(1), GREEN);
    for (const chip of ring.chips) weigh(chip, 0);
  });

  await t.step("a corrupted byte costs one frame, and makes no footstep", async () => {
    await room.run(0.1);
    const loads = room.watcher.collect(LOAD);
    let count = 0;
    ring.cables.set(3, (bytes) => bytes.map(([cycle, byte]) => [cycle, ++count === 51 ? byte ^ 0x80 : byte]));
    await room.run(2);
    assert.deepEqual([figure("damaged_frames"), room.raised], [1, []]);
    assert.ok(loads.length >= 99);
    assert.ok(loads.every(({ tiles }) => tiles.length === 0));
  });

  await t.step(
    "a cut cable raises an alert that names the place, and the tiles beyond it still answer steps",
    async () => {
      ring.cables.set(4, () => []);
      await room.run(0.6);
      assert.match(
        room.alerts.get("floor/ring-a")!,
        /^Ring a \(twin\) is cut between tile 2 \(number 4\) and tile 1 \(number 5\)/,
      );
      assert.deepEqual(await stepOn(5), RED);
      ring.cables.clear();
      await room.run(0.2);
      assert.deepEqual([room.raised, room.alerts.size], [["floor/ring-a"], 0]);
    },
  );

  await t.step("a restarted agent finds the configs in place, and wears no EEPROM", async () => {
    writes = 0;
    room.crash("floor");
    await room.run(1);
    assert.deepEqual([writes, room.states.get("floor")], [0, "ready"]);
  });

  await t.step("a replaced tile gets its config unaided, even if its power fails while it is storing it", async () => {
    const chip = ring.chips[5];
    chip.eeprom.memory.fill(0xff);
    chip.powerOn();
    chip.onEepromWrite = () => ++writes === 10 && chip.powerOff();
    await room.run(0.6);
    assert.equal(writes, 10);
    chip.powerOn();
    await room.run(0.12);
    assert.deepEqual(await stepOn(5), BUILT_IN_RGB);
    await room.run(0.6);
    ring.cables.set(0, () => []);
    chip.powerOn();
    await room.run(0.12);
    assert.deepEqual(await stepOn(5), RED);
    await room.run(0.5);
    assert.match(room.alerts.get("floor/ring-a")!, /is cut between this PC and tile 5 \(number 1\)/);
    ring.cables.clear();
    await room.run(0.3);
  });

  await t.step("load keeps its rate and order while every millisecond counter wraps, twice", async () => {
    const { stdout } = await launch("avr-nm", [folder.write("tile.elf", elf)]).done;
    const counterAt = parseInt(/(\w+) b now_ms/.exec(stdout)![1], 16) & 0xffff;
    room.raised.length = 0;
    weigh(ring.chips[0], 40);
    await room.run(0.1);
    const loads = room.watcher.collect(LOAD);
    for (const _wrap of [1, 2]) {
      ring.chips.forEach((chip, i) => chip.cpu.dataView.setUint32(counterAt, 2 ** 32 - 50 * (i + 1), true));
      await room.run(0.5);
      assert.ok(ring.chips.every((chip) => chip.cpu.dataView.getUint32(counterAt, true) < 500));
    }
    assert.deepEqual([loads.map(({ tiles }) => tiles), room.raised], [Array(50).fill([5]), []]);
    assert.ok(ring.chips.every((chip) => chip.overruns === 0));
  });
});
