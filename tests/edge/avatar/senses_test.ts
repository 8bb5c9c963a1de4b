import assert from "node:assert/strict";
import { Atlas } from "../../../edge/avatar/atlas.ts";
import { Message } from "../../../edge/avatar/codec.ts";
import { Senses } from "../../../edge/avatar/senses.ts";
import { World } from "../../../edge/avatar/world.ts";

const self = (x = 0, health = 80) =>
  `SLF {Id SELF_me} {BotId me} {Location ${x},0,0} {Rotation 0,0,0} {Team 1} {Health ${health}}`;
const VIAL = "INV {Id v} {Location 500,0,0} {Type XPickups.MiniHealthPack}";

function mind() {
  const world = new World();
  const senses = new Senses();
  return (now_ms: number, ...lines: string[]) => {
    for (const line of lines) world.hear(new Message(line), now_ms);
    return senses.perceive(world, world.self!, now_ms);
  };
}

Deno.test("the game's right is a negative bearing, and bearings follow the newest pose", () => {
  const hear = mind();
  const first = hear(
    0,
    ...["ITC {PickupType Mod.Keg} {ItemCategory Health}", "SINV", VIAL, "EINV", "BEG {Time 1}", self()],
    "PLR {Id friend} {Location 100,0,0} {Rotation 0,0,0} {Team 1}",
    "PLR {Id far} {Location 900,0,0} {Rotation 0,0,0} {Team 0}",
    "PLR {Id near} {Location 300,300,0} {Rotation 0,0,0} {Team 0}",
    "INV {Id k} {Location 0,-200,0} {Type Mod.Keg}",
    "XYZ {New thing}",
    "ATR {Id Ray0} {From 0,0,0} {To 0,300,0} {Result True} {HitLocation 0,120,0}",
    "ATR {Id Ray1} {From 0,0,0} {To 0,300,0} {Result False} {HitLocation 0,0,0}",
    "END {Time 1}",
  );
  assert.deepEqual(first.enemy, { bearing_rad: -0.7853, distance_m: 8.49 });
  assert.deepEqual([first.vial, first.item], [{ bearing_rad: 1.5707, distance_m: 4 }, undefined]);
  assert.deepEqual([first.health, first.motion_rad, ...first.ranges_m.slice(0, 2)], [0.8, undefined, 2.4, 20]);

  // Facing +Y, and running flat out.
  const turned = hear(50, "UPD {Loc 0.00,0.00,0.00} {Rot 0,16384,0} {Vel 0.00,440.00,0.00}");
  assert.deepEqual([turned.heading_rad, turned.motion_rad, turned.speed_m_s], [-1.5707, 0, 8.8]);
  assert.deepEqual([turned.enemy?.bearing_rad, ...turned.ranges_m.slice(9, 11)], [0.7853, 2.4, 20]);
  assert.equal(hear(60, "IPK {Id k}").vial, undefined);
  assert.equal(hear(100, "BEG", self(), "END").enemy, undefined);
});

Deno.test("an item that was reached and not taken is ignored for 20 s, or until it is needed", () => {
  const hear = mind();
  const sees = (now_ms: number, x: number, health?: number) =>
    hear(now_ms, "BEG", self(x, health), VIAL, "END").vial !== undefined;
  assert.deepEqual([sees(0, 440), sees(100, 460), sees(200, 0), sees(20_000, 0), sees(20_200, 0)], [
    true,
    false,
    false,
    false,
    true,
  ]);
  assert.deepEqual([sees(20_300, 460), sees(20_400, 0), sees(20_500, 0, 30)], [false, false, true]);
});

Deno.test("an item is given up after 6 s without getting nearer, and not while it does", () => {
  const seen_s = (units_s: number) => {
    const hear = mind();
    const looks = Array.from({ length: 100 }, (_, i) => hear(100 * i, "BEG", self(i * units_s / 10), VIAL, "END").vial);
    return Math.round(looks.filter(Boolean).length / 10);
  };
  assert.deepEqual([seen_s(0), seen_s(20)], [6, 10]);
});

Deno.test("the map keeps each wall point once, and only the newest 20,000", () => {
  const atlas = new Atlas();
  for (let i = 0; i < 60_000; i++) atlas.addWall([Math.floor(i / 2), 0.01 * (i % 2), 0]);
  const { walls } = atlas.chart(new Set());
  assert.deepEqual([walls.length, walls[0], walls.at(-1)], [20_000, [10_000, 0], [29_999, 0]]);
});
