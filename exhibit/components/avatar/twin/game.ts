import type { Cancel } from "../../../../core/clock.ts";
import { wrapped } from "../../../../core/odometry.ts";
import type { Random } from "../../../../core/random.ts";
import type { Vector } from "../../../../core/vector.ts";
import { groundDistance, headingTo } from "../../../../edge/avatar/units.ts";
import type { Pickup } from "../../../../mqtt/topics/avatar.ts";
import { type FireMode, type PickupKind, pickupKindOf, type Weapon } from "./arsenal.ts";
import { BODY_RADIUS_M, Level, MIDDLE_M } from "./level.ts";
import { type MapName, MAPS } from "./maps.ts";
import { Navigation } from "./navigation.ts";
import { type Contact, Player } from "./player.ts";

// Times are in game seconds.
export const TICK_S = 0.05;
export const ITEM_RETURN_S = 27.5;
export const MAX_PLAYERS = 16;
/** As wide as the thesis's rays, which span what its bot sees. */
const FIELD_OF_VIEW_RAD = Math.PI;
const REBIRTH_S = 2;
const CHANGE_S = 0.3;
const SIGHT_M = 100;
const PICKING_M = 1.1;
/** The share of the damage that armour takes, while it lasts. */
const ARMOUR_SHARE = 0.5;
/** Nobody is born this near to another, if it can be helped. */
const PRIVACY_M = 15;
const LETTERS: Readonly<Record<string, Pickup>> = {
  v: "vial",
  h: "health",
  b: "shield",
  a: "ammunition",
  k: "shock",
  l: "link",
  m: "minigun",
  f: "flak",
};

export interface Item extends PickupKind {
  readonly id: string;
  readonly at: Vector;
  /** The navigation point that it lies on. One that has none does not come back. */
  readonly point?: number;
  back_s: number;
}

export type GameEvent =
  & { readonly player: Player }
  & (
    | { readonly kind: "joined" | "left" | "born" | "jumped" | "rearmed" }
    | { readonly kind: "touched"; readonly contact: Contact }
    | { readonly kind: "took"; readonly item: Item; readonly isNew: boolean }
    | { readonly kind: "hurt"; readonly by: Player; readonly damage: number }
    | { readonly kind: "died"; readonly by?: Player }
  );

const surveyed = new Map<MapName, { level: Level; navigation: Navigation }>();

/** A deathmatch without end. */
export class Game {
  readonly level: Level;
  readonly navigation: Navigation;
  readonly players: Player[] = [];
  items: Item[] = [];
  #ticks = 0;
  #ids = 0;
  readonly #listeners = new Set<(event: GameEvent) => void>();

  constructor(map: MapName, private readonly random: Random) {
    if (!surveyed.has(map)) {
      const level = new Level(`DM-${map[0].toUpperCase()}${map.slice(1)}`, MAPS[map]);
      surveyed.set(map, { level, navigation: new Navigation(level) });
    }
    ({ level: this.level, navigation: this.navigation } = surveyed.get(map)!);
    const lying = this.level.marks.flatMap(({ letter, at }, point) =>
      letter in LETTERS ? { ...pickupKindOf(LETTERS[letter]), at, point } : []
    );
    for (const { pickup, at, point } of lying) {
      const [nearest] = lying.filter(({ kind }) => kind === "weapon")
        .sort((a, b) => groundDistance(a.at, at) - groundDistance(b.at, at));
      this.addItem(pickupKindOf(pickup, nearest?.weapon), at, point);
    }
  }

  get time_s(): number {
    return this.#ticks * TICK_S;
  }

  get isFull(): boolean {
    return this.players.length >= MAX_PLAYERS;
  }

  listen(listener: (event: GameEvent) => void): Cancel {
    this.#listeners.add(listener);
    return () => this.#listeners.delete(listener);
  }

  /** Names ignore case. */
  named(name: string): Player | undefined {
    return this.players.find((player) => player.name.toLowerCase() === name.toLowerCase());
  }

  /** It is born at the next step. A name that is taken gets a number. */
  join(wanted: string): Player {
    let name = wanted;
    for (let n = 2; this.named(name); n++) name = `${wanted}-${n}`;
    const player = new Player(`${this.level.name}.Player${this.#ids++}`, name);
    this.players.push(player);
    this.#tell({ kind: "joined", player });
    return player;
  }

  leave(player: Player): void {
    this.players.splice(this.players.indexOf(player), 1);
    player.health = 0;
    this.#tell({ kind: "left", player });
  }

  addItem(goods: PickupKind, at: Vector, point?: number): void {
    this.items.push({
      ...goods,
      id: `${this.level.name}.${goods.type.split(".")[1]}${this.#ids++}`,
      at,
      point,
      back_s: 0,
    });
  }

  /** Where a body would stand, unless a wall is in the way. */
  standing(x_m: number, y_m: number): Vector | undefined {
    const floor_m = this.level.support(x_m, y_m);
    return floor_m === Infinity ? undefined : [x_m, y_m, floor_m + MIDDLE_M];
  }

  spawn(player: Player, at = this.#start(), heading_rad = this.random.uniform(-Math.PI, Math.PI)): void {
    player.revive();
    player.place(at, heading_rad);
    player.ready_s = this.time_s;
    this.#tell({ kind: "born", player });
  }

  kill(player: Player, by?: Player): void {
    player.health = 0;
    player.ready_s = this.time_s + REBIRTH_S;
    player.deaths++;
    if (by) by.kills++;
    this.#tell({ kind: "died", player, by });
  }

  jump(player: Player, speed_m_s?: number): void {
    if (player.jump(speed_m_s)) this.#tell({ kind: "jumped", player });
  }

  /** Does nothing unless the player can fire that weapon. */
  arm(player: Player, weapon: Weapon): void {
    if (weapon === player.weapon || !player.isAlive || !player.canFire(weapon)) return;
    player.weapon = weapon;
    player.ready_s = Math.max(player.ready_s, this.time_s + CHANGE_S);
    this.#tell({ kind: "rearmed", player });
  }

  sees({ at, heading_rad }: Player, place: Vector): boolean {
    return Math.abs(wrapped(headingTo(at, place) - heading_rad)) <= FIELD_OF_VIEW_RAD / 2 &&
      groundDistance(at, place) <= SIGHT_M && this.level.isInSight(at, place);
  }

  /** Nearest first. */
  playersSeenBy(player: Player): Player[] {
    return this.players.filter((other) => other !== player && other.isAlive && this.sees(player, other.at))
      .sort((a, b) => groundDistance(a.at, player.at) - groundDistance(b.at, player.at));
  }

  isThere(item: Item): boolean {
    return item.back_s <= this.time_s;
  }

  step(): void {
    this.#ticks++;
    for (const player of this.players) {
      if (!player.isAlive) {
        if (player.spawnsItself && this.time_s >= player.ready_s) this.spawn(player);
        continue;
      }
      const contact = player.move(TICK_S, this.level, this.players);
      if (contact.wall || contact.other || contact.hasLanded) this.#tell({ kind: "touched", player, contact });
      this.#pickUp(player);
    }
    // Nobody always shoots first.
    for (const player of this.#ticks % 2 ? this.players : this.players.toReversed()) this.#fire(player);
  }

  #start(): Vector {
    const starts = this.level.marks.filter(({ letter }) => letter === "s").map(({ at }) => at);
    const free = starts.filter((at) =>
      this.players.every((other) => !other.isAlive || groundDistance(other.at, at) > PRIVACY_M)
    );
    const choice = free.length > 0 ? free : starts;
    return choice[this.random.index(choice.length)];
  }

  #pickUp(player: Player): void {
    for (const item of this.items) {
      if (groundDistance(item.at, player.at) > PICKING_M || !this.isThere(item) || !player.canTake(item)) continue;
      const isNew = item.kind === "weapon" && !player.carried.has(item.weapon!);
      player.take(item);
      item.back_s = this.time_s + ITEM_RETURN_S;
      if (item.point === undefined) this.items = this.items.filter((other) => other !== item);
      this.#tell({ kind: "took", player, item, isNew });
    }
  }

  #fire(player: Player): void {
    if (!player.firing || this.time_s < player.ready_s - TICK_S / 2) return;
    if (!player.canFire(player.weapon)) return this.arm(player, player.bestWeapon);
    const { weapon, ammunition } = player;
    const mode = player.trigger === "alternate" && ammunition >= weapon.alternate.cost
      ? weapon.alternate
      : weapon.primary;
    player.rounds.set(weapon, ammunition - mode.cost);
    player.ready_s = this.time_s + mode.period_s;
    for (let pellet = 0; pellet < mode.pellets; pellet++) {
      const victim = this.#struck(player, mode);
      if (victim === undefined) continue;
      const absorbed = Math.min(victim.armour, Math.floor(ARMOUR_SHARE * mode.damage));
      victim.armour -= absorbed;
      victim.health -= mode.damage - absorbed;
      this.#tell({ kind: "hurt", player: victim, by: player, damage: mode.damage - absorbed });
      if (victim.health <= 0) this.kill(victim, player);
    }
  }

  /** The first body in the way of one pellet. */
  #struck(shooter: Player, { spread_rad, reach_m }: FireMode): Player | undefined {
    const heading_rad = this.random.normal(shooter.heading_rad, spread_rad);
    const slope = Math.tan(this.random.normal(shooter.pitch_rad, spread_rad));
    let first: Player | undefined;
    let free_m = this.level.trace(shooter.at, heading_rad, reach_m)?.range_m ?? reach_m;
    for (const other of this.players) {
      if (other === shooter || !other.isAlive) continue;
      const distance_m = groundDistance(shooter.at, other.at);
      const off_rad = headingTo(shooter.at, other.at) - heading_rad;
      const along_m = distance_m * Math.cos(off_rad);
      if (along_m <= 0 || along_m > free_m || Math.abs(distance_m * Math.sin(off_rad)) > BODY_RADIUS_M) continue;
      if (Math.abs(shooter.at[2] + slope * along_m - other.at[2]) <= MIDDLE_M) {
        first = other;
        free_m = along_m;
      }
    }
    return first;
  }

  #tell(event: GameEvent): void {
    for (const listener of this.#listeners) listener(event);
  }
}
