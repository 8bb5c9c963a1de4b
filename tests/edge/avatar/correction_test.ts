import assert from "node:assert/strict";
import { Random } from "../../../core/random.ts";
import { Message } from "../../../edge/avatar/codec.ts";
import { correctedFocus, WeaponSelector } from "../../../edge/avatar/correction.ts";
import { World } from "../../../edge/avatar/world.ts";

function facing(enemy: string) {
  const world = new World();
  const self = "SLF {Location 0,0,0} {Rotation 0,0,0} {Health 100} {Weapon L.AssaultRifle} {PrimaryAmmo 9}";
  for (const line of ["BEG", self, `PLR {Id e} {Rotation 0,0,0} ${enemy}`, "END"]) world.hear(new Message(line), 0);
  return world;
}

Deno.test("the view is raised to an enemy only while it is attended to, and leads one that runs", () => {
  const focus = (enemy: string, heading_rad: number, isAttending: boolean, now_ms = 0) => {
    const world = facing(enemy);
    return correctedFocus(world, world.self!, { heading_rad, isAttending }, now_ms)?.map((m) =>
      Number(m.toFixed(2)) + 0
    );
  };
  const above = "{Location 500,0,250}";
  assert.deepEqual(focus(above, 0.1, true), [10, 0, 5]);
  assert.deepEqual(focus(above, 0.1, false), [10, 0, 0]);
  assert.deepEqual(focus(above, Math.PI / 2, true), [0, 10, 5]);
  assert.equal(focus(above, Math.PI / 2, false), undefined);
  // 0.1 s is 0.11 in the game, and the order takes 0.05 more.
  assert.deepEqual(focus("{Location 500,0,0} {Velocity 0,250,0}", 0, false, 100), [10, -0.8, 0]);
});

Deno.test("six in ten of a link gun's shots are alternate", () => {
  const weaponSelector = new WeaponSelector(new Random(1));
  const share =
    Array.from({ length: 2000 }, (_, i) => weaponSelector.isAlternate("L.LinkGun", 500 * i)).filter(Boolean).length /
    2000;
  assert.ok(Math.abs(share - 0.6) < 0.04, `${share}`);
});

Deno.test("a weapon that does not come to hand is passed over until its ammunition is found", () => {
  const weaponSelector = new WeaponSelector(new Random(1));
  const self = facing("").self!;
  const weapons = new Map(["AssaultRifle", "FlakCannon"].map((name) => [`L.${name}`, `XWeapons.${name}`]));
  assert.deepEqual([0, 100, 2000, 4000].map((ms) => weaponSelector.choose(weapons, self, ms)), [
    "L.FlakCannon",
    ...Array(3).fill(undefined),
  ]);
  weaponSelector.restock("XWeapons.LinkAmmoPickup");
  assert.equal(weaponSelector.choose(weapons, self, 5000), undefined);
  weaponSelector.restock("XWeapons.FlakAmmoPickup");
  assert.equal(weaponSelector.choose(weapons, self, 6000), "L.FlakCannon");
});
