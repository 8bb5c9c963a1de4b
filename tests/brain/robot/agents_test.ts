import assert from "node:assert/strict";
import { mean } from "../../../exhibit/experiments/statistics.ts";
import { ARENA, HANDLE_ROBOT, NERVES, TEND } from "../../../mqtt/topics/robot.ts";
import { TEND_VISION, VISUAL_MAPS } from "../../../mqtt/topics/vision.ts";
import { siteText } from "../../edge/robot/bench.ts";
import { scratch } from "../../needs.ts";
import { virtualRoom } from "../../support/room.ts";

Deno.test("a Khepera grows crossed maps, gives up a dead sensor's synapses, and keeps both through a restart", async () => {
  await using room = await virtualRoom("khepera");
  const nerves = room.watcher.collect(NERVES);
  const held = (input: number) => nerves.at(-1)!.sensory.reduce((sum, shares) => sum + shares[input], 0);
  // The paper's 10,000 iterations.
  await room.run(1000);
  const [left, right] = nerves.at(-1)!.motor;
  assert.ok(left[0] + left[1] + left[2] > 0.75, `${left} and ${right}`);
  assert.ok(right[3] + right[4] + right[5] > 0.75, `${left} and ${right}`);

  await assert.rejects(room.ask(TEND, "avoidance", { deprived: [7] }), /uses the sensors 0, 1, 2, 3, 4, 5, and not 7/);
  await room.ask(TEND, "avoidance", { deprived: [1], plastic: false });
  await room.run(1);
  const before = held(1);
  await room.run(30);
  assert.ok(held(1) === before);
  assert.ok(before > 0.5);
  await room.ask(TEND, "avoidance", { plastic: true });
  await room.run(300);
  assert.ok(held(1) < before / 10, `${held(1)} of ${before} is left`);

  room.crash("avoidance");
  await room.run(10);
  const { iterations, deprived } = nerves.at(-1)!;
  assert.ok(iterations > 10_000, `${iterations}: ${held(1)}`);
  assert.ok(`${deprived}` === "1", `${iterations}: ${held(1)}`);
  assert.ok(held(1) < before / 2, `${iterations}: ${held(1)}`);
  await room.ask(TEND, "avoidance", { regrow: true });
  await room.run(1);
  assert.ok(nerves.at(-1)!.iterations < 20);
  assert.ok(held(1) > 0.5);
});

Deno.test("the same controller keeps an e-puck and a home-built robot moving about their boxes", async () => {
  for (const model of ["e-puck", "firmata"]) {
    using folder = scratch();
    await using room = await virtualRoom(folder.write("site.yaml", siteText(model, "twin: {}, avoidance: {},")));
    await room.run(200);
    const arena = room.watcher.collect(ARENA);
    await room.run(400);
    const quarters = new Set(arena.map(({ robots: [{ x_m, y_m }] }) => `${x_m > 0} ${y_m > 0}`));
    assert.deepEqual([quarters.size, room.raised], [4, []], model);
  }
});

Deno.test("a Koala drives a circle of a metre, an open eye takes the other's columns, and it waits at a wall", async () => {
  await using room = await virtualRoom("koala");
  const arena = room.watcher.collect(ARENA);
  const maps = room.watcher.collect(VISUAL_MAPS);
  await room.run(25);
  const xs = arena.map(({ robots }) => robots[0].x_m);
  assert.ok(Math.abs(Math.max(...xs) - Math.min(...xs) - 1) < 0.1);
  assert.ok(Math.abs(mean(maps.at(-1)!.dominance) - 50) < 3);
  await room.ask(TEND_VISION, "vision", { closed: ["right"] });
  await room.run(40);
  assert.ok(mean(maps.at(-1)!.dominance) > 70, `${mean(maps.at(-1)!.dominance)}`);

  await room.ask(HANDLE_ROBOT, "twin", { robot: "robot", place: { x_m: 2.1, y_m: 0, heading_rad: -0.3 } });
  await room.run(5);
  const { left_m_s, bumps } = await room.ask(HANDLE_ROBOT, "twin", { robot: "robot" });
  assert.deepEqual([left_m_s, bumps], [0, 0]);
  // In a still scene ON/OFF passes nothing, and the maps wait.
  const { iterations } = maps.at(-1)!;
  await room.run(5);
  assert.equal(maps.at(-1)!.iterations, iterations);
});

Deno.test("a closed left eye loses its columns, and the topographic map that it feeds stays as it had grown", async () => {
  await using room = await virtualRoom("koala");
  const maps = room.watcher.collect(VISUAL_MAPS);
  await room.run(25);
  await room.ask(TEND_VISION, "vision", { closed: ["left"] });
  await room.run(1);
  const grown = maps.at(-1)!;
  await room.run(60);
  const deprived = maps.at(-1)!;
  assert.ok(mean(deprived.dominance) < 30, `${mean(deprived.dominance)}`);
  assert.ok(deprived.iterations > grown.iterations);
  assert.equal(deprived.disorder, grown.disorder);
  assert.deepEqual(deprived.centres, grown.centres);

  await room.ask(TEND_VISION, "vision", { closed: [] });
  await room.run(20);
  assert.ok(maps.at(-1)!.disorder < grown.disorder, `${maps.at(-1)!.disorder} after ${grown.disorder}`);
});
