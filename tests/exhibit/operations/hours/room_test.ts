import assert from "node:assert/strict";
import type { Topic } from "../../../../mqtt/topic.ts";
import { COLOURS, LOAD } from "../../../../mqtt/topics/floor.ts";
import { GAZES, VIEWS } from "../../../../mqtt/topics/gazers.ts";
import { JOG, MASTER, RIG, SPOTS } from "../../../../mqtt/topics/lights.ts";
import { NOTES } from "../../../../mqtt/topics/music.ts";
import { HEALTH, HEALTH_PERIOD_MS } from "../../../../mqtt/topics/system.ts";
import { SHINING } from "../../../../mqtt/topics/twin.ts";
import { mac } from "../../../edge/lights/stage.ts";
import { hall, KIOSK } from "./hall.ts";

const at = (time: string) => `2027-05-12T${time}+02:00`;
const floor = { grid: { columns: 2, rows: 1 } };
const AGENTS = {
  twin: { group_size: 0 },
  hours: {
    time_zone: "Europe/Zurich",
    weekly: { daily: "10:00-10:01" },
    computers: { kiosk: KIOSK },
    before_opening: { computers: "80s", projectors: "70s", lamps: "30s", self_test: "15s" },
    closing: "30s",
    spacing: "12s",
  },
  floor: { rings: { main: { link: "twin", tiles: "0..1" } } },
  lights: {
    universes: { a: { protocol: "artnet", link: "twin" } },
    fingers: { one: mac(1) },
    ambient: { ring: { fixture: "rgb", universe: "a", address: 100 } },
  },
  gazers: { gazers: { dome: { mount: { x_m: -3, y_m: 0, z_m: 3 }, camera: { model: "evi-d70", link: "twin" } } } },
  music: { link: "twin" },
  projectors: { projectors: { beamer: { link: "twin" } } },
  effects: {},
  tracker: {},
  modes: {},
  composer: {},
};

Deno.test("a room wakes in order, is tested, runs, and is dark and silent again, whatever is asked of it", async () => {
  await using room = await hall(AGENTS, { at: at("09:58:20"), floor });
  const { bus, clock, time } = room.watcher;
  const views = room.watcher.collect(VIEWS);
  const notes = room.watcher.collect(NOTES);
  const lamps = new Map<string, number>();
  bus.subscribe(RIG, ({ fingers: [{ lamp }] }) => lamps.has(lamp) || lamps.set(lamp, clock.now_ms() / 1000));
  // A user's own agent, which knows nothing of the hours.
  const beam = { id: "it", x_m: 0, y_m: 0 };
  const look = async () => {
    const stop = clock.every(100, () => {
      bus.publish(SPOTS, { spots: [beam] });
      bus.publish(GAZES, { gazes: [beam] });
    });
    room.stand("0", 70);
    await room.run(4);
    const passed = room.passages.length;
    const composed = notes.length;
    const stray = { at_ms: time.now_ms() + 50, length_ms: 100, pitch: 60, velocity: 90, program: 0 };
    bus.publish(NOTES, { notes: [stray] });
    await room.run(4);
    const sent = (link: string) => room.passages.slice(passed).filter((it) => it.link === link && it.way === "sent");
    // docs/floor.md: the first tile's colour and flags follow a header of six bytes. Without the flag, its reflex lights it.
    const tile = sent("floor/main").some(({ bytes }) => bytes[6] + bytes[7] + bytes[8] > 0 || (bytes[9] & 1) === 0);
    const seen = {
      tile,
      ...Object.fromEntries((await room.ask(SHINING, "twin", {})).lights.map(({ name }) => [name, true])),
      gazer: views.at(-1)!.views[0].holder !== undefined,
      midi: sent("music/$main").some(({ bytes }) => bytes.some((byte) => byte >> 4 === 9)),
      browsers: notes.length > composed + 1,
    };
    stop();
    room.stand("0", 0);
    return Object.entries(seen).flatMap(([name, isSo]) => isSo ? name : []);
  };

  await room.run(3);
  assert.deepEqual(await look(), []);
  await assert.rejects(room.ask(JOG, "lights", { finger: "one", pan: 0.5, tilt: 0.5 }), /the room is closed/);
  await room.ask(MASTER, "lights", { blackout: true });
  await room.runTo(at("09:59:47"));
  assert.match(room.alerts.get("hours/self-test")!, /09:59\. The lights are blacked out\. [^.]*\.$/);
  await room.ask(MASTER, "lights", { blackout: false });
  assert.deepEqual(await look(), ["ring/1"]);
  await room.runTo(at("10:00:20"));
  assert.deepEqual(await look(), ["tile", "one", "ring/1", "gazer", "midi", "browsers"]);
  assert.deepEqual(room.opening().self_test?.failures, []);
  await room.runTo(at("10:01:05"));
  assert.deepEqual(await look(), ["ring/1"]);
  await room.runTo(at("10:01:31"));
  assert.deepEqual(await look(), []);

  // In seconds from the start, and late by no more than a tick or a projector's round.
  const order = (text: string) => room.sent("projectors/beamer").find((it) => it.text === text)!.t_s;
  const steps = [
    [room.sent("hours/kiosk")[0].t_s, 20, 1],
    [order("%1POWR 1\r"), 30, 11],
    [lamps.get("striking")!, 70, 1],
    [lamps.get("dousing")!, 160, 1],
    [order("%1POWR 0\r"), 172, 11],
  ];
  for (const [t_s, due_s, slack_s] of steps) {
    assert.ok(t_s >= due_s, `${t_s} for ${due_s}`);
    assert.ok(t_s <= due_s + slack_s, `${t_s} for ${due_s}`);
  }
  assert.ok(room.lines.includes("twin: the computer kiosk wakes"));
  assert.deepEqual(room.raised, ["hours/self-test"]);
});

Deno.test("no heartbeat or frame pauses when the clock is set back or forward by hours", async () => {
  await using room = await hall(AGENTS, { at: at("10:00"), floor });
  await room.run(3);
  const arrivals = new Map<string, { period_ms: number; times_ms: number[] }>();
  const time = <T>(topic: Topic<T>, period_ms: number) =>
    room.watcher.bus.subscribe(topic, (_, { agent }) => {
      const key = `${agent}/${topic.channel}`;
      arrivals.set(key, { period_ms, times_ms: [...arrivals.get(key)?.times_ms ?? [], room.clock.now_ms()] });
    });
  time(HEALTH, HEALTH_PERIOD_MS);
  time(LOAD, 40);
  time(COLOURS, 40);
  for (const [instant, phase] of [[at("03:00"), "closed"], [at("10:00"), "open"]]) {
    await room.run(2);
    room.setClock(instant);
    await room.run(12);
    assert.equal(room.opening().phase, phase);
  }
  assert.equal(arrivals.size, Object.keys(AGENTS).length + 3);
  for (const [key, { period_ms, times_ms }] of arrivals) {
    const gaps_ms = [...times_ms.slice(1), room.clock.now_ms()].map((t_ms, i) => t_ms - times_ms[i]);
    assert.ok(Math.max(...gaps_ms) <= period_ms + 1, `${key} paused for ${Math.max(...gaps_ms)} ms`);
  }
});
