// The floor agent against pymodbus, which stands in for a gateway.
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { createInterface } from "node:readline";
import { RealClock } from "../../../../core/clock.ts";
import { KINDS } from "../../../../exhibit/components/kinds.ts";
import { startHost } from "../../../../exhibit/operations/host.ts";
import { loadSite } from "../../../../exhibit/site/load.ts";
import { LocalBroker } from "../../../../mqtt/local_broker.ts";
import { COLOURS, LOAD, READINGS } from "../../../../mqtt/topics/floor.ts";
import { PYTHON, scratch, testWith } from "../../../needs.ts";
import { probe } from "../../../support/probe.ts";
import { freePort, until } from "../../../support/waiting.ts";

const ALERT = "floor/bus-a";

type Setting = [table: string, address: number, values: number[]];

async function pymodbus(port: number, image: Setting[] = []) {
  const child = spawn(PYTHON, [`${import.meta.dirname}/gateway.py`, String(port)], {
    stdio: ["pipe", "pipe", "ignore"],
  });
  const ended = once(child, "close");
  const lines = createInterface({ input: child.stdout })[Symbol.asyncIterator]();
  const ask = async (request: unknown) => {
    child.stdin.write(`${JSON.stringify(request)}\n`);
    return JSON.parse((await lines.next()).value);
  };
  for (const request of [...image, "serve"]) await ask(request);
  return {
    set: (...setting: Setting) => ask(setting),
    holds: (address: number, words: number[]) =>
      until(`${words.slice(0, 4)}… from register ${address}`, async () => {
        return String(await ask(["holding", address, words.length])) === String(words);
      }),
    async [Symbol.asyncDispose]() {
      child.kill("SIGKILL");
      await ended;
    },
  };
}

async function floorOn(port: number, tiles: number, keys: string) {
  using folder = scratch();
  const text = `version: 1\nsite: lab\nfloor: { grid: { columns: ${tiles}, rows: 1 } }\nagents: { floor: { ` +
    `stuck_after: 1h, interbus: { a: { link: "tcp:127.0.0.1:${port}", tiles: 0..${tiles - 1}, ${keys} } } } }`;
  const site = await loadSite(folder.write("site.yaml", text), KINDS);
  const clock = new RealClock();
  const { connect } = new LocalBroker(clock);
  const brain = await probe("brain", { connect, clock });
  const seen = brain.watch();
  const loads = brain.collect(LOAD);
  const host = await startHost({ site, connect, clock, seed: 1, sink() {}, isFatal: () => true });
  return {
    ...seen,
    loads,
    readings: async () => (await brain.insist(READINGS, "floor", {})).tiles.map(({ counts }) => counts),
    paint(colour: (tile: number) => number[]) {
      const rgb = Uint8Array.from(each(tiles, colour));
      brain.clock.every(20, () => brain.bus.publish(COLOURS, { answers_ms: 0, rgb }));
    },
    says: (text: RegExp) => until(`an alert that ${text}`, () => text.test(seen.alerts.get(ALERT) ?? "")),
    stop: () => host[Symbol.asyncDispose](),
    recovers: () => until("the alert to end", () => !seen.alerts.has(ALERT)),
    [Symbol.asyncDispose]: () => Promise.all([host, brain].map((each) => each[Symbol.asyncDispose]())).then(() => {}),
  };
}

const each = (tiles: number, values: (tile: number) => number[]) =>
  Array.from({ length: tiles }, (_, tile) => values(tile)).flat();

testWith(["pymodbus"], "a full bus of 64 tiles runs through pymodbus", async (t) => {
  const port = freePort();
  const image: Setting[] = [
    ["input", 100, each(64, () => [400, 400, 400, 25 << 8])],
    ["input", 500, each(64, () => [0x0433])],
    ["holding", 10, [0x00e0]],
    ["holding", 1000, each(256, () => [0xffff])],
  ];
  await using stack = new AsyncDisposableStack();
  let gateway = stack.use(await pymodbus(port, image));
  await using floor = await floorOn(
    port,
    64,
    "unit: 7, inputs: { address: 100 }, outputs: { address: 1000 }, ids: { address: 500 }, " +
      "running: { table: holding, address: 10, bit: 5 }, map: { temperature: 6 }",
  );
  const colours = each(64, (tile) => [tile << 8 | 200, (255 - tile) << 8, 0, 0]);

  await t.step("a footstep on the last tile is weighed, and lights it", async () => {
    await gateway.holds(1000, each(256, () => [0]));
    // The baseline is first taken after half a second.
    const { length } = floor.loads;
    await until("a baseline", () => floor.loads.length > length + 60);
    await gateway.set("input", 100 + 4 * 63, [1200, 1200, 1200]);
    // The default heavy_colour, #ff40a0.
    await gateway.holds(1000 + 4 * 62, [0, 0, 0, 0, 0xff40, 0xa000, 0, 0]);
    const { tiles, kg } = await until("the load", () => floor.loads.findLast(({ tiles }) => tiles.length > 0));
    assert.deepEqual([[...tiles], Math.round(kg[0])], [[63], 120]);
  });

  await t.step("the brain's colours fill the output image", async () => {
    floor.paint((tile) => [tile, 200, 255 - tile]);
    await gateway.holds(1000, colours);
  });

  await t.step("a stopped bus is noticed although its image still reads well", async () => {
    await gateway.set("holding", 10, [0x00c4]);
    await floor.says(/is not running, though its gateway answers/);
    await gateway.set("holding", 10, [0x00e0]);
    await floor.recovers();
  });

  await t.step("a wrong device is named, and fault bits do not make one wrong", async () => {
    await gateway.set("input", 500 + 8, [0xe433, 0x8103]);
    await floor.says(/lists ID 0x0103 as number 10, where tile 9 should be 0x0433/);
    await gateway.set("input", 500 + 9, [0x2433]);
    await floor.recovers();
  });

  await t.step("a gateway that goes away gives one alert, and has its colours again when it is back", async () => {
    floor.raised.length = 0;
    await gateway[Symbol.asyncDispose]();
    await floor.says(/cannot be reached/);
    gateway = stack.use(await pymodbus(port, image));
    await gateway.holds(1000, colours);
    await floor.recovers();
    assert.deepEqual(floor.raised, [ALERT]);
  });

  await t.step("a hot tile goes dark", async () => {
    await gateway.set("input", 103, [90 << 8]);
    await gateway.holds(1000, colours.with(0, 0).with(1, 0));
    assert.match(await until("the alert", () => floor.alerts.get("floor/tile-0-hot")), /at 90 °C/);
  });

  await t.step("an agent that stops leaves the output image dark", async () => {
    await floor.stop();
    await gateway.holds(1000, each(256, () => [0]));
  });
});

testWith(["pymodbus"], "128 tiles of two words, with a map of their own, fit Modbus's requests", async () => {
  const port = freePort();
  await using gateway = await pymodbus(port, [["holding", 0, each(128, (tile) => [tile << 8, 0x00ff])]]);
  await using floor = await floorOn(
    port,
    128,
    "unit: 7, length_code: 0x02, inputs: { table: holding }, outputs: { address: 256 }, " +
      "map: { sensor_bytes: 1, sensors: [3, 0], lamp: [3, 1, 2] }",
  );
  floor.paint((tile) => [tile, 2, 3]);
  await gateway.holds(256, each(128, (tile) => [0x0002, 0x0300 | tile]));
  await until("the readings", async () => (await floor.readings())[0][0] !== null);
  const readings = await floor.readings();
  // 51 and 102 are one and two fifths of 255.
  assert.deepEqual([readings[51], readings[102]], [[4092, 818, null], [4092, 1637, null]]);
});

testWith(["pymodbus"], "Modbus exceptions are named, with their registers", async () => {
  const port = freePort();
  await using _gateway = await pymodbus(port);
  await using reader = await floorOn(port, 2, "unit: 7, inputs: { address: 1995 }");
  await using writer = await floorOn(port, 2, "unit: 7, outputs: { address: 3000 }");
  await using stranger = await floorOn(port, 2, "unit: 8");
  await reader.says(/refuses to read input registers 1995 to 2002: Modbus exception 2 \(illegal data address\)/);
  await writer.says(/refuses to write holding registers 3000 to 3007: Modbus exception 2/);
  await stranger.says(/does not answer Modbus requests to unit 8|exception 11.*Check the unit id/);
});
