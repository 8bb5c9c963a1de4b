import assert from "node:assert/strict";
import { openStage, type Stage } from "../../exhibit/experiments/stage.ts";
import { COLOURS } from "../../mqtt/topics/floor.ts";
import { CHOOSE_GAME, GAMES, PAINT } from "../../mqtt/topics/mind.ts";
import { HOLD, MODES } from "../../mqtt/topics/room.ts";

/** The most flashes in any second: pairs of opposing changes by a tenth of full luminance (WCAG 2.3.1). */
function fastest(frames: { t_ms: number; level: number }[]) {
  const turns_ms: number[] = [];
  let low = Infinity;
  let high = -Infinity;
  let direction = 0;
  for (const { t_ms, level } of frames) {
    low = Math.min(low, level);
    high = Math.max(high, level);
    if (direction <= 0 && level - low >= 0.1) {
      direction = 1;
      high = level;
    } else if (direction >= 0 && high - level >= 0.1) {
      direction = -1;
      low = level;
    } else continue;
    turns_ms.push(t_ms);
  }
  return Math.max(
    0,
    ...turns_ms.map((from_ms) => turns_ms.filter((t_ms) => t_ms >= from_ms && t_ms < from_ms + 1000).length / 2),
  );
}

/** For the worst of the floor's tiles, and of its patches of about 3 m across, which fill a visitor's view. */
async function flashes(stage: Stage, seconds: number) {
  const plan = stage.site.floor!;
  const frames: { t_ms: number; levels: number[] }[] = [];
  const stop = stage.bus.subscribe(COLOURS, ({ rgb }, { t_ms }) => {
    const levels = plan.layout.tiles.map((_, i) =>
      (0.2126 * rgb[3 * i] + 0.7152 * rgb[3 * i + 1] + 0.0722 * rgb[3 * i + 2]) / 255
    );
    frames.push({ t_ms, levels });
  });
  await stage.run(seconds);
  stop();
  const [tile, patch] = [0, 1.5].map((radius_m) =>
    Math.max(...plan.layout.tiles.map(({ x_m, y_m }) => {
      const area: number[] = [];
      plan.near(x_m, y_m, radius_m + 0.01, (each) => area.push(each));
      return fastest(
        frames.map(({ t_ms, levels }) => ({ t_ms, level: area.reduce((sum, i) => sum + levels[i], 0) / area.length })),
      );
    }))
  );
  return { tile, patch };
}

Deno.test("the measure of flashing counts a square wave", () => {
  assert.equal(fastest(Array.from({ length: 200 }, (_, i) => ({ t_ms: 20 * i, level: i % 10 < 5 ? 0.2 : 0.35 }))), 5);
});

Deno.test("no mode or game flashes more than three times a second, among 25 visitors", async () => {
  const agents = ["floor", "microphones", "tracker", "modes", "effects", "identify", "group", "play"];
  await using stage = await openStage("ada", { seed: 1, agents, set: ["agents.twin.noisiness=5"] });
  await stage.run(15);
  for (const mode of MODES) {
    await stage.ask(HOLD, { mode });
    for (const game of mode === "play" ? GAMES : [null]) {
      await stage.ask(CHOOSE_GAME, { game });
      const { tile, patch } = await flashes(stage, mode === "group" ? 25 : 14);
      assert.ok(tile > 0, `${game ?? mode}: ${tile} for a tile and ${patch} for a patch`);
      assert.ok(tile <= 3, `${game ?? mode}: ${tile} for a tile and ${patch} for a patch`);
      assert.ok(patch <= 3, `${game ?? mode}: ${tile} for a tile and ${patch} for a patch`);
    }
  }
});

Deno.test("an agent that paints the whole floor at 12 Hz is held to three flashes, and wiped when it stops", async () => {
  await using stage = await openStage("ada", {
    seed: 1,
    agents: ["floor", "effects"],
    set: ["agents.twin.group_size=0"],
  });
  let level = 0;
  const stop = stage.clock.every(40, () => {
    level = 255 - level;
    const dabs = stage.site.floor!.layout.tiles.flatMap((_, tile) => [tile & 255, tile >> 8, level, level, level, 255]);
    stage.bus.publish(PAINT, { dabs: Uint8Array.from(dabs) });
  });
  assert.deepEqual(await flashes(stage, 5), { tile: 3, patch: 3 });
  stop();
  stage.bus.publish(PAINT, { dabs: Uint8Array.of(0, 0, 255, 0, 0, 255) });
  let first: number[] = [];
  stage.bus.subscribe(COLOURS, ({ rgb }) => first = [...rgb.subarray(0, 3)]);
  await stage.run(2);
  assert.ok(first[0] < 20, `${first}`);
  assert.ok(first[2] > 20, `${first}`);
});
