import assert from "node:assert/strict";
import { KINDS } from "../../../../exhibit/components/kinds.ts";
import { expectedOf } from "../../../../exhibit/operations/monitor/expectations.ts";
import { Monitor } from "../../../../exhibit/operations/monitor/monitor.ts";
import { summaryOf } from "../../../../exhibit/operations/monitor/summary.ts";
import { loadSite } from "../../../../exhibit/site/load.ts";
import { virtualRoom } from "../../../support/room.ts";
import { watched } from "./watched.ts";

const TRACKS = "innervate/lab/tracker/tracks";
const tracks = (seq: number) => ({ seq, tracks: [], explained: 1 });

Deno.test("a sound site has no flags, open or closed, and every topic that it owes is there", async () => {
  const expected = expectedOf(await loadSite("ada", KINDS));
  for (const topic of expected.keys()) if (topic.includes("/console/")) expected.delete(topic);
  for (const at of [undefined, "2027-05-18T03:00+02:00"]) {
    await using room = await virtualRoom("ada", ["agents.twin.group_size=2"], { at, audio: true });
    const { connect, clock, watcher: { time } } = room;
    await using monitor = new Monitor({ connect, clock, time, expected });
    await room.run(8);
    assert.deepEqual(summaryOf(monitor).findings, [], at);
  }
});

Deno.test("rate, size, age, gaps and latency are those of the traffic", async () => {
  await using it = await watched();
  for (let seq = 1; seq <= 100; seq++) {
    if (seq % 25 !== 10) it.send("plant/pump", { seq, t_ms: it.clock.wall_ms() - 30 });
    await it.clock.advance(100);
  }
  const { messages, missed, latency_ms, age_ms, bytes, rate_hz } = it.figures("plant/pump");
  assert.deepEqual([messages, missed, latency_ms, age_ms], [96, 4, 30, 100]);
  assert.equal(bytes, JSON.stringify({ seq: 100, t_ms: it.clock.wall_ms() }).length);
  assert.ok(Math.abs(rate_hz - 9.6) < 0.3, `${rate_hz}`);
});

Deno.test("a topic that the site owes is flagged within seconds of falling silent, with its agent's state", async () => {
  await using it = await watched({ expected: new Map([[TRACKS, 2000], ["innervate/lab/modes/mode", Infinity]]) });
  await it.every(100, 40, (seq) => it.send(TRACKS, tracks(seq)));
  assert.deepEqual(it.flags(), ["silent innervate/lab/modes/mode"]);
  it.send("innervate/lab/modes/mode", { mode: "play", held: false }, true);
  it.send("homie/5/lab--tracker/$state", "lost", true);
  await it.clock.advance(2600);
  assert.deepEqual(it.flags(), [`silent ${TRACKS}`]);
  assert.equal(
    it.monitor.findings[0].text(),
    "Nothing for 2 s. It should speak within 2 s. Its agent's state is lost.",
  );
});

Deno.test("a stranger's sensor is missed if it had a rhythm, and a doorbell is not", async () => {
  await using it = await watched();
  await it.every(10_000, 8, (n) => {
    it.send("cellar/temperature", "12.5");
    if ([1, 2, 6].includes(n)) it.send("door/bell", "ring");
  });
  await it.clock.advance(60_000);
  assert.deepEqual(it.flags(), ["silent cellar/temperature"]);
});

Deno.test("two senders are told from a restart, and their turns are not counted as gaps", async () => {
  await using it = await watched();
  await it.every(100, 20, (n) => it.send(TRACKS, tracks(n <= 10 ? 500 + n : n - 10)));
  assert.deepEqual(it.flags(), []);
  await it.every(100, 20, (n) => [10, 900].forEach((start) => it.send(TRACKS, tracks(start + n))));
  assert.deepEqual([it.flags(), it.figures(TRACKS).missed], [[`two-senders ${TRACKS}`], 0]);
});

Deno.test("two agents that send one output are both flagged", async () => {
  await using it = await watched();
  const topics = [TRACKS, "innervate/lab/spare/tracks"];
  await it.every(100, 20, (n) => [...topics, "innervate/other/tracker/tracks"].forEach((t) => it.send(t, tracks(n))));
  assert.deepEqual(it.flags(), topics.map((topic) => `two-senders ${topic}`));
});

Deno.test("a schema fault names its field, and a retained command is flagged until it is cleared", async () => {
  await using it = await watched();
  it.send("innervate/lab/modes/mode", { mode: "dance", held: false });
  it.send("innervate/lab/modes/hold", { mode: "play" }, true);
  it.send("innervate/lab/lights/master", { blackout: true });
  await it.clock.advance(2000);
  assert.deepEqual(it.flags(), ["retained-command innervate/lab/modes/hold", "schema innervate/lab/modes/mode"]);
  assert.match(it.monitor.findings[1].text(), /^1 of 1 did not fit the topic: mode: /);
  const cleared = it.monitor.editor.clear("innervate/#");
  await it.clock.advance(61_000);
  assert.deepEqual([await cleared, it.flags()], [["innervate/lab/modes/hold"], []]);
});
