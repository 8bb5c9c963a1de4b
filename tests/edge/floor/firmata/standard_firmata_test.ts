// The floor agent against the real StandardFirmata image, on an emulated Uno.
import assert from "node:assert/strict";
import { RealClock } from "../../../../core/clock.ts";
import { KINDS } from "../../../../exhibit/components/kinds.ts";
import { startHost } from "../../../../exhibit/operations/host.ts";
import { loadSite } from "../../../../exhibit/site/load.ts";
import type { AnyKind } from "../../../../exhibit/site/site.ts";
import { serveOnLoopback } from "../../../../exhibit/twin/loopback.ts";
import { LocalBroker } from "../../../../mqtt/local_broker.ts";
import { COLOURS, READINGS } from "../../../../mqtt/topics/floor.ts";
import { scratch, testWith } from "../../../needs.ts";
import { probe } from "../../../support/probe.ts";
import { virtualRoom } from "../../../support/room.ts";
import { plugIn } from "../../../support/serial.ts";
import { until } from "../../../support/waiting.ts";
import { emulatedUno, isNear } from "./uno.ts";

const RGB = [200, 100, 10, 0, 255, 60];
const ALERT = "floor/board-a";
const BOOT_MS = 2500;
/** 20 counts of 4096 over 5 V. */
const VOLTS_PER_KG = 20 * 5 / 4096;

const siteText = (board: string, others = "") =>
  "version: 1\nsite: lab\nfloor: { grid: { columns: 2, rows: 1 } }\n" +
  `agents: { ${others} floor: { stuck_after: 1h, boards: { a: { tiles: 0..1, ${board} } } } }`;

/** In virtual time, with the emulator in the twin's place. Both are switched on together. */
async function roomWithUno(keys = "") {
  const uno = await emulatedUno();
  const start: AnyKind["start"] = (_config, { patchboard, clock }) => {
    patchboard.offer("floor/a", uno.device);
    clock.every(4, () => uno.run(4));
  };
  using folder = scratch();
  const file = folder.write("site.yaml", siteText(`link: twin, ${keys}`, "twin: {},"));
  const room = await virtualRoom(file, [], { kinds: KINDS.map((k) => k.kind === "twin" ? { ...k, start } : k) });
  const { clock, bus } = room.watcher;
  return Object.assign(room, {
    uno,
    paint: (rgb: number[]) => clock.every(20, () => bus.publish(COLOURS, { answers_ms: 0, rgb: Uint8Array.from(rgb) })),
    async shows(expected: number[]) {
      await room.run(0.1);
      uno.duties();
      await room.run(0.2);
      const duties = uno.duties();
      assert.ok(isNear(duties, expected), `the pins show ${duties}, not ${expected}`);
    },
  });
}

testWith(["npm"], "StandardFirmata serves a floor", async (t) => {
  await using room = await roomWithUno();
  const { uno } = room;
  await room.run(4.1);
  assert.deepEqual(room.raised, []);

  await t.step("a footstep is weighed, and lights its tile until it has faded", async () => {
    await room.shows([0, 0, 0, 0, 0, 0]);
    uno.volts.fill(0.5 + 40 * VOLTS_PER_KG, 3);
    // The default heavy_colour, #ff40a0.
    await room.shows([0, 0, 0, 0xff, 0x40, 0xa0]);
    assert.deepEqual(room.loadedTiles(), ["1"]);
    assert.ok(Math.abs(room.load("1") - 120) < 1, `${room.load("1")} kg`);
    uno.volts.fill(0.5);
    await room.run(0.8);
    await room.shows([0, 0, 0, 0, 0, 0]);
  });

  await t.step("the brain's colours reach the pins, and only a changed one is sent again", async () => {
    const stop = room.paint(RGB);
    await room.shows(RGB);
    uno.heard.length = 0;
    stop();
    const stopChanged = room.paint(RGB.with(1, 130));
    await room.shows(RGB.with(1, 130));
    assert.deepEqual(uno.heard, [0xe5, 2, 1]);
    stopChanged();
    room.paint(RGB);
  });

  await t.step("a reset with the link up gives one alert, and modes and colours come back", async () => {
    uno.reset();
    await room.run(1);
    assert.match(room.alerts.get(ALERT)!, /^Board a \(twin\) has stopped reporting/);
    await room.run(1.6);
    await room.shows(RGB);
    assert.deepEqual([room.raised, room.alerts.size], [[ALERT], 0]);
  });

  await t.step("a board that does not reset when its port is opened comes back too", async () => {
    // Its last host died in the middle of a message.
    uno.unplug();
    const stranger = uno.device({ data() {}, closed() {} });
    stranger.write(Uint8Array.of(0xe3, 0, 0, 0xf0, 0x7a));
    await room.run(0.2);
    await room.shows(RGB);
    assert.deepEqual([room.raised, room.alerts.size], [[ALERT, ALERT], 0]);
  });

  await t.step("lost bytes are not taken for a load", async () => {
    let count = 0;
    // A set of readings is 18 bytes, so each of them is lost in turn.
    uno.spoil = (bytes) => bytes.filter(() => ++count % 37 !== 0);
    for (let cycle = 0; cycle < 40; cycle++) {
      await room.run(0.02);
      assert.deepEqual(room.loadedTiles(), []);
    }
    assert.ok(count > 18 * 37);
  });

  await t.step("a message that makes the library throw does not end the agent", async () => {
    uno.heard.length = 0;
    const passOn = (bytes: number[]) => bytes;
    // Three bytes end whatever message is under way. Then comes the state of a pin that does not exist.
    uno.spoil = () => (uno.spoil = passOn, [1, 1, 1, 0xf0, 0x6e, 100, 1, 1, 0xf7]);
    await room.run(0.3);
    await room.shows(RGB);
    assert.ok(uno.heard.includes(0xf9), "the board is greeted again");
    assert.deepEqual([room.raised, room.alerts.size], [[ALERT, ALERT], 0]);
  });

  await t.step("an agent that ends leaves the lamps dark", async () => {
    room.crash("floor");
    await room.run(0.05);
    uno.duties();
    await room.run(0.1);
    assert.ok(isNear(uno.duties(), [0, 0, 0, 0, 0, 0]));
  });
});

testWith(["npm"], "a TMP36, a single sensor and a plain common-anode lamp work on StandardFirmata", async () => {
  await using room = await roomWithUno(
    "common_anode: true, pins: [{ sensors: [A4], lamp: [11], temperature: A1 }, { sensors: [A0, A5], lamp: [6, 5, 3] }]",
  );
  Object.assign(room.uno.volts, [1.25, 0.75, 0, 0, 2.5, 5]);
  room.paint(RGB);
  await room.run(BOOT_MS / 1000);
  await room.shows([255 - 60, 0, 255, 0, 0, 255 - 200]);
  const { tiles } = await room.ask(READINGS, "floor", {});
  assert.deepEqual(tiles.map(({ counts }) => counts), [[2048, null, null], [1024, 4092, null]]);
  room.uno.volts[1] = 1.4;
  await room.run(0.5);
  assert.match(room.alerts.get("floor/tile-0-hot")!, /at 90 °C/);
  await room.shows([255 - 60, 0, 255, 0, 0, 255]);
});

testWith(["npm"], "a pin that an Uno does not offer is named in the alert", async () => {
  const cases = [
    ["{ sensors: [A1], lamp: [4] }", /has no PWM on pin 4, for the lamp of tile 1\./],
    ["{ sensors: [A1], lamp: [5], temperature: A7 }", /has no analogue pin A7, for the temperature of tile 1\./],
  ] as const;
  for (const [pins, text] of cases) {
    await using room = await roomWithUno(`pins: [{ sensors: [A0], lamp: [3] }, ${pins}]`);
    await room.run(4.2);
    assert.match(room.alerts.get(ALERT)!, text);
  }
});

testWith(["npm", "socat"], "an Uno on a serial port is unplugged and replugged, with and without a reset", async () => {
  using folder = scratch();
  const uno = await emulatedUno();
  uno.run(BOOT_MS);
  using server = await serveOnLoopback(uno.device);
  const path = `${folder.path}/ttyACM0`;
  await using stack = new AsyncDisposableStack();
  let plug = stack.use(await plugIn(path, server.port));
  const site = await loadSite(folder.write("site.yaml", siteText(`link: "serial:${path}"`)), KINDS);
  const clock = new RealClock();
  const { connect } = new LocalBroker(clock);
  const brain = stack.use(await probe("brain", { connect, clock }));
  const seen = brain.watch();
  let slices = 0;
  let duties = [] as number[];
  brain.clock.every(20, () => {
    brain.bus.publish(COLOURS, { answers_ms: 0, rgb: Uint8Array.from(RGB) });
    uno.run(20);
    if (++slices % 10 === 0) duties = uno.duties();
  });
  stack.use(await startHost({ site, connect, clock, seed: 1, sink() {}, isFatal: () => true }));
  const restored = () => {
    duties = [];
    return until("the colours", () => duties.length > 0 && isNear(duties, RGB) && !seen.alerts.has(ALERT));
  };
  await restored();
  seen.raised.length = 0;
  for (const [round, resets] of [true, false].entries()) {
    await plug[Symbol.asyncDispose]();
    assert.match(await until("the alert", () => seen.alerts.get(ALERT)), /cannot be reached: it was unplugged/);
    if (resets) uno.reset();
    plug = stack.use(await plugIn(path, server.port));
    await restored();
    assert.equal(seen.raised.filter((id) => id === ALERT).length, round + 1);
  }
});
