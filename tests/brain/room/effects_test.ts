import assert from "node:assert/strict";
import { Show } from "../../../brain/room/effects/show.ts";
import { visitorColour } from "../../../core/colour.ts";
import { gridLayout } from "../../../core/floor_layout.ts";
import { FloorPlan } from "../../../core/floor_plan.ts";
import { HOLD, INTERACTION, MODES } from "../../../mqtt/topics/room.ts";
import { NOBODY, virtualRoom } from "../../support/room.ts";

async function twoPeopleIn(mode: typeof MODES[number]) {
  const room = await virtualRoom("ada", [NOBODY]);
  await room.run(1);
  await room.ask(HOLD, "modes", { mode });
  room.stand("45", 70);
  room.stand("305", 30);
  await room.run(12);
  return room;
}

Deno.test("in Sleep everyone's steps have one colour, brighter than the floor", async () => {
  await using room = await twoPeopleIn("sleep");
  assert.deepEqual(room.colour("45"), room.colour("305"));
  assert.ok(room.colour("45")[2] > 3 * room.colour("190")[2]);
  assert.ok(room.colour("190")[2] > 0);
});

for (const mode of ["wake", "explore", "group", "play"] as const) {
  Deno.test(`in ${mode} each visitor stands on their own colour`, async () => {
    await using room = await twoPeopleIn(mode);
    assert.equal(room.latest.tracks.length, 2);
    for (const { id, y_m } of room.latest.tracks) {
      const own = visitorColour(id).map((level) => 255 * level);
      assert.ok(room.colour(y_m < 0 ? "45" : "305").every((level, i) => Math.abs(level - own[i]) <= 1));
    }
    assert.notDeepEqual(room.colour("45"), room.colour("305"));
  });
}

Deno.test("in Leave an unbroken green path joins each visitor to the exit, and using it counts", async () => {
  await using room = await twoPeopleIn("leave");
  const { plan } = room;
  const isGreen = (tile: number) => {
    const [red, green, blue] = room.colour(String(tile));
    return green > 40 && green > 2 * Math.max(red, blue);
  };
  const joined = new Set([plan.layout.exit]);
  for (const tile of joined) for (const next of plan.neighbours(tile)) if (isGreen(next)) joined.add(next);
  assert.ok(isGreen(plan.layout.exit));
  assert.ok(joined.size < 45);
  for (const visitor of [45, 305]) assert.ok(plan.neighbours(visitor).some((tile) => joined.has(tile)));

  const successes = room.watcher.collect(INTERACTION);
  room.stand("178", 60);
  await room.run(2);
  for (const tile of ["178", "45"]) room.stand(tile, 0);
  await room.run(3);
  assert.deepEqual(successes.map(({ kind }) => kind), ["guided-out"]);
});

Deno.test("switching modes ten times a second does not make the floor flash", () => {
  const plan = new FloorPlan(gridLayout({ shape: "hexagon", pitch_m: 0.66, columns: 20, rows: 18 }));
  const show = new Show(plan);
  const scene = { dt_s: 0.02, load_kg: new Float32Array(plan.count), visitors: [], clappers: [] };
  const brightness = (mode: number) =>
    show.render(MODES.map((_, i) => Number(i === mode)), scene).reduce((sum, level) => sum + level) /
    (765 * plan.count);
  const dawn = Array.from({ length: 200 }, () => brightness(1)).at(-1)!;
  const levels = Array.from({ length: 100 }, (_, frame) => brightness(frame % 10 < 5 ? 5 : 1));
  const swing = Math.max(...levels.slice(5).map((level, i) => Math.abs(level - levels[i])));
  assert.ok(dawn > 0.2, `brightness ${dawn} swings by ${swing} in 0.1 s`);
  assert.ok(swing < 0.05, `brightness ${dawn} swings by ${swing} in 0.1 s`);
});
