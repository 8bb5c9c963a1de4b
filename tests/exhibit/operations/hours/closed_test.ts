// Every kind of output, while the site is not open.
import assert from "node:assert/strict";
import { unpack } from "../../../../edge/osc/codec.ts";
import { KINDS } from "../../../../exhibit/components/kinds.ts";
import type { AnyKind } from "../../../../exhibit/site/site.ts";
import { INTENT, PERCEPT } from "../../../../mqtt/topics/avatar.ts";
import { POINTING, SAID, SAY } from "../../../../mqtt/topics/bridge.ts";
import { SET_OPENING } from "../../../../mqtt/topics/hours.ts";
import { OVERRIDE, SPOTS } from "../../../../mqtt/topics/lights.ts";
import { NOTES } from "../../../../mqtt/topics/music.ts";
import { DRIVE, SENSES, WHEELS } from "../../../../mqtt/topics/robot.ts";
import { MODE, TRACKS } from "../../../../mqtt/topics/room.ts";
import { FIRING, PROBE, STIMULUS } from "../../../../mqtt/topics/tissue.ts";
import { CONDUCT, PROGRESS, TRIAL } from "../../../../mqtt/topics/trials.ts";
import { SHINING } from "../../../../mqtt/topics/twin.ts";
import { mac } from "../../../edge/lights/stage.ts";
import { virtualRoom } from "../../../support/room.ts";
import { hall } from "./hall.ts";

const HOURS = { time_zone: "Europe/Zurich", weekly: { daily: "10:00-18:00" } };
const WITH_HOURS = `agents.hours=${JSON.stringify(HOURS)}`;
const NOON = "2027-05-12T12:00+02:00";
const NIGHT = "2027-05-12T03:00+02:00";
const floor = { grid: { columns: 2, rows: 1 } };

type Room = Pick<Awaited<ReturnType<typeof virtualRoom>>, "watcher" | "run" | "ask">;

async function set(room: Room, to: "open" | "closed") {
  await room.ask(SET_OPENING, "hours", { to });
  await room.run(0.5);
}

/** How far a robot's wheels roll in three seconds, by its own encoders. */
async function rolled_m(room: Room) {
  const senses = room.watcher.collect(SENSES);
  await room.run(3);
  const first = senses[0];
  const last = senses.at(-1)!;
  return Math.abs(last.left_m - first.left_m) + Math.abs(last.right_m - first.right_m);
}

Deno.test("a robot and a stimulator stop at closing, whoever gives the orders, and go on at opening", async () => {
  await using room = await virtualRoom("lamprey", [WITH_HOURS], { at: NOON });
  const { bus, clock } = room.watcher;
  const firing = room.watcher.collect(FIRING);
  clock.every(50, () => {
    bus.publish(WHEELS, { robot: "robot", left_m_s: 0.02, right_m_s: -0.02 });
    bus.publish(STIMULUS, { tissue: "tissue", rates_hz: [20, 20] });
  });
  const activity = async () => {
    const before = firing.at(-1)!.pulses[0];
    const drives = await rolled_m(room) > 0;
    return { drives, stimulates: firing.at(-1)!.pulses[0] > before };
  };
  await room.run(3);
  assert.deepEqual(await activity(), { drives: true, stimulates: true });

  await room.ask(DRIVE, "robot", { left_m_s: 0.02, right_m_s: -0.02, for_s: 2 });
  await set(room, "closed");
  assert.deepEqual(await activity(), { drives: false, stimulates: false });
  await assert.rejects(room.ask(DRIVE, "robot", { left_m_s: 0.02, right_m_s: 0.02, for_s: 1 }), /not open/);
  await assert.rejects(room.ask(PROBE, "tissue", { rates_hz: [20, 20], for_s: 1 }), /not open/);

  await set(room, "open");
  assert.deepEqual(await activity(), { drives: true, stimulates: true });
  assert.deepEqual(room.raised, []);
});

Deno.test("a protocol waits through a closure, and records no trial of a robot that could not move", async () => {
  await using room = await virtualRoom("lamprey", [WITH_HOURS], { at: NOON });
  const progress = room.watcher.collect(PROGRESS);
  const trials = room.watcher.collect(TRIAL);
  await room.run(3);
  await room.ask(CONDUCT, "trials", { action: "start" });
  await room.run(2);
  assert.match(progress.at(-1)!.run!.doing, /^Trial 1 of/);
  await set(room, "closed");
  await room.run(10);
  assert.equal(progress.at(-1)!.run!.doing, "Waiting for the site to open.");
  assert.equal(trials.length, 0);
  await set(room, "open");
  for (let waited_s = 0; trials.length === 0 && waited_s < 90; waited_s++) await room.run(1);
  assert.equal(trials.length, 1);
});

Deno.test("ignore_hours on a robot lets its brain drive it at night", async () => {
  for (const isExempt of [false, true]) {
    await using room = await virtualRoom("khepera", [WITH_HOURS, `agents.robot.ignore_hours=${isExempt}`], {
      at: NIGHT,
    });
    await room.run(3);
    assert.equal(await rolled_m(room) > 0, isExempt);
  }
});

Deno.test("lights that restart and hear no hours show only the house colour, and say why", async () => {
  const lights = {
    universes: { a: { protocol: "artnet", link: "twin" } },
    fingers: { one: mac(1), two: mac(21, 1) },
    ambient: { ring: { fixture: "rgb", universe: "a", address: 100 } },
  };
  const hours = { ...HOURS, spacing: "1s" };
  await using room = await hall({ twin: { group_size: 0 }, hours, lights }, { at: NOON, floor });
  const shining = async () => (await room.ask(SHINING, "twin", {})).lights.map(({ name }) => name);
  room.watcher.clock.every(100, () => room.watcher.bus.publish(SPOTS, { spots: [{ id: "it", x_m: 0, y_m: 0 }] }));
  await room.run(2);
  await room.ask(OVERRIDE, "lights", { fixture: "one", look: { x_m: 0, y_m: 0, level: 1 } });
  await room.run(30);
  assert.deepEqual(await shining(), ["one", "two", "ring/1"]);

  // The broker forgets the hours, as one does that restarts while the hours agent is away.
  room.restart("hours", { working: false });
  const eraser = room.connect({ id: "eraser" }, { up() {}, down() {}, message() {} });
  await room.run(1);
  eraser.publish({ topic: "innervate/lab/hours/opening", payload: new Uint8Array(), qos: 1, retain: true });
  room.restart("lights");
  await room.run(65);
  assert.deepEqual(await shining(), ["ring/1"]);
  assert.match(room.alerts.get("lights/no-hours")!, /Check that the hours agent is running/);

  room.restart("hours");
  await room.run(10);
  assert.deepEqual(await shining(), ["one", "two", "ring/1"]);
  assert.ok(!room.alerts.has("lights/no-hours"));
});

Deno.test("closing ends the notes that sound, and drops those that were sent ahead", async () => {
  await using room = await hall({ twin: { group_size: 0 }, hours: HOURS, music: { link: "twin" } }, {
    at: NOON,
    floor,
  });
  const { bus, time } = room.watcher;
  await room.run(4);
  const note = (pitch: number, delay_ms: number) => (
    { at_ms: time.now_ms() + delay_ms, length_ms: 8000, pitch, velocity: 90, program: 0, track: 1 }
  );
  bus.publish(NOTES, { notes: [note(60, 50), note(62, 3000)] });
  await room.run(1);
  await set(room, "closed");
  await room.run(3);
  const sent = room.sent("music/$main").map(({ text }) => text).join("");
  // MIDI's Note On is 0x90 and its Note Off 0x80, each followed by the pitch.
  assert.deepEqual(["\x90\x3c", "\x80\x3c", "\x90\x3e"].map((message) => sent.includes(message)), [true, true, false]);
});

Deno.test("programs that follow the room by OSC are told of an empty room that sleeps", async () => {
  let addresses: string[] = [];
  const listening = (kind: AnyKind): AnyKind =>
    kind.kind !== "osc" ? kind : {
      ...kind,
      start(config, context) {
        const write = (bytes: Uint8Array) =>
          addresses.push(...unpack(bytes).map(({ address, values }) => `${address} ${values[0]}`));
        context.patchboard.offer("osc/max", () => ({ write, close() {} }));
        return kind.start(config, {
          ...context,
          link: (device, events) => context.link({ ...device, address: { scheme: "twin" } }, events),
        });
      },
    };
  const overrides = [WITH_HOURS, 'agents.osc={send: {max: {link: "udp:127.0.0.1:9"}}}', "agents.twin.group_size=0"];
  await using room = await virtualRoom("mini", overrides, { at: NOON, kinds: KINDS.map(listening) });
  const tracks = room.watcher.collect(TRACKS);
  const told = async () => {
    addresses = [];
    room.watcher.bus.publish(MODE, { mode: "play", held: true });
    await room.run(2);
    assert.equal(tracks.at(-1)!.tracks.length, 1);
    return new Set(
      addresses.filter((each) => /count|mode|mood/.test(each)).map((each) => each.replace(/mood.*/, "mood")),
    );
  };
  await room.run(3);
  room.stand(room.plan.layout.tiles[0].name, 70);
  await room.run(3);
  await set(room, "closed");
  assert.deepEqual(await told(), new Set(["/innervate/count 0", "/innervate/mode sleep"]));
  await set(room, "open");
  assert.ok((await told()).isSupersetOf(new Set(["/innervate/count 1", "/innervate/mode play"])));
});

Deno.test("a bridge passes on nothing that its network says, and its pointer rests", async () => {
  await using room = await virtualRoom("colours", [WITH_HOURS, "agents.bridge.socketServer={port: 0}"], { at: NIGHT });
  const said = room.watcher.collect(SAID);
  const pointing = room.watcher.collect(POINTING);
  const answers = async () => {
    await room.ask(SAY, "bridge", { text: "saw_red" });
    await room.run(4);
    return said.filter(({ from }) => from === "network").length;
  };
  await room.run(3);
  assert.equal(await answers(), 0);
  assert.deepEqual(pointing.filter(({ colour, side }) => colour || side), []);
  await set(room, "open");
  assert.ok(await answers() > 0);
  assert.ok(pointing.some(({ side }) => side));
});

Deno.test("an avatar obeys no intent", async () => {
  const agents = { twin: { arena: { map: "hall", rivals: [] } }, hours: HOURS, avatar: { link: "twin" } };
  await using room = await hall(agents, { at: NIGHT });
  const percepts = room.watcher.collect(PERCEPT);
  const intent = { avatar: "avatar", turn_rad: 0, motion_rad: 0, firing: false, jumping: false };
  room.watcher.clock.every(100, () => room.watcher.bus.publish(INTENT, intent));
  const moves = () => room.sent("avatar/game").filter(({ text }) => text.includes("MOVE {")).length;
  await room.run(5);
  assert.ok(percepts.length > 0);
  assert.equal(moves(), 0);
  await set(room, "open");
  assert.ok(moves() > 0);
});
