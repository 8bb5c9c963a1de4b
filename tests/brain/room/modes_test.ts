import assert from "node:assert/strict";
import { Goals } from "../../../brain/room/modes/goals.ts";
import { ModeSelection } from "../../../brain/room/modes/selection.ts";
import { HOLD, MODE, MODES } from "../../../mqtt/topics/room.ts";
import { NOBODY, virtualRoom } from "../../support/room.ts";

const LENGTHS = { sleep: 30, wake: 30, explore: 60, group: 60, play: 60, leave: 30 };

const crowd = (count: number, changes = {}) =>
  Array.from({ length: count }, (_, id) => (
    { id, x_m: 0, y_m: 0, speed_m_s: 0.5, heading_rad: 0, weight_kg: 70, age_s: 60, people: 1, ...changes }
  ));

function settled(tracks: ReturnType<typeof crowd>, successes = 0) {
  const goals = new Goals(40);
  goals.succeeded(successes);
  for (let i = 0; i < 300; i++) goals.step(0.1, tracks, 1);
  return goals.levels;
}

/** Each spell of a mode over an hour, and the longest time for which two modes were both clearly on. */
function anHour(winner_take_all: "hard" | "soft", levels: ReturnType<typeof settled>) {
  const selection = new ModeSelection({ lengths: LENGTHS, winner_take_all, capacity: 40 });
  const spells = [{ mode: selection.mode, length_s: 0 }];
  let overlap_s = 0;
  let longestOverlap_s = 0;
  for (let i = 0; i < 36_000; i++) {
    selection.step(0.1, levels);
    if (selection.mode !== spells.at(-1)!.mode) spells.push({ mode: selection.mode, length_s: 0 });
    spells.at(-1)!.length_s += 0.1;
    overlap_s = selection.populations.select.filter((level) => level > 0.2).length > 1 ? overlap_s + 0.1 : 0;
    longestOverlap_s = Math.max(longestOverlap_s, overlap_s);
  }
  return { spells: spells.slice(0, -1), longestOverlap_s };
}

Deno.test("survival needs moving visitors, and collapses above the capacity", () => {
  const survival = (count: number, changes = {}) => settled(crowd(count, changes)).survival;
  assert.equal(survival(0), 0);
  assert.ok(survival(25) > 0.9);
  assert.ok(survival(38) > 0.9);
  assert.ok(survival(55) < 0.05);
  assert.ok(survival(25, { speed_m_s: 0 }) < 0.55);
});

Deno.test("recognition needs lasting, separate tracks, and interaction needs successes", () => {
  assert.ok(settled(crowd(10)).recognition > 0.99);
  assert.ok(settled(crowd(10, { age_s: 2 })).recognition < 0.2);
  assert.ok(Math.abs(settled(crowd(10, { people: 2 })).recognition - 0.5) < 0.01);
  assert.equal(settled(crowd(10)).interaction, 0);
  assert.ok(settled(crowd(10), 20).happiness > settled(crowd(10)).happiness + 0.2);
});

for (const contest of ["hard", "soft"] as const) {
  Deno.test(`with a ${contest} winner-take-all, no crowd and no empty room breaks the order of the cycle`, () => {
    for (const count of [0, 1, 25, 200]) {
      const { spells, longestOverlap_s } = anHour(contest, settled(crowd(count), count));
      assert.ok(spells.length > 50);
      spells.forEach(({ mode, length_s }, i) => {
        assert.equal(mode, MODES[i % 6]);
        assert.ok(length_s > 0.35 * LENGTHS[mode], `${mode} lasted ${length_s} s`);
        assert.ok(length_s < 2.1 * LENGTHS[mode], `${mode} lasted ${length_s} s`);
      });
      assert.ok(contest === "hard" ? longestOverlap_s < 1 : longestOverlap_s > 3, `overlap of ${longestOverlap_s} s`);
    }
  });
}

Deno.test("an empty room sleeps longer, and a crush is moved on sooner than a happy group", () => {
  const [empty, happy, crush] = [0, 25, 80].map((count) => anHour("hard", settled(crowd(count), 25)).spells);
  assert.ok(empty[0].length_s > 2 * happy[0].length_s);
  assert.ok(crush[2].length_s < 0.8 * happy[2].length_s);
  assert.ok(empty[5].length_s < 0.5 * happy[5].length_s);
});

Deno.test("a restored selection goes on exactly as the saved one does", () => {
  const [a, b] = [0, 1].map(() => new ModeSelection({ lengths: LENGTHS, winner_take_all: "soft", capacity: 40 }));
  const levels = settled(crowd(25));
  a.step(100, levels);
  b.restore(JSON.parse(JSON.stringify(a.save())));
  for (const each of [a, b]) each.step(100, levels);
  assert.deepEqual(b.populations, a.populations);
});

Deno.test("an operator's hold lasts through a restart, and the cycle goes on from it", async () => {
  await using room = await virtualRoom("mini", [NOBODY]);
  const states = room.watcher.collect(MODE);
  await room.run(1);
  await room.ask(HOLD, "modes", { mode: "play" });
  await room.run(400);
  room.crash("modes");
  await room.run(400);
  assert.deepEqual(states.slice(1), Array(2).fill({ mode: "play", held: true }));
  await room.ask(HOLD, "modes", { mode: null });
  await room.run(70);
  assert.deepEqual(states.slice(3).map(({ mode, held }) => [mode, held]), [["play", false], ["leave", false], [
    "sleep",
    false,
  ]]);
});
