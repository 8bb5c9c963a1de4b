import assert from "node:assert/strict";
import { LAYOUT, LOAD, TARE } from "../../../mqtt/topics/floor.ts";
import { HEALTH } from "../../../mqtt/topics/system.ts";
import { FAULT } from "../../../mqtt/topics/twin.ts";
import { scratch } from "../../needs.ts";
import { NOBODY, SEVEN, virtualRoom } from "../../support/room.ts";

/** Within three standard deviations of the twin's gain, and its noise and drift. */
function assertWeighs(actual: number, kg: number) {
  assert.ok(Math.abs(actual - kg) < 0.15 * kg + 4, `${actual} kg is not about ${kg} kg`);
}

Deno.test("a step shows as its weight on its tile, fifty times a second", async () => {
  await using room = await virtualRoom("ada", [NOBODY]);
  await room.run(2);
  assert.deepEqual(room.loadedTiles(), []);
  const frames = room.watcher.collect(LOAD);
  // Tile 25 lies on a stretch of cable that runs backwards.
  room.stand("25", 70);
  await room.run(2);
  assert.deepEqual([room.loadedTiles(), frames.length], [["25"], 100]);
  assertWeighs(room.load("25"), 70);
});

Deno.test("drift is followed for an hour, and a child who stands for ten minutes is not swallowed", async () => {
  await using room = await virtualRoom(SEVEN, [NOBODY, "agents.twin.drift_kg=4"]);
  const frames = room.watcher.collect(LOAD);
  await room.run(3600);
  assert.equal(frames.slice(100).filter(({ tiles }) => tiles.length > 0).length, 0);

  await using calm = await virtualRoom(SEVEN, [NOBODY]);
  await calm.run(5);
  calm.stand("centre", 20);
  await calm.run(2);
  const [{ id }] = calm.latest.tracks;
  await calm.run(600);
  assertWeighs(calm.load("centre"), 20);
  assert.deepEqual(calm.latest.tracks.map((track) => track.id), [id]);
  calm.stand("centre", 0);
  await calm.run(3);
  assert.deepEqual([calm.loadedTiles(), calm.raised], [[], []]);
});

Deno.test("a child astride two tiles is not swallowed either", async () => {
  await using room = await virtualRoom(SEVEN, [NOBODY]);
  await room.run(5);
  room.stand("centre", 14);
  room.stand("east", 7);
  await room.run(600);
  assert.ok(room.load("east") > 4);
  assert.ok(room.load("centre") > 10);
});

Deno.test("people who are there at the very first start are not taken for the floor", async () => {
  const occupied = ["centre", "east", "west", "north-east"];
  await using room = await virtualRoom(SEVEN, [NOBODY], {
    before: ({ stand }) => occupied.forEach((t) => stand(t, 60)),
  });
  await room.run(120);
  assert.deepEqual(room.loadedTiles().sort(), occupied.toSorted());
  for (const tile of occupied) assertWeighs(room.load(tile), 60);
  for (const tile of occupied) room.stand(tile, 0);
  await room.run(4);
  assert.deepEqual(room.loadedTiles(), []);
});

Deno.test("a restart of a tile or of its agent does not take the people on it for the baseline", async () => {
  await using room = await virtualRoom(SEVEN, [NOBODY]);
  const tiles = room.plan.layout.tiles.map(({ name }) => name);
  await room.run(2);
  // With every tile occupied, only the stored baseline can tell.
  for (const tile of tiles) room.stand(tile, 50);
  await room.run(2);
  const frames = room.watcher.collect(LOAD);
  await room.ask(FAULT, "twin", { tile: "centre", fault: "restart" });
  await room.run(2);
  assert.ok(frames.every(({ kg }) => kg.length === 7 && Array.from(kg).every((each) => each > 35)));

  const healths = room.watcher.collect(HEALTH);
  room.crash("floor");
  await room.run(90);
  assert.equal(healths.findLast(({ kind }) => kind === "floor")?.restarts, 1);
  for (const tile of tiles) assertWeighs(room.load(tile), 50);
  assert.deepEqual([[...room.alerts.keys()], room.states.get("floor")], [[], "ready"]);
});

for (
  const [fault, alert, text] of [["dead", "dead", /is dead/], ["stuck", "stuck", /is stuck/], [
    "overheating",
    "hot",
    /°C/,
  ]] as const
) {
  Deno.test(`a tile that is ${fault} raises one alert, which ends when it is mended`, async () => {
    await using room = await virtualRoom(SEVEN, [NOBODY]);
    await room.run(3);
    room.stand("east", 70);
    await room.run(1);
    await room.ask(FAULT, "twin", { tile: "east", fault });
    room.stand("east", 0);
    await room.run(40);
    assert.deepEqual([room.raised, room.loadedTiles()], [[`floor/tile-1-${alert}`], []]);
    assert.match(room.alerts.get(room.raised[0])!, text);
    assert.match(room.alerts.get(room.raised[0])!, /^Tile east \(number 2 on ring main\)/);
    await room.ask(FAULT, "twin", { tile: "east", fault: "none" });
    await room.run(120);
    room.stand("east", 70);
    await room.run(1);
    assert.equal(room.alerts.size, 0);
    assertWeighs(room.load("east"), 70);
  });
}

Deno.test("a crate that is left for half an hour becomes floor, with an alert until it is taken away", async () => {
  await using room = await virtualRoom(SEVEN, [NOBODY, "agents.twin.drift_kg=0.3"]);
  await room.run(2);
  room.stand("west", 40);
  await room.run(1790);
  assertWeighs(room.load("west"), 40);
  await room.run(20);
  assert.deepEqual([room.loadedTiles(), [...room.alerts.keys()]], [[], ["floor/tile-4-loaded"]]);
  room.stand("west", 0);
  await room.run(4);
  room.stand("west", 70);
  await room.run(1);
  assert.equal(room.alerts.size, 0);
  assertWeighs(room.load("west"), 70);
});

Deno.test("tare zeroes the tiles that it names, and refuses a name that is not there", async () => {
  await using room = await virtualRoom(SEVEN, [NOBODY]);
  await room.run(2);
  for (const tile of ["west", "east"]) room.stand(tile, 30);
  await room.run(2);
  await assert.rejects(room.ask(TARE, "floor", { tiles: ["west", "esat"] }), /no tile "esat"; did you mean "east"/);
  assert.deepEqual(await room.ask(TARE, "floor", { tiles: ["west"] }), { tared: 1 });
  await room.run(1);
  assert.deepEqual(room.loadedTiles(), ["east"]);
});

Deno.test("two agents share a square floor, a walker keeps one track across the seam, and one agent can fail", async () => {
  using folder = scratch();
  const file = folder.write(
    "site.yaml",
    `version: 1
site: hall
floor: { shape: square, grid: { columns: 2, rows: 8, pitch_m: 0.5 } }
agents:
  twin: { group_size: 0 }
  south: { kind: floor, rings: { a: { link: twin, tiles: 0..7 } } }
  north: { kind: floor, rings: { a: { link: twin, tiles: 15..12 }, b: { link: twin, tiles: 8..11 } } }
  tracker:
  effects:
`,
  );
  await using room = await virtualRoom(file);
  const layouts = room.watcher.collect(LAYOUT);
  await room.run(2);
  assert.deepEqual(layouts.at(-1)!.tiles[0], { index: 15, name: "15", chain: "a", x_m: 0.25, y_m: 1.75 });
  const ids = new Set<number>();
  for (let tile = 0; tile < 16; tile += 2) {
    room.stand(String(tile), 70);
    if (tile > 0) room.stand(String(tile - 2), 0);
    await room.run(0.6);
    for (const { id } of room.latest.tracks) ids.add(id);
  }
  assert.equal(ids.size, 1);
  assert.ok(room.latest.tracks[0].y_m > 1.3);

  for (let crashes = 0; crashes < 8; crashes++) {
    room.crash("south");
    await room.run(0.5);
    assert.deepEqual(room.latest.tracks.map(({ id }) => id), [...ids]);
  }
});
