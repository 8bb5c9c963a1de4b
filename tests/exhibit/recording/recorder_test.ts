import assert from "node:assert/strict";
import { randomBytes } from "node:crypto";
import fs from "node:fs";
import { join } from "node:path";
import { type Cancel, Clock } from "../../../core/clock.ts";
import { VirtualClock } from "../../../core/virtual_clock.ts";
import { millisecondsOf } from "../../../exhibit/recording/address.ts";
import { recorderAgent } from "../../../exhibit/recording/agent.ts";
import { recorderConfig } from "../../../exhibit/recording/config.ts";
import { Recording } from "../../../exhibit/recording/recording.ts";
import { LocalBroker } from "../../../mqtt/local_broker.ts";
import { INTERACTION, MODE } from "../../../mqtt/topics/room.ts";
import { scratch } from "../../needs.ts";
import { probe } from "../../support/probe.ts";
import { virtualRoom } from "../../support/room.ts";
import { COUNTS, countsIn, indexed, MINI, parsed, upTo } from "./tapes.ts";

/** A host whose calendar clock is wrong. */
class Skewed extends Clock {
  constructor(private readonly inner: Clock, private readonly ahead_ms: number) {
    super();
  }
  now_ms = () => this.inner.now_ms();
  wall_ms = () => this.inner.wall_ms() + this.ahead_ms;
  after = (delay_ms: number, task: () => void): Cancel => this.inner.after(delay_ms, task);
  waitFor = <T>(work: Promise<T>) => this.inner.waitFor(work);
}

/** A recorder, a timekeeper, and a sender of ten numbered events a second. Their hosts' clocks disagree. */
async function studio(folder: string, config: object = {}, start_ms = Date.now()) {
  const stack = new AsyncDisposableStack();
  const clock = new VirtualClock({ start_ms });
  const { connect } = new LocalBroker(clock);
  const join = async (id: string, ahead_ms: number) =>
    stack.use(await probe(id, { connect, clock: new Skewed(clock, ahead_ms), site: MINI, timekeeper: "modes" }));
  const modes = await join("modes", 0);
  const sender = await join("effects", -7000);
  const own = await join("recorder", 90_000);
  const seen = modes.watch();
  await clock.advance(1000);
  await recorderAgent.start(recorderConfig.parse({ folder, ...config }), { ...own.context, site: MINI, connect });
  await clock.advance(100);
  const sent_ms: number[] = [];
  sender.clock.every(100, () => {
    sender.bus.publish(INTERACTION, { kind: "count", visitor: sent_ms.push(clock.wall_ms()) - 1, weight: 0 });
  });
  const raw = connect({ id: "stranger" }, { up() {}, down() {}, message() {} });
  return {
    clock,
    modes,
    sent_ms,
    ...seen,
    run: (seconds: number) => clock.advance(1000 * seconds),
    publish: (topic: string, payload: Uint8Array) => raw.publish({ topic, payload, qos: 0, retain: false }),
    [Symbol.asyncDispose]: () => stack.disposeAsync(),
  };
}

const filesIn = (folder: string) => fs.readdirSync(folder).sort().map((name) => join(folder, name));

Deno.test("a recording is in site time, whatever the clocks of the sender and the recorder say", async () => {
  using folder = scratch();
  const room = await studio(folder.path);
  await room.run(5.05);
  await room[Symbol.asyncDispose]();
  const messages = await (await indexed(filesIn(folder.path)[0])).on(COUNTS);
  assert.equal(messages.length, 50);
  for (const [i, { logTime, publishTime }] of messages.entries()) {
    for (const ns of [logTime, publishTime]) assert.ok(Math.abs(millisecondsOf(ns) - room.sent_ms[i]) < 1);
  }
});

Deno.test("files follow each other with nothing lost, and each opens with what is retained", async () => {
  using folder = scratch();
  const room = await studio(folder.path, { rotate: "10s" });
  room.modes.bus.publish(MODE, { mode: "play", held: false });
  await room.run(35.05);
  await room[Symbol.asyncDispose]();
  assert.equal(filesIn(folder.path).length, 4);
  assert.deepEqual(countsIn(new Recording([folder.path])), upTo(350));
  for (const file of filesIn(folder.path)) {
    assert.deepEqual((await (await indexed(file)).on("innervate/mini/modes/mode")).map((m) => parsed(m).mode), [
      "play",
    ]);
  }
  const modes = [...new Recording([folder.path]).entries()].filter(({ address }) => address.channel === "mode");
  assert.equal(modes.length, 1);
});

Deno.test("the quota and the age limit delete a site's oldest recordings, and nothing else", async () => {
  using folder = scratch();
  const kept = ["notes.mcap", "other-20200101T000000Z.mcap"].map((name) => folder.write(name, "mine"));
  for (const file of kept) fs.utimesSync(file, 1e9, 1e9);
  const [aged, ...recent] = [31, 25, 19, 13, 7, 1].map((days) => {
    const made = new Date(Date.now() - days * 86_400_000);
    const file = folder.write(`mini-${made.toISOString().replace(/[-:]|\.\d+/g, "")}.mcap`, "");
    fs.utimesSync(file, made, made);
    return file;
  });
  const room = await studio(folder.path, { quota_mb: 1 });
  // The day for which the recorder was off counts once its clock has stood for ten minutes.
  await room.run(606);
  assert.ok(!fs.existsSync(aged));
  assert.ok(recent.every((file) => fs.existsSync(file)));
  room.clock.every(100, () => room.publish("innervate/mini/mine/noise", randomBytes(5000)));
  await room.run(59.05);
  await room[Symbol.asyncDispose]();
  const own = filesIn(folder.path).filter((file) => !kept.includes(file));
  const total = own.reduce((sum, file) => sum + fs.statSync(file).size, 0);
  assert.ok(total > 0.7e6, `${total} bytes are left of 3 MB`);
  assert.ok(total < 1.05e6, `${total} bytes are left of 3 MB`);
  assert.equal(countsIn(new Recording(own)).at(-1), 6649);
  assert.ok(kept.every((file) => fs.existsSync(file)));
});

Deno.test("a power cut at any moment loses at most two seconds, and the next start mends the index", async () => {
  using folder = scratch();
  const live = join(folder.path, "live");
  const cut = join(folder.path, "cut");
  fs.mkdirSync(cut);
  const name = join(cut, "mini-20270515T090000Z.mcap");
  {
    await using room = await studio(live);
    await room.run(3);
    let before = fs.statSync(filesIn(live)[0]).size;
    for (let turn = 0; turn < 12; turn++) {
      await room.run(0.33);
      const bytes = fs.readFileSync(filesIn(live)[0]);
      // The last write may have reached the disk whole or in part, and the rest may read as zeros.
      const torn = bytes.subarray(0, Math.floor(before + (bytes.length - before) * turn / 30));
      for (const left of [bytes, torn, new Uint8Array([...torn, ...new Uint8Array(4096)])]) {
        fs.writeFileSync(name, left);
        const recording = new Recording([name]);
        const counts = countsIn(recording);
        assert.deepEqual(counts, upTo(counts.length));
        assert.ok(room.clock.wall_ms() - room.sent_ms[counts.length - 1] <= 2000);
        assert.match([...recording.damage].join(), /cut off/);
      }
      before = bytes.length;
    }
  }
  const counts = countsIn(new Recording([name]));
  await assert.rejects(indexed(name));
  await using again = await studio(cut);
  await again.run(11);
  assert.deepEqual((await (await indexed(name)).on(COUNTS)).map((message) => parsed(message).visitor), counts);
});

Deno.test("a damaged chunk costs only its own second", async () => {
  using folder = scratch();
  const room = await studio(folder.path);
  await room.run(5.05);
  await room[Symbol.asyncDispose]();
  const [file] = filesIn(folder.path);
  const bytes = fs.readFileSync(file);
  const { chunkStartOffset, chunkLength } = (await indexed(file)).reader.chunkIndexes[2];
  bytes[Number(chunkStartOffset + chunkLength) - 20] ^= 0xff;
  fs.writeFileSync(file, bytes);
  const recording = new Recording([file]);
  const counts = countsIn(recording);
  assert.deepEqual([counts.length, counts[0], counts.at(-1)], [40, 0, 49]);
  assert.match([...recording.damage].join(), /is damaged at byte \d+/);
});

Deno.test("a recorder that cannot write says so, and resumes when it can", async () => {
  using folder = scratch();
  const obstacle = folder.write("traffic", "a file where the folder should be");
  await using room = await studio(join(obstacle, "today"));
  await room.run(2);
  assert.match(room.alerts.get("recorder/cannot-record")!, /^Nothing is being recorded: cannot create the folder/);
  fs.rmSync(obstacle);
  await room.run(12);
  assert.ok(!room.alerts.has("recorder/cannot-record"));
  assert.ok(countsIn(new Recording([join(obstacle, "today")])).length > 10);
});

Deno.test("a site's recorder keeps the chosen topics, with the site file and the floor's calibration", async () => {
  using folder = scratch();
  const recorder = JSON.stringify({ folder: folder.path, topics: ["floor/+", "tracks"], without: ["health"] });
  const room = await virtualRoom("mini", [`agents.recorder=${recorder}`]);
  await room.run(10);
  await room[Symbol.asyncDispose]();
  const { reader, attached } = await indexed(filesIn(folder.path)[0]);
  const topics = [...reader.channelsById.values()].map(({ topic }) => topic).filter((it) => !it.startsWith("homie/"));
  assert.ok(["floor/load", "tracker/tracks"].every((topic) => topics.includes(`innervate/mini/${topic}`)));
  assert.deepEqual(topics.filter((topic) => !/\/floor\/(?!health)|\/tracks$/.test(topic)), []);
  assert.equal(await attached("site/site.yaml"), MINI.source.text);
  assert.match(await attached("site/tiles.csv"), /north-east/);
  assert.match(await attached("calibration/floor.json"), /gain/);
});
