import { rounded } from "../../core/arithmetic.ts";
import type { Vector } from "../../core/vector.ts";
import type { Scene } from "../../mqtt/topics/avatar.ts";
import { placeOf } from "./atlas.ts";
import type { World } from "./world.ts";

/** `XWeapons.LinkGun` is a link gun. */
export function weaponName(type: string): string {
  return type.slice(type.lastIndexOf(".") + 1).slice(0, 60).replace(/(?<=[a-z])(?=[A-Z])/g, " ").toLowerCase();
}

export function figureOf(
  { name, at, heading_rad, firing }: { name: string; at: Vector; heading_rad: number; firing: boolean },
): Scene["players"][number] {
  return { name, ...placeOf(at), heading_rad: rounded(heading_rad, 3), firing };
}

/** The present, for a person to look at. */
export function sceneOf(world: World, hasRays: boolean): Pick<Scene, "self" | "players" | "items"> {
  const { self, players, items, weapons } = world;
  return {
    self: self && {
      ...figureOf(self),
      health: self.health,
      weapon: weaponName(weapons.get(self.weapon) ?? self.weapon),
      ammunition: self.ammunition,
      weapons: Array.from(weapons.values(), weaponName),
      ranges_m: hasRays ? world.ranges_m.map((range_m) => rounded(range_m, 1)) : [],
    },
    players: players.map(figureOf),
    items: items.map(({ at, kind }) => ({ ...placeOf(at), kind })),
  };
}
