// One contract, which the in-process bus and MQTT on both brokers must all keep.
import assert from "node:assert/strict";
import { RealClock } from "../../core/clock.ts";
import { InputError } from "../../core/errors.ts";
import { VirtualClock } from "../../core/virtual_clock.ts";
import { startBroker } from "../../mqtt/broker.ts";
import { LocalBroker } from "../../mqtt/local_broker.ts";
import { COLOURS, LOAD } from "../../mqtt/topics/floor.ts";
import { HEALTH } from "../../mqtt/topics/system.ts";
import type { Message } from "../../mqtt/transport.ts";
import { testWith } from "../needs.ts";
import { startMosquitto } from "../support/brokers.ts";
import { onPort, probe } from "../support/probe.ts";
import { PATIENCE_MS, until } from "../support/waiting.ts";
import { DRIVE, EVENT, STATE, STREAM } from "./test_topics.ts";

const PATIENT = { timeout_ms: PATIENCE_MS };

type Wire = Parameters<typeof probe>[1];

async function contract(t: Deno.TestContext, wire: Wire, passTime: () => Promise<void> = () => Promise.resolve()) {
  const soon = <T>(what: string, test: () => T) => until(what, () => passTime().then(test));
  const outcome = async <T>(promise: Promise<T>) => {
    let settled = false;
    promise.catch(() => {}).finally(() => settled = true);
    await soon("an answer", () => settled);
    return promise;
  };
  await using a = await probe("a", wire);
  await using b = await probe("b", wire);
  const heard: Message[] = [];
  let rawUp = false;
  const raw = wire.connect({ id: "raw" }, { up: () => rawUp = true, down() {}, message: (m) => heard.push(m) });
  await using _raw = { [Symbol.asyncDispose]: () => raw.close() };
  const send = (topic: string, text: string, retain = false) =>
    new Promise<void>((resolve) =>
      raw.publish({ topic, payload: new TextEncoder().encode(text), qos: 1, retain }, resolve)
    );
  const texts = (topic: string) =>
    heard.filter((m) => m.topic === topic).map((m) => new TextDecoder().decode(m.payload));
  await soon("connections", () => a.bus.online && b.bus.online && rawUp);
  raw.subscribe("innervate/lab/a/#", 1);
  raw.subscribe("homie/5/#", 1);

  const driven: number[] = [];
  const frames = b.collect(STREAM);
  const events = b.collect(EVENT);
  const loads = b.collect(LOAD);
  const colours = b.collect(COLOURS);
  a.bus.serve(DRIVE, ({ n }) => {
    if (n < 0) throw new InputError("no reversing");
    driven.push(n);
    return { twice: 2 * n };
  });
  // A retained message that comes back shows that every earlier subscription of that client is in place.
  const healths = [a.collect(HEALTH), b.collect(HEALTH)];
  await soon("subscriptions", () => healths.every((seen) => seen.length > 0) && texts("homie/5/lab--a/$state").length);

  await t.step("streams arrive in order, numbered and stamped", async () => {
    for (let n = 0; n < 20; n++) a.bus.publish(STREAM, { n });
    await soon("frames", () => frames.length === 20 && texts("innervate/lab/a/stream").length === 20);
    assert.deepEqual(frames.map(({ n }) => n), [...Array(20).keys()]);
    const { seq, t_ms } = JSON.parse(texts("innervate/lab/a/stream")[19]);
    assert.equal(seq, 19);
    assert.ok(Math.abs(t_ms - wire.clock.wall_ms()) < 60_000);
  });

  await t.step("binary frames have the documented bytes", async () => {
    a.bus.publish(LOAD, { tiles: [258], kg: [70.25] }, 2);
    a.bus.publish(COLOURS, { answers_ms: 2, rgb: Uint8Array.of(1, 2, 3) });
    await soon("frames", () => loads.length && colours.length && texts("innervate/lab/a/load").length);
    const { payload } = heard.find(({ topic }) => topic.endsWith("/load"))!;
    assert.deepEqual([...payload], [1, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0x40, 0, 0, 0, 0, 2, 1, 0x71, 0x1b]);
    assert.deepEqual(loads, [{ tiles: [258], kg: [70.25] }]);
    assert.deepEqual([colours[0].answers_ms, ...colours[0].rgb], [2, 1, 2, 3]);
  });

  await t.step("a late subscriber gets the last state, and no old frame or event", async () => {
    for (const n of [1, 2]) a.bus.publish(STATE, { n });
    a.bus.publish(EVENT, { n: 3 });
    await soon("the event", () => events.length === 1 && texts("innervate/lab/a/state").length === 2);
    await using late = await probe("late", wire);
    const old = late.collect(STREAM);
    const olderStill = late.collect(EVENT);
    const states = late.collect(STATE);
    await soon("the state", () => states.length);
    assert.deepEqual([old, olderStill, states], [[], [], [{ n: 2 }]]);
  });

  await t.step("a command is answered, refused with its reason, or times out", async () => {
    assert.deepEqual(await outcome(b.bus.request(DRIVE, "a", { n: 4 }, PATIENT)), { twice: 8 });
    await assert.rejects(outcome(b.bus.request(DRIVE, "a", { n: -1 }, PATIENT)), /a refused "drive": no reversing/);
    await assert.rejects(outcome(b.bus.request(DRIVE, "nobody", { n: 1 }, { timeout_ms: 50 })), /did not answer/);
  });

  await t.step("a command typed by hand is obeyed, a repeated one once, and a late one never", async () => {
    const replies = () => texts("innervate/lab/a/drive/reply").map((text) => JSON.parse(text));
    driven.length = 0;
    for (const text of ['{"n":5}', '{"id":"x","n":6}', '{"id":"x","n":6}', '{"id":"y","deadline_ms":1,"n":7}']) {
      await outcome(send("innervate/lab/a/drive", text));
    }
    const refusal = await soon("replies", () => replies().find(({ id }) => id === "y"));
    assert.deepEqual(driven, [5, 6]);
    assert.match(refusal.error, /after its deadline/);
    assert.deepEqual(
      replies().filter(({ id }) => id === "x"),
      Array(2).fill({ id: "x", ok: true, result: { twice: 12 } }),
    );
  });

  await t.step("malformed payloads are counted and dropped, and stop nothing", async () => {
    const bad = ["{", "[]", "null", '{"n":"1"}', '{"n":1e999}', "[".repeat(100_000)];
    for (const text of bad) await outcome(send("innervate/lab/x/event", text));
    await outcome(send("innervate/lab/x/load", "\x01short"));
    await outcome(send("innervate/lab/x/load", "\x09 is another version"));
    await outcome(send("innervate/lab/x/event", '{"n":9}'));
    await soon("the good event", () => events.length === 2);
    assert.deepEqual(events, [{ n: 3 }, { n: 9 }]);
    await soon("the count", () => healths[0].some(({ dropped }) => dropped.malformed === 8));
    assert.equal(b.lines.filter((line) => line.includes("malformed")).length, 1);
  });

  await t.step("a subscription that is ended and made again at once still hears", async () => {
    await using fickle = await probe("fickle", wire);
    let heard = 0;
    const subscribe = () => fickle.bus.subscribe(STREAM, () => heard++);
    const hears = (frames: number) => soon("frames", () => (a.bus.publish(STREAM, { n: 0 }), heard >= frames));
    const cancel = subscribe();
    await hears(1);
    cancel();
    subscribe();
    await hears(heard + 20);
    assert.deepEqual(fickle.lines, []);
  });

  await t.step("another site's messages are not heard", async () => {
    await outcome(send("innervate/other/a/event", '{"n":10}'));
    await outcome(send("innervate/lab/a/event", '{"n":11}'));
    await soon("the event", () => events.length > 2);
    assert.deepEqual(events.slice(2), [{ n: 11 }]);
  });

  await t.step("a command that was left retained moves nothing, and is flagged until it is removed", async () => {
    const { alerts } = b.watch();
    await outcome(send("innervate/lab/robot/drive", '{"n":1}', true));
    await using robot = await probe("robot", wire);
    robot.bus.serve(DRIVE, () => assert.fail("it moved"));
    assert.match(await soon("the alert", () => alerts.get("robot/retained-drive")), /innervate\/lab\/robot\/drive/);
    await outcome(send("innervate/lab/robot/drive", "", true));
    await soon("the alert to end", () => alerts.size === 0);
    assert.equal(robot.signal.aborted, false);
  });

  await t.step("an agent is a Homie 5 device from init to disconnected", async () => {
    const device = "homie/5/lab--homie";
    {
      await using homie = await probe("homie", wire);
      homie.alerts.raise("hot", "Too hot");
      await soon("ready", () => texts(`${device}/$state`).includes("ready") && texts(`${device}/$alert/hot`).length);
    }
    await soon("goodbye", () => texts(`${device}/$state`).includes("disconnected"));
    assert.deepEqual([...new Set(texts(`${device}/$state`))], ["init", "ready", "disconnected"]);
    const { homie, version, nodes } = JSON.parse(texts(`${device}/$description`)[0]);
    assert.deepEqual([homie, typeof version, nodes.health.properties.uptime.datatype], ["5.0", "number", "integer"]);
    assert.match(texts(`${device}/health/uptime`)[0], /^\d+$/);

    await using _again = await probe("homie", wire);
    await soon("the earlier run's alert to be taken away", () => texts(`${device}/$alert/hot`).at(-1) === "");
  });

  await t.step("an agent whose listener throws ends as lost, and says why", async () => {
    const seen = b.watch();
    await using frail = await probe("frail", wire);
    frail.bus.subscribe(STATE, () => assert.fail("out of cheese"));
    await soon("its end", () => seen.states.get("frail") === "lost" && seen.alerts.has("frail/stopped"));
    assert.equal(seen.alerts.get("frail/stopped"), "The frail agent stopped: out of cheese");
  });

  await t.step("a host whose clock is an hour ahead measures that, and keeps deadlines in site time", async () => {
    const ahead = Object.create(RealClock.prototype, {
      now_ms: { value: () => wire.clock.now_ms() },
      wall_ms: { value: () => wire.clock.wall_ms() + 3_600_000 },
      after: { value: wire.clock.after.bind(wire.clock) },
    });
    await using skewed = await probe("skewed", { ...wire, clock: ahead, timekeeper: "a" });
    skewed.bus.serve(DRIVE, ({ n }) => ({ twice: 2 * n }));
    const { offset_ms, error_ms } = await soon("a measurement", () => skewed.time.offset());
    assert.ok(Math.abs(offset_ms - 3_600_000) <= error_ms + 5, `${offset_ms} ± ${error_ms}`);
    assert.deepEqual(await outcome(b.bus.request(DRIVE, "skewed", { n: 1 }, PATIENT)), { twice: 2 });
  });
}

Deno.test("the bus keeps its contract in process, on the virtual clock", async (t) => {
  const clock = new VirtualClock();
  await contract(t, { clock, connect: new LocalBroker(clock).connect }, () => clock.advance(20));
});

Deno.test("the bus keeps its contract on the embedded broker", async (t) => {
  await using broker = await startBroker({ port: 0 });
  await contract(t, onPort(broker.port));
});

testWith(["mosquitto"], "the bus keeps its contract on Mosquitto", async (t) => {
  await using broker = await startMosquitto();
  await contract(t, onPort(broker.port));
});
