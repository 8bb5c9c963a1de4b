import assert from "node:assert/strict";
import { FloorPlan, type Point } from "../../../core/floor_plan.ts";
import { VirtualClock } from "../../../core/virtual_clock.ts";
import { Player } from "../../../exhibit/components/room/page/player.ts";
import { Weights } from "../../../exhibit/components/room/page/weights.ts";
import { PRESS_LASTS_MS } from "../../../mqtt/topics/twin.ts";

/** A player in the middle of five by five tiles of a metre, and every press that they send. */
function standing() {
  const clock = new VirtualClock();
  const tiles = Array.from({ length: 25 }, (_, i) => ({ name: `${i}`, x_m: i % 5, y_m: Math.floor(i / 5) }));
  const plan = new FloorPlan({ shape: "square", pitch_m: 1, angle_rad: 0, tiles, entrance: 0, exit: 24 });
  const sent: (Point & { kg: number; jump?: boolean; at_ms: number })[] = [];
  const weights = new Weights(
    clock,
    (_, { x_m, y_m }, kg, jump) => sent.push({ x_m, y_m, kg, jump, at_ms: clock.now_ms() }),
  );
  weights.kg = 70;
  const player = new Player(clock, plan, weights);
  player.walk({ x_m: 2.3, y_m: 1.8 });
  return { clock, player, weights, sent };
}

Deno.test("a player stays on the floor until they leave, and walks to a far place instead of appearing there", async () => {
  const { clock, player, sent } = standing();
  await clock.advance(10_000);
  assert.ok(sent.every(({ x_m, y_m, kg }) => x_m === 2 && y_m === 2 && kg === 70));
  player.walk({ x_m: 5, y_m: 2 });
  await clock.advance(3000);
  assert.equal(sent.at(-1)!.x_m, 4, "they stop at the last tile");
  assert.ok(
    sent.slice(1).every(({ x_m, at_ms }, i) => x_m - sent[i].x_m < 0.2 && at_ms - sent[i].at_ms < PRESS_LASTS_MS),
  );
  player.leave();
  await clock.advance(5000);
  assert.deepEqual([sent.at(-1)!.kg, sent.filter(({ kg }) => kg === 0).length], [0, 1]);
});

Deno.test("a player jumps one tile toward a place, never off the floor, and lands before jumping again", async () => {
  const { clock, player, sent } = standing();
  for (const toward of [{ x_m: 2.5, y_m: 9 }, undefined, { x_m: 2, y_m: 9 }, { x_m: 2, y_m: 9 }]) {
    player.jump(toward);
    await clock.advance(sent.length < 2 ? 100 : 500);
  }
  const jumps = sent.filter(({ jump }) => jump);
  assert.deepEqual(jumps.map(({ x_m, y_m }) => [x_m, y_m]), [[2, 3], [2, 3], [2, 4], [2, 4]]);
  assert.ok(jumps[1].at_ms - jumps[0].at_ms > 400);
});

Deno.test("a weight that is dragged 10 m at once walks after the pointer", async () => {
  const { clock, player, weights, sent } = standing();
  player.leave();
  await clock.advance(1000);
  sent.length = 0;
  weights.put("mouse", { x_m: 0, y_m: 0 });
  weights.walk("mouse", { x_m: 6, y_m: 8 });
  await clock.advance(2000);
  assert.ok(Math.abs(Math.hypot(sent.at(-1)!.x_m, sent.at(-1)!.y_m) - 2 * 1.8) < 0.1);
  await clock.advance(4000);
  assert.deepEqual(weights.places, [{ x_m: 6, y_m: 8 }]);
});
