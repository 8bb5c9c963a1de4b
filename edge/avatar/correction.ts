// The error correction system of Fountas (2011), 4.4: what ordinary code may add to the network's decisions.
import { wrapped } from "../../core/odometry.ts";
import type { Random } from "../../core/random.ts";
import { add, RADIANS_PER_DEGREE, type Vector } from "../../core/vector.ts";
import { BoundedMap } from "./bounded_map.ts";
import { nearest } from "./senses.ts";
import { direction, elevationTo, GAME_PACE, groundDistance, headingTo } from "./units.ts";
import type { Self, World } from "./world.ts";

/** The thesis says only "very close". */
const SNAP_RAD = 15 * RADIANS_PER_DEGREE;
/** How long an order waits for the server's next turn. */
const ORDER_LAG_S = 0.05;
const CHANGE_MS = 1500;
const SHOT_MS = 500;

/** In the order of the game's keys, worst first, with the chance of alternate fire. The link gun's is the thesis's. */
const WEAPONS: readonly (readonly [name: string, alternate: number])[] = [
  ["Shield", 0],
  ["Assault", 0.1],
  ["Bio", 0.2],
  ["Shock", 0.2],
  ["Link", 0.6],
  ["Minigun", 0.3],
  ["Flak", 0.2],
  ["Rocket", 0.1],
  ["Sniper", 0],
];

/** The rank of a weapon, its pickup or its ammunition, by class or id. -1 if it is none of the game's own. */
function rankOf(type: string): number {
  const name = type.slice(type.lastIndexOf(".") + 1);
  return WEAPONS.findIndex(([start]) => name.startsWith(start));
}

/** The point to look at in place of the network's heading, if there is an enemy to correct it by. */
export function correctedFocus(
  world: World,
  self: Self,
  { heading_rad, isAttending }: { heading_rad: number; isAttending: boolean },
  now_ms: number,
): Vector | undefined {
  const enemy = nearest(self, world.enemies);
  if (enemy === undefined) return undefined;
  const at = add(enemy.at, enemy.velocity, GAME_PACE * (now_ms - world.seen_ms) / 1000 + ORDER_LAG_S);
  const isClose = Math.abs(wrapped(headingTo(self.at, at) - heading_rad)) <= SNAP_RAD;
  if (!isClose && !isAttending) return undefined;
  const elevation_rad = isAttending ? elevationTo(self.at, at) : 0;
  const line = direction(isClose ? headingTo(self.at, at) : heading_rad, elevation_rad);
  return add(self.at, line, Math.max(1, groundDistance(self.at, at)) / Math.max(0.1, Math.cos(elevation_rad)));
}

/** Holds the best weapon that has ammunition, and draws the way to fire it. */
export class WeaponSelector {
  /** The server tells only the ammunition of the weapon in hand, so the rest are tried. By id, their ranks. */
  readonly #spent = new BoundedMap<string, number>(64);
  #asked: { id: string; at_ms: number } | undefined;
  #shot = { isAlternate: false, weapon: "", until_ms: -Infinity };

  constructor(private readonly random: Random) {}

  /** Something of this class has been picked up. Without one, the avatar has been born again. */
  restock(type?: string): void {
    for (const [id, rank] of this.#spent) if (type === undefined || rank === rankOf(type)) this.#spent.delete(id);
    if (type === undefined) this.#asked = undefined;
  }

  /** The id of a weapon to change to now. */
  choose(weapons: ReadonlyMap<string, string>, self: Self, now_ms: number): string | undefined {
    const rank = (id: string): number => rankOf(weapons.get(id) ?? "");
    if (self.ammunition === 0) this.#spent.set(self.weapon, rank(self.weapon));
    if (this.#asked && this.#asked.id !== self.weapon) {
      if (now_ms - this.#asked.at_ms < CHANGE_MS) return undefined;
      this.#spent.set(this.#asked.id, rank(this.#asked.id));
    }
    const [best] = [...weapons.keys()].filter((id) => !this.#spent.has(id)).sort((a, b) => rank(b) - rank(a));
    this.#asked = best === undefined || best === self.weapon ? undefined : { id: best, at_ms: now_ms };
    return this.#asked?.id;
  }

  isAlternate(weapon: string, now_ms: number): boolean {
    if (now_ms >= this.#shot.until_ms || weapon !== this.#shot.weapon) {
      const isAlternate = this.random.chance(WEAPONS[rankOf(weapon)]?.[1] ?? 0);
      this.#shot = { isAlternate, weapon, until_ms: now_ms + SHOT_MS };
    }
    return this.#shot.isAlternate;
  }
}
