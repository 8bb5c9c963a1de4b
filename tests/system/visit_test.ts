import assert from "node:assert/strict";
import { GOALS, INTERACTION, MODE, MODES } from "../../mqtt/topics/room.ts";
import { testWithData } from "../needs.ts";
import { virtualRoom } from "../support/room.ts";

Deno.test("groups of about 25 come in, are greeted, and are shown out, in cycles of about five minutes", async () => {
  await using room = await virtualRoom("ada");
  const [goals, successes] = [room.watcher.collect(GOALS), room.watcher.collect(INTERACTION)];
  const spells: { mode: string; start_s: number; visitors: number }[] = [];
  room.watcher.bus.subscribe(MODE, ({ mode }) => {
    spells.push({ mode, start_s: room.clock.now_ms() / 1000, visitors: goals.at(-1)?.visitors ?? 0 });
  });
  while (spells.length < 13 && room.clock.now_ms() < 900_000) await room.run(1);

  assert.deepEqual(spells.map(({ mode }) => mode), [...MODES, ...MODES, "sleep"]);
  assert.ok(Math.abs(spells[12].start_s / 2 - 300) < 30, `a cycle took ${spells[12].start_s / 2} s`);
  for (const { mode, visitors } of spells) {
    if (mode === "play") assert.ok(visitors >= 18 && visitors <= 32, `${visitors} visitors in play`);
    if (mode === "sleep") assert.equal(visitors, 0);
  }
  for (const kind of ["greeted", "guided-out"]) {
    assert.ok(successes.filter((each) => each.kind === kind).length >= 30, kind);
  }
  assert.ok(goals.some(({ happiness }) => happiness > 0.7));
  assert.deepEqual([room.raised, room.lines], [[], []]);
});

testWithData("replayed pedestrians are counted through the whole path, from tile bytes to tracks", async (data) => {
  await using room = await virtualRoom("ada", [`agents.twin.crowd=${data}/pedestrians/zara02.csv`]);
  const goals = room.watcher.collect(GOALS);
  await room.run(120);
  const mean = goals.reduce((sum, { visitors }) => sum + visitors, 0) / goals.length;
  // The data's own notes give 4.5 people at once for these two minutes.
  assert.ok(Math.abs(mean - 4.5) < 1, `${mean} visitors on average`);
});
