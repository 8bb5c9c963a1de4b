import { rounded } from "../../core/arithmetic.ts";
import { wrapped } from "../../core/odometry.ts";
import { length, subtract, type Vector } from "../../core/vector.ts";
import type { Percept } from "../../mqtt/topics/avatar.ts";
import { BoundedMap } from "./bounded_map.ts";
import { headingTo } from "./units.ts";
import type { Item, Self, World } from "./world.ts";

/** A nearer item has been taken, or cannot be, and the avatar would circle it (Fountas 2011, 4.4). */
const TOO_NEAR_M = 1;
/** An item that has been the nearest for this long, and has come no nearer, is out of reach. */
const PATIENCE_MS = 6000;
const NEARER_M = 0.5;
/** For this long, an item of either sort is not seen. */
const SHUNNED_MS = 20_000;
const STILL_M_S = 0.2;
/** A longer gap between two percepts is not time spent looking. */
const MAX_LOOK_MS = 300;

export function nearest<T extends { readonly at: Vector }>(self: Self, things: readonly T[]): T | undefined {
  const distance = ({ at }: T): number => length(subtract(at, self.at));
  return things.reduce<T | undefined>(
    (best, each) => best && distance(best) <= distance(each) ? best : each,
    undefined,
  );
}

export function isAirborne({ velocity }: Self): boolean {
  return Math.abs(velocity[2]) > 0.05;
}

/** Toward zero, so that it stays within ±π. */
function angle(angle_rad: number): number {
  return Math.trunc(1e4 * wrapped(angle_rad)) / 1e4;
}

/** Reduces the world to what the brain is given. */
export class Senses {
  readonly #shunnedUntil_ms = new BoundedMap<string, number>(1000);
  readonly #pursuits = new BoundedMap<string, { best_m: number; vain_ms: number; last_ms: number }>(1000);
  #health = 0;

  perceive(world: World, self: Self, now_ms: number): Percept {
    // What would not heal it before may do so now.
    if (self.health < this.#health) {
      for (const { id, kind } of world.items) if (kind === "health") this.#shunnedUntil_ms.delete(id);
    }
    this.#health = self.health;
    const items = world.items.filter(({ id, at }) => {
      if (length(subtract(at, self.at)) < TOO_NEAR_M) this.#shun(id, now_ms);
      return now_ms >= (this.#shunnedUntil_ms.get(id) ?? -Infinity);
    });
    const vial = nearest(self, items.filter(({ kind }) => kind === "health"));
    const item = nearest(self, items.filter(({ kind }) => kind !== "health"));
    for (const each of [vial, item]) if (each) this.#pursue(each, self, now_ms);

    const sighting = (thing?: { at: Vector }): Percept["enemy"] =>
      thing && {
        bearing_rad: angle(headingTo(self.at, thing.at) - self.heading_rad),
        distance_m: rounded(length(subtract(thing.at, self.at)), 2),
      };
    const speed_m_s = Math.hypot(self.velocity[0], self.velocity[1]);
    return {
      heading_rad: angle(self.heading_rad),
      motion_rad: speed_m_s < STILL_M_S ? undefined : angle(headingTo([0, 0, 0], self.velocity) - self.heading_rad),
      speed_m_s: rounded(speed_m_s, 2),
      firing: self.firing,
      jumping: isAirborne(self),
      health: self.health / world.fullHealth,
      ranges_m: world.ranges_m.map((range_m) => rounded(range_m, 2)),
      enemy: sighting(nearest(self, world.enemies)),
      vial: sighting(vial),
      item: sighting(item),
    };
  }

  #pursue({ id, at }: Item, self: Self, now_ms: number): void {
    const distance_m = length(subtract(at, self.at));
    const last = this.#pursuits.get(id);
    if (!last || now_ms - last.last_ms > PATIENCE_MS || distance_m < last.best_m - NEARER_M) {
      return void this.#pursuits.set(id, { best_m: distance_m, vain_ms: 0, last_ms: now_ms });
    }
    last.vain_ms += Math.min(now_ms - last.last_ms, MAX_LOOK_MS);
    last.last_ms = now_ms;
    if (last.vain_ms >= PATIENCE_MS) this.#shun(id, now_ms);
  }

  #shun(id: string, now_ms: number): void {
    this.#pursuits.delete(id);
    this.#shunnedUntil_ms.set(id, now_ms + SHUNNED_MS);
  }
}
