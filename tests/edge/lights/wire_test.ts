import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import dgram from "node:dgram";
import { once } from "node:events";
import net from "node:net";
import { packerFor } from "../../../edge/lights/dmx/packets.ts";
import { scratch, testWith } from "../../needs.ts";
import { plugIn } from "../../support/serial.ts";
import { until } from "../../support/waiting.ts";
import { lightsOn } from "./real_links.ts";

const hex = (bytes: Uint8Array, from: number, to?: number) => Buffer.from(bytes.subarray(from, to)).toString("hex");

Deno.test("packets have the bytes that the three protocols give", () => {
  const slots = new Uint8Array(512).fill(255, 0, 1).fill(128, 1, 2);
  const source = { name: "x".repeat(100), cid: new Uint8Array(16).fill(0xcc) };
  const pack = (protocol: "artnet" | "sacn" | "enttec", number: number) =>
    packerFor({ protocol, number, priority: 100, link: { scheme: "twin" } }, source).frame(slots);
  const artnet = pack("artnet", 0x103);
  const sacn = pack("sacn", 0x102);
  const enttec = pack("enttec", 0);
  assert.deepEqual([artnet.length, sacn.length, enttec.length], [530, 638, 518]);
  assert.equal(hex(artnet, 0, 20), "4172742d4e6574000050000e010003010200ff80");
  assert.equal(hex(sacn, 0, 45), `001000004153432d45312e3137000000726e00000004${"cc".repeat(16)}72580000000278`);
  assert.equal(hex(sacn, 106, 128), "780064000000000102720b02a100000001020100ff80");
  assert.equal(hex(enttec, 0, 7) + hex(enttec, 517), "7e06010200ff80e7");
});

Deno.test("of two programs that send one universe, the second waits, and takes over when the first has ended", async () => {
  const socket = dgram.createSocket("udp4");
  using _socket = { [Symbol.dispose]: () => void socket.close() };
  await once(socket.bind(0, "127.0.0.1"), "listening");
  const heard: { port: number; ending: boolean; lamp: string }[] = [];
  socket.on(
    "message",
    (bytes, { port }) => heard.push({ port, ending: bytes[112] === 0x40, lamp: hex(bytes, 127, 130) }),
  );
  const universe = { protocol: "sacn", link: `udp:127.0.0.1:${socket.address().port}` };
  await using first = await lightsOn(universe);
  await until("frames", () => heard.length > 0);
  await using second = await lightsOn(universe);
  assert.match(await until("an alert", () => second.alerts.get("lights/universe-a")), /already sending it/);
  assert.equal(new Set(heard.map(({ port }) => port)).size, 1);

  await first[Symbol.asyncDispose]();
  await until("the second to take over", () => second.alerts.size === 0 && heard.at(-1)!.port !== heard[0].port);
  const turn = heard.findIndex(({ port }) => port !== heard[0].port);
  assert.deepEqual(heard.slice(turn - 4, turn + 1).map(({ ending }) => ending), [false, true, true, true, false]);
  assert.ok(heard.every(({ lamp }) => lamp === "7ee706"));
});

testWith(["socat"], "a USB box that is pulled mid-frame 100 times gives one alert each time, and no leak", async () => {
  using folder = scratch();
  let received = Buffer.alloc(0);
  const server = net.createServer((socket) => {
    received = Buffer.alloc(0);
    socket.on("data", (bytes: Buffer) => received = Buffer.concat([received, bytes])).on("error", () => {});
  });
  using _server = { [Symbol.dispose]: () => void server.close() };
  await once(server.listen(0, "127.0.0.1"), "listening");
  const path = `${folder.path}/ttyUSB0`;
  const plug = () => plugIn(path, (server.address() as net.AddressInfo).port, { bytes_at_a_time: 100 });
  // Other tests share this process, so only terminals are counted.
  const terminals = () =>
    [...Deno.readDirSync("/proc/self/fd")].filter(({ name }) => {
      try {
        return Deno.readLinkSync(`/proc/self/fd/${name}`).startsWith("/dev/pts/");
      } catch {
        return false;
      }
    }).length;
  const before = terminals();
  let socat = await plug();
  await using lights = await lightsOn({ protocol: "enttec", link: `serial:${path}` });
  for (let pull = 1; pull <= 100; pull++) {
    await until("the output to be restored", () => received.length >= 5 * 518 && lights.alerts.size === 0);
    assert.equal(hex(received, 0, 10) + hex(received, 517, 520), "7e06010200007ee70600e77e06");
    socat.kill();
    await socat.status;
    await until("an alert", () => lights.alerts.has("lights/universe-a"));
    assert.equal(lights.raised.length, pull);
    received = Buffer.alloc(0);
    if (pull < 100) socat = await plug();
  }
  await until("the terminals to close", () => terminals() <= before);
});
