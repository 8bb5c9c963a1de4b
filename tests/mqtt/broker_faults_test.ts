import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { once } from "node:events";
import net from "node:net";
import v8 from "node:v8";
import { Aedes } from "aedes";
import { RealClock } from "../../core/clock.ts";
import { VirtualClock } from "../../core/virtual_clock.ts";
import { startBroker } from "../../mqtt/broker.ts";
import { overMqtt } from "../../mqtt/mqtt_transport.ts";
import { COLOURS } from "../../mqtt/topics/floor.ts";
import { testWith } from "../needs.ts";
import { startMosquitto, startProxy, stranger } from "../support/brokers.ts";
import { onPort, probe } from "../support/probe.ts";
import { freePort, sleep, until } from "../support/waiting.ts";
import { DRIVE, EVENT, STATE, STREAM } from "./test_topics.ts";

Deno.test("an agent that is refused three times says why, and becomes ready unaided", async () => {
  let attempts = 0;
  const aedes = await Aedes.createBroker({
    authenticate: (client, _user, _password, done) => done(null, client.id !== "lab--a" || ++attempts > 3),
  });
  const server = net.createServer((socket) => aedes.handle(socket));
  await once(server.listen(0, "127.0.0.1"), "listening");
  using _server = { [Symbol.dispose]: () => (aedes.close(), void server.close()) };
  const { port } = server.address() as net.AddressInfo;
  await using monitor = await stranger(port, "homie/#");
  await using a = await probe("a", onPort(port));
  await until("ready", () => monitor.on("homie/5/lab--a/$state").includes("ready"));
  assert.equal(attempts, 4);
  assert.deepEqual(a.lines, [
    `no connection to the broker at 127.0.0.1:${port}: Connection refused: Not authorized; trying again`,
    "connected to the broker",
  ]);
});

Deno.test("while the broker is away for 60 s, frames and commands are not kept, and events are", async () => {
  const port = freePort();
  // The agent's minute passes in virtual time; its connection is real.
  const clock = new VirtualClock();
  const first = await startBroker({ port });
  await using proxy = await startProxy(port);
  await using a = await probe("a", onPort(proxy.port, clock));
  await until("a connection", () => a.bus.online);
  await first[Symbol.asyncDispose]();
  await until("the loss", () => !a.bus.online);

  const used = () => v8.getHeapStatistics().used_heap_size + Deno.memoryUsage().external;
  const before = used();
  const rgb = new Uint8Array(3 * 60_000);
  const refusals: string[] = [];
  const stop = clock.every(20, () => {
    a.bus.publish(COLOURS, { answers_ms: 0, rgb });
    a.bus.publish(EVENT, { n: clock.now_ms() / 20 });
    a.bus.request(DRIVE, "robot", { n: 1 }).catch(({ message }) => refusals.push(message));
  });
  await clock.advance(60_000);
  stop();
  assert.ok(used() - before < 100e6, "keeping the frames would take 540 MB");
  assert.equal(refusals.length, 3000);

  proxy.set("swallow");
  await using _second = await startBroker({ port });
  await using monitor = await stranger(port, "innervate/#");
  proxy.set("pass");
  await until("the return", () => a.bus.online);
  a.bus.publish(EVENT, { n: -1 });
  const events = () => monitor.on("innervate/lab/a/event").map((text) => JSON.parse(text).n);
  await until("the events", () => events().length >= 1000 && events().includes(-1));
  assert.deepEqual(monitor.heard.filter(({ topic }) => /colours|drive/.test(topic)), []);
  assert.ok(events().length <= 1001);
  assert.ok(events().includes(3000));
  assert.ok(!events().includes(2000));
});

Deno.test("frames and commands that were held up on their way are not acted on", async () => {
  await using broker = await startBroker({ port: 0 });
  using proxy = await startProxy(broker.port);
  await using brain = await probe("brain", onPort(broker.port));
  await using robot = await probe("robot", { ...onPort(proxy.port), timekeeper: "brain" });
  const frames = robot.collect(STREAM);
  robot.bus.serve(DRIVE, () => assert.fail("it moved"));
  await until("a first frame", () => (brain.bus.publish(STREAM, { n: 0 }), frames.length > 0 && robot.time.offset()));

  proxy.set("hold");
  brain.bus.publish(STREAM, { n: 1 });
  await assert.rejects(brain.bus.request(DRIVE, "robot", { n: 1 }, { timeout_ms: 300 }), /did not answer/);
  await sleep(1000);
  proxy.set("pass");
  await until("a fresh frame", () => (brain.bus.publish(STREAM, { n: 2 }), frames.some(({ n }) => n === 2)));
  assert.ok(!frames.some(({ n }) => n === 1));
  assert.equal(robot.signal.aborted, false);
});

async function survivesBlackHole(port: number) {
  using proxy = await startProxy(port);
  await using monitor = await stranger(port, "homie/#");
  await using cut = await probe("cut", onPort(proxy.port));
  // A clock that stands still silences even the health reports.
  await using idle = await probe("idle", onPort(port, new VirtualClock()));
  await using listener = await probe("listener", onPort(port, new VirtualClock()));
  await using talker = await probe("talker", onPort(port));
  const frames = listener.collect(STREAM);
  talker.clock.every(20, () => talker.bus.publish(STREAM, { n: 1 }));
  const states = () => monitor.on("homie/5/lab--cut/$state");
  await until("ready", () => states().at(-1) === "ready");

  proxy.set("swallow");
  await until("both ends to notice", () => !cut.bus.online && states().at(-1) === "lost");
  assert.match(cut.lines[0], /it does not answer/);
  proxy.set("pass");
  await until("the return", () => states().at(-1) === "ready");
  await until("three keep-alive periods of traffic", () => frames.length > 450);
  assert.deepEqual([idle.lines, listener.lines, talker.lines], [[], [], []]);
}

Deno.test("a black hole is noticed, and quiet clients are kept, on the embedded broker", async () => {
  await using broker = await startBroker({ port: 0 });
  await survivesBlackHole(broker.port);
});

testWith(["mosquitto"], "a black hole is noticed, and quiet clients are kept, on Mosquitto", async () => {
  await using broker = await startMosquitto();
  await survivesBlackHole(broker.port);
});

Deno.test("a monitor that subscribes to everything and stops reading does not stall the show", async () => {
  await using broker = await startBroker({ port: 0 });
  using frozen = await Deno.connect({ hostname: "127.0.0.1", port: broker.port });
  const connect = [0x10, 13, 0, 4, ...Buffer.from("MQTT"), 4, 2, 0, 0, 0, 1, ...Buffer.from("m")];
  await frozen.write(Uint8Array.from([...connect, 0x82, 6, 0, 1, 0, 1, ...Buffer.from("#"), 1]));
  await using a = await probe("a", onPort(broker.port, new VirtualClock()));
  await using b = await probe("b", onPort(broker.port, new VirtualClock()));
  let frames = 0;
  b.bus.subscribe(COLOURS, () => frames++);
  const events = b.collect(EVENT);
  const states = b.collect(STATE);
  a.bus.publish(STATE, { n: 0 });
  await until("subscriptions", () => states.length > 0);

  // 60 MB, each frame sent only when the last has come through, is far more than any socket holds.
  for (let n = 0; n < 500; n++) {
    a.bus.publish(COLOURS, { answers_ms: 0, rgb: new Uint8Array(120_000) });
    a.bus.publish(EVENT, { n });
    await until("the frame and the event", () => frames > n && events.length > n);
  }
  assert.deepEqual([a.lines, b.lines], [[], []]);
  let received = 0;
  const buffer = new Uint8Array(1 << 20);
  await until("the monitor to catch up", async () => {
    const size = await frozen.read(buffer) ?? assert.fail("it was cut off");
    received += size;
    return Buffer.from(buffer.subarray(0, size)).includes('"n":499}');
  });
  assert.ok(received > 250_000, `the monitor got ${received} bytes, so it missed frames`);
  assert.ok(received < 30e6, `the monitor got ${received} bytes, so it missed frames`);
});

async function republishesEverything(start: (options: { port: number }) => Promise<AsyncDisposable>) {
  const port = freePort();
  const first = await start({ port });
  await using a = await probe("a", onPort(port));
  a.bus.publish(STATE, { n: 1 });
  a.alerts.raise("old", "Ends while the broker is away");
  a.alerts.raise("hot", "Too hot");
  await until("a connection", () => a.bus.online);
  await first[Symbol.asyncDispose]();
  await until("the loss", () => !a.bus.online);
  a.bus.publish(STATE, { n: 2 });
  a.alerts.clear("old");

  await using _second = await start({ port });
  await until("the return", async () => {
    await using monitor = await stranger(port, "homie/#");
    await sleep(50);
    return monitor.on("homie/5/lab--a/$state").at(-1) === "ready";
  });
  await using monitor = await stranger(port, "#");
  const kept = () =>
    monitor.heard.filter(({ retain }) => retain).map(({ topic }) => topic.replace(/.*lab(--|\/)a\//, ""));
  await until("what is retained", () => kept().length >= 8);
  const homie = ["$alert/hot", "$description", "$state", "health/clock-offset", "health/dropped", "health/uptime"];
  assert.deepEqual(kept().sort(), [...homie, "health", "state"].sort());
  assert.equal(JSON.parse(monitor.on("innervate/lab/a/state")[0]).n, 2);
}

Deno.test("after the embedded broker restarts, a new monitor sees every description, state and alert", () =>
  republishesEverything(startBroker));

testWith(
  ["mosquitto"],
  "after Mosquitto restarts, a new monitor sees every description, state and alert",
  () => republishesEverything(startMosquitto),
);

Deno.test("the embedded broker is closed by default", async () => {
  await assert.rejects(startBroker({ host: "0.0.0.0", port: 0 }), /beyond this machine/);
  const credentials = { username: "rack", password: "right" };
  await using broker = await startBroker({ port: 0, credentials });
  await assert.rejects(startBroker({ port: broker.port }), new RegExp(`127.0.0.1:${broker.port}: the port is in use`));
  const clock = new RealClock();
  const as = (id: string, given?: typeof credentials) =>
    probe(id, { clock, connect: overMqtt({ host: "127.0.0.1", port: broker.port, secure: false }, clock, given) });
  await using right = await as("right", credentials);
  await using wrong = await as("wrong", { ...credentials, password: "wrong" });
  await using none = await as("none");
  await until("answers", () => right.bus.online && wrong.lines.length && none.lines.length);
  for (const { lines, bus } of [wrong, none]) {
    assert.ok(/Not authorized/.test(lines[0]));
    assert.ok(!bus.online);
  }
});
