// The floor agent against a ring written here from the documented bytes, on real links.
import assert from "node:assert/strict";
import { RealClock } from "../../../core/clock.ts";
import type { ChannelEvents } from "../../../edge/link/link.ts";
import { KINDS } from "../../../exhibit/components/kinds.ts";
import { startHost } from "../../../exhibit/operations/host.ts";
import { loadSite } from "../../../exhibit/site/load.ts";
import { serveOnLoopback } from "../../../exhibit/twin/loopback.ts";
import { crc16 } from "../../../firmware/crc.ts";
import { LocalBroker } from "../../../mqtt/local_broker.ts";
import { COLOURS } from "../../../mqtt/topics/floor.ts";
import { scratch, testWith } from "../../needs.ts";
import { probe } from "../../support/probe.ts";
import { plugIn } from "../../support/serial.ts";
import { eventually, until } from "../../support/waiting.ts";

const RGB = Uint8Array.of(1, 2, 3, 10, 13, 17);
const ORDERS = [1, 2, 3, 1, 0, 0, 10, 13, 17, 1, 0, 0];

/** Two tiles. `spoil` can change each answer before it is sent. */
async function twoTiles() {
  const ring = { orders: [] as number[], answers: 0, tiles: 2, spoil: (bytes: number[]) => bytes };
  const server = await serveOnLoopback((host: ChannelEvents) => {
    const pending: number[] = [];
    return {
      close() {},
      write(bytes) {
        for (pending.push(...bytes); pending.length >= 20;) {
          const frame = pending.splice(0, 20);
          // These tiles never take a config, so its chunks are left out of what they were told.
          ring.orders = frame.slice(6, 18).map((byte, i) => byte & [255, 255, 255, 1, 0, 0][i % 6]);
          const slot = frame[2] === 2 ? [1, 1, 0, 0, 0, 0] : [0x19, 0x01, 0x90 + ring.answers % 2, 0x19, 0x00, 25];
          const body = [frame[2], frame[3], ring.tiles, 2, ...slot, ...slot];
          const crc = crc16(Uint8Array.from(body));
          host.data(Uint8Array.from(ring.spoil([0xa5, 0x5a, ...body, crc >> 8, crc & 255])));
          ring.answers++;
        }
      },
    };
  });
  return Object.assign(ring, server);
}

async function floorOn(link: string) {
  using folder = scratch();
  const text = "version: 1\nsite: lab\nfloor: { grid: { columns: 2, rows: 1 } }\n" +
    `agents: { floor: { stuck_after: 1h, rings: { a: { link: "${link}", tiles: 0..1 } } } }`;
  const site = await loadSite(folder.write("site.yaml", text), KINDS);
  const clock = new RealClock();
  const { connect } = new LocalBroker(clock);
  const brain = await probe("brain", { connect, clock });
  const silence = brain.clock.every(20, () => brain.bus.publish(COLOURS, { answers_ms: 0, rgb: RGB }));
  const host = await startHost({ site, connect, clock, seed: 1, sink() {}, isFatal: () => true });
  const stop = () => Promise.all([host, brain].map((each) => each[Symbol.asyncDispose]())).then(() => {});
  return { ...brain.watch(), silence, [Symbol.asyncDispose]: stop };
}

Deno.test("tiles are handed back to their reflexes when the brain goes quiet", async () => {
  using ring = await twoTiles();
  await using floor = await floorOn(`tcp:127.0.0.1:${ring.port}`);
  await until("the colours", () => ring.orders[3] === 1);
  assert.deepEqual(ring.orders, ORDERS);
  floor.silence();
  await until("the release", () => ring.orders[3] === 0);
  assert.deepEqual(ring.orders, Array(12).fill(0));
});

Deno.test("a tile that will not take its config raises an alert", async () => {
  using ring = await twoTiles();
  await using floor = await floorOn(`tcp:127.0.0.1:${ring.port}`);
  const text = await until("the alert", () => floor.alerts.get("floor/config-a"));
  assert.match(text, /^Tile 0 \(number 1 on ring a\), and 1 more, does not take its config/);
});

Deno.test("a ring's alert says whether it is silent, damaged or a tile short", async () => {
  using ring = await twoTiles();
  await using floor = await floorOn(`tcp:127.0.0.1:${ring.port}`);
  const { spoil } = ring;
  const faults: [Partial<typeof ring>, RegExp][] = [
    [{ spoil: () => [] }, /does not answer/],
    [{ spoil: (bytes) => bytes.with(8, ~bytes[8]) }, /only damaged frames/],
    [{ tiles: 1 }, /has 1 tiles, not as many as the site file lists/],
  ];
  for (const [fault, text] of faults) {
    const { answers } = ring;
    await until("good answers", () => ring.answers > answers + 5 && !floor.alerts.has("floor/ring-a"));
    Object.assign(ring, fault);
    await eventually(() => assert.match(floor.alerts.get("floor/ring-a") ?? "", text));
    Object.assign(ring, { spoil, tiles: 2 });
  }
});

testWith(
  ["socat"],
  "a USB port that closes mid-frame 100 times gives one alert each time, and leaks nothing",
  async () => {
    using folder = scratch();
    using ring = await twoTiles();
    const path = `${folder.path}/ttyUSB0`;
    const { spoil } = ring;
    let plug = await plugIn(path, ring.port);
    await using floor = await floorOn(`serial:${path}`);
    const terminals = () =>
      [...Deno.readDirSync("/proc/self/fd")].filter(({ name }) => {
        try {
          return Deno.readLinkSync(`/proc/self/fd/${name}`).startsWith("/dev/pts/");
        } catch {
          return false;
        }
      }).length;
    const restored = async () => {
      const { answers } = Object.assign(ring, { spoil, orders: [] });
      await until(
        "the show",
        () => ring.answers > answers + 1 && ring.orders[3] === 1 && !floor.alerts.has("floor/ring-a"),
      );
      assert.deepEqual(ring.orders, ORDERS);
    };
    await restored();
    const before = terminals();
    floor.raised.length = 0;
    for (let round = 1; round <= 100; round++) {
      await new Promise<void>((resolve) => ring.spoil = (bytes) => (resolve(), bytes.slice(0, 1 + round % 19)));
      await plug[Symbol.asyncDispose]();
      await until("the alert", () => floor.alerts.has("floor/ring-a"));
      plug = await plugIn(path, ring.port);
      await restored();
      assert.equal(floor.raised.filter((id) => id === "floor/ring-a").length, round);
    }
    // Tests that run beside this one share the process, and may hold a terminal or two.
    assert.ok(before >= 1, `${before} terminals open before, ${terminals()} after`);
    assert.ok(terminals() <= before + 4, `${before} terminals open before, ${terminals()} after`);
    await plug[Symbol.asyncDispose]();
  },
);
