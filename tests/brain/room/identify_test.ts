import assert from "node:assert/strict";
import { bearingAhead } from "../../../brain/room/attention/portraits.ts";
import { apart } from "../../../core/floor_layout.ts";
import { openStage } from "../../../exhibit/experiments/stage.ts";
import { GAZES } from "../../../mqtt/topics/gazers.ts";
import { SPOTS } from "../../../mqtt/topics/lights.ts";
import { PAINT, type Portrait, PORTRAITS } from "../../../mqtt/topics/mind.ts";
import { HOLD, MODE, MODES, TRACKS } from "../../../mqtt/topics/room.ts";
import { scriptedFloor } from "./players.ts";

Deno.test("whoever follows three probes gets a pattern, a finger, a gazer and the screen, and whoever stands does not", async () => {
  await using floor = await scriptedFloor("explore", [[-3, 0], [3, 0]], ["identify", "attention"]);
  const [follower, stayer] = floor.people;
  const asked = { spots: [] as { x_m: number; y_m: number }[], gazes: 0, portraits: [] as Portrait[], probes: 0 };
  floor.bus.subscribe(SPOTS, ({ spots }) => asked.spots = spots);
  floor.bus.subscribe(GAZES, ({ gazes }) => asked.gazes = gazes.length);
  floor.bus.subscribe(PORTRAITS, ({ portraits }) => asked.portraits = portraits);
  const rewarded = await floor.until(40, () => {
    assert.equal(asked.spots.length, 0);
    const whites = floor.showing(255, 255, 255);
    asked.probes += whites.filter((tile) => apart(tile, stayer) < 1.1).length;
    const [probe] = whites.filter((tile) => apart(tile, follower) < 1.1);
    if (probe) floor.clock.after(600, () => follower.goal = probe);
    return floor.of("reward").length > 0;
  });
  assert.ok(rewarded);
  assert.ok(asked.probes > 20);
  assert.deepEqual(floor.seen.happenings.map(({ kind }) => kind), ["step", "step", "reward"]);

  const beside = (person: typeof stayer) => floor.plan.neighbours(floor.plan.nearest(person.x_m, person.y_m))[0];
  const levels: number[] = [];
  await floor.until(3, () => void levels.push(Math.max(...floor.colour(beside(follower)))));
  assert.ok(Math.max(...levels.slice(40)) - Math.min(...levels.slice(40)) > 80);
  assert.deepEqual([asked.spots.length, asked.gazes, asked.portraits.length], [1, 1, 1]);
  assert.ok(apart(asked.spots[0], follower) < 0.4);
  const { path, gazer, picture } = asked.portraits[0];
  assert.ok(Math.abs(path[0][0] + 3) < 0.5);
  assert.ok(path.length > 20);
  assert.ok(gazer === undefined);
  assert.ok(picture === undefined);

  await floor.until(19);
  assert.deepEqual([asked.spots, asked.gazes, asked.portraits], [[], 0, []]);
});

Deno.test("probes, cues and games come only in the modes that table 3 gives them", async () => {
  await using floor = await scriptedFloor("sleep", [[-3, 0], [0, 3], [3, 3]], ["identify", "group", "play"]);
  const painters = new Set<string>();
  floor.bus.subscribe(PAINT, ({ dabs }, { agent }) => dabs.length > 0 && painters.add(agent));
  const table = [];
  for (const mode of MODES) {
    await floor.ask(HOLD, { mode });
    await floor.until(1);
    painters.clear();
    await floor.until(7);
    table.push([...painters].sort().join(" "));
  }
  assert.deepEqual(table, ["", "", "identify", "group identify", "play", ""]);
});

Deno.test("a portrait is placed where its visitor would meet the wall", () => {
  const plan = { bounds: { min: { x_m: 0, y_m: 0 }, max: { x_m: 8, y_m: 6 } } };
  // From 3 m above the middle, going left, a circle of 5 m is met at (-4, 3).
  const bearing_rad = bearingAhead(plan as never, { x_m: 6, y_m: 6, heading_rad: Math.PI } as never);
  assert.ok(Math.abs(bearing_rad - Math.atan2(3, -4)) < 1e-9);
});

Deno.test("those who were there when tracking resumed are followed at once, and a newcomer only after 2 s", async () => {
  await using stage = await openStage("ada", { seed: 1, agents: ["attention"], set: ["agents.attention.visitors=9"] });
  const { bus, clock } = stage;
  let followed = 0;
  bus.subscribe(SPOTS, ({ spots }) => followed = spots.length);
  bus.publish(MODE, { mode: "explore", held: true });
  /** How many are followed after each half second, of tracks that begin at these times. */
  const follow = async (...births_s: number[]) => {
    const counts = [] as number[];
    const began_ms = clock.now_ms();
    for (let frame = 0; frame < 8; frame++) {
      const t_s = (clock.now_ms() - began_ms) / 1000;
      const tracks = births_s.filter((birth_s) => birth_s <= t_s).map((birth_s, i) => (
        { id: i + 1, x_m: i, y_m: 0, speed_m_s: 0, heading_rad: 0, weight_kg: 70, people: 1, age_s: t_s - birth_s }
      ));
      bus.publish(TRACKS, { tracks, explained: 1 });
      await stage.run(0.5);
      counts.push(followed);
    }
    return counts;
  };
  assert.deepEqual(await follow(0.2, 1.2), [0, 1, 1, 1, 1, 1, 1, 2]);
  await stage.run(5);
  assert.deepEqual(await follow(0.2, 1.2), [0, 1, 1, 1, 1, 1, 1, 2]);
});
