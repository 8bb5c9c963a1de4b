import { clamp } from "../../../../core/arithmetic.ts";
import { wrapped } from "../../../../core/odometry.ts";
import { add, type Vector } from "../../../../core/vector.ts";
import { direction, elevationTo, groundDistance, headingTo, UNIT_M } from "../../../../edge/avatar/units.ts";
import { RUNNING_M_S } from "../../../../mqtt/topics/avatar.ts";
import { FULL_HEALTH, MAX_ARMOUR, MAX_HEALTH, type PickupKind, type Weapon, WEAPONS } from "./arsenal.ts";
import { BODY_RADIUS_M, type Level, MIDDLE_M } from "./level.ts";

// Times are in game seconds.
export const JUMP_M_S = 340 * UNIT_M;
export const ACCELERATION_M_S2 = 2048 * UNIT_M;
const GRAVITY_M_S2 = 950 * UNIT_M;
const TURNING_RAD_S = 60_000 / 65_536 * 2 * Math.PI;
const AIR_CONTROL = 0.35;
/** A body walks up anything lower. */
const KERB_M = 0.5;
const ARRIVED_M = 0.4;
const FAR_M = 200;

export type Fire = "primary" | "alternate";

/** What a move ran into. */
export interface Contact {
  wall?: Vector;
  other?: Player;
  hasLanded?: boolean;
}

/** A body in the game, and the standing orders of whoever controls it. */
export class Player {
  at: Vector = [0, 0, 0];
  velocity: Vector = [0, 0, 0];
  heading_rad = 0;
  pitch_rad = 0;
  isGrounded = true;
  /** 0 while it is dead. */
  health = 0;
  armour = 0;
  weapon: Weapon = WEAPONS.rifle;
  readonly carried = new Set<Weapon>();
  readonly rounds = new Map<Weapon, number>();
  kills = 0;
  deaths = 0;
  /** When it can next fire, or be born again. */
  ready_s = 0;
  isFrozen = false;
  spawnsItself = true;

  /** The places to run through, or `ahead` to run where it looks. */
  route: Vector[] | "ahead" = [];
  focus: Vector | Player | undefined;
  trigger: Fire | undefined;

  constructor(readonly id: string, public name: string) {}

  get isAlive(): boolean {
    return this.health > 0;
  }

  get firing(): boolean {
    return this.isAlive && !this.isFrozen && this.trigger !== undefined;
  }

  get ammunition(): number {
    return this.rounds.get(this.weapon) ?? 0;
  }

  /** The best that it can fire. */
  get bestWeapon(): Weapon {
    return Object.values(WEAPONS).findLast((weapon) => this.canFire(weapon)) ?? WEAPONS.fist;
  }

  canFire(weapon: Weapon): boolean {
    return this.carried.has(weapon) && (this.rounds.get(weapon) ?? 0) >= weapon.primary.cost;
  }

  /** Puts it down at rest, with no orders. */
  place(at: Vector, heading_rad: number): void {
    this.at = at;
    this.velocity = [0, 0, 0];
    this.isGrounded = true;
    this.heading_rad = wrapped(heading_rad);
    this.pitch_rad = 0;
    this.route = [];
    this.focus = undefined;
    this.trigger = undefined;
  }

  revive(): void {
    this.health = FULL_HEALTH;
    this.armour = 0;
    this.weapon = WEAPONS.rifle;
    this.carried.clear();
    this.rounds.clear();
    for (const weapon of [WEAPONS.fist, WEAPONS.rifle]) {
      this.carried.add(weapon);
      this.rounds.set(weapon, weapon.rounds);
    }
  }

  run(heading_rad: number | undefined): void {
    this.route = heading_rad === undefined ? [] : [add(this.at, direction(heading_rad), FAR_M)];
  }

  look(heading_rad: number, pitch_rad = 0): void {
    this.focus = add(this.at, direction(heading_rad, pitch_rad), FAR_M);
  }

  /** Whether it has left the ground. */
  jump(speed_m_s = JUMP_M_S): boolean {
    if (!this.isAlive || !this.isGrounded || this.isFrozen) return false;
    this.velocity = [this.velocity[0], this.velocity[1], speed_m_s];
    this.isGrounded = false;
    return true;
  }

  canTake({ pickup, weapon }: PickupKind): boolean {
    if (weapon) {
      return (this.rounds.get(weapon) ?? 0) < weapon.mostRounds || pickup !== "ammunition" && !this.carried.has(weapon);
    }
    if (pickup === "shield") return this.armour < MAX_ARMOUR;
    return this.health < (pickup === "vial" ? MAX_HEALTH : FULL_HEALTH);
  }

  take({ pickup, weapon, amount }: PickupKind): void {
    if (weapon) {
      this.rounds.set(weapon, Math.min(weapon.mostRounds, (this.rounds.get(weapon) ?? 0) + amount));
      if (pickup !== "ammunition") this.carried.add(weapon);
    } else if (pickup === "shield") this.armour = amount;
    else this.health = Math.min(this.health + amount, pickup === "vial" ? MAX_HEALTH : FULL_HEALTH);
  }

  /** A step must be too short to carry its centre into a wall. */
  move(dt_s: number, level: Level, players: readonly Player[]): Contact {
    while (this.route !== "ahead" && this.route[0] && groundDistance(this.at, this.route[0]) < ARRIVED_M) {
      this.route.shift();
    }
    const goal = this.route === "ahead" ? add(this.at, direction(this.heading_rad)) : this.route.at(0);
    if (!this.isFrozen) this.#turn(dt_s, this.focus instanceof Player ? this.focus.at : this.focus ?? goal);
    const wanted = goal && !this.isFrozen
      ? add([0, 0, 0], direction(headingTo(this.at, goal)), RUNNING_M_S)
      : undefined;
    const [ax, ay] = wanted || this.isGrounded ? add(wanted ?? [0, 0, 0], this.velocity, -1) : [0, 0];
    const gain = Math.min(1, ACCELERATION_M_S2 * (this.isGrounded ? 1 : AIR_CONTROL) * dt_s / Math.hypot(ax, ay));
    let dx = (this.velocity[0] + gain * ax) * dt_s;
    let dy = (this.velocity[1] + gain * ay) * dt_s;

    const contact: Contact = {};
    for (const other of players) {
      if (
        other === this || !other.isAlive || groundDistance(add(this.at, [dx, dy, 0]), other.at) >= 2 * BODY_RADIUS_M
      ) {
        continue;
      }
      const [nx, ny] = direction(headingTo(this.at, other.at));
      const into_m = Math.max(0, dx * nx + dy * ny);
      dx = dx - into_m * nx;
      dy = dy - into_m * ny;
      contact.other = other;
    }
    let x = this.at[0] + dx;
    let y = this.at[1] + dy;
    const feet_m = this.at[2] - MIDDLE_M;
    // Out of the deepest first, or the seam between two squares of one wall would catch it.
    for (let pass = 0; pass < 3; pass++) {
      let gap_m = BODY_RADIUS_M;
      let nx = 0;
      let ny = 0;
      level.touching(x, y, BODY_RADIUS_M, (floor_m, ox, oy) => {
        const distance_m = Math.hypot(ox, oy);
        if (floor_m <= feet_m + KERB_M || distance_m >= gap_m || distance_m === 0) return;
        gap_m = distance_m;
        nx = ox / distance_m;
        ny = oy / distance_m;
      });
      if (gap_m === BODY_RADIUS_M) break;
      x = x + nx * (BODY_RADIUS_M - gap_m);
      y = y + ny * (BODY_RADIUS_M - gap_m);
      contact.wall = [nx, ny, 0];
    }

    const under_m = level.support(x, y, 0.99 * BODY_RADIUS_M);
    const ground_m = under_m <= feet_m + KERB_M ? under_m : level.floorAt(x, y);
    const climb_m_s = this.velocity[2] - GRAVITY_M_S2 * dt_s;
    const flown_m = feet_m + (this.velocity[2] + climb_m_s) / 2 * dt_s;
    const isGrounded = flown_m <= ground_m && climb_m_s < 0;
    contact.hasLanded = isGrounded && !this.isGrounded;
    this.velocity = [(x - this.at[0]) / dt_s, (y - this.at[1]) / dt_s, isGrounded ? 0 : climb_m_s];
    this.at = [x, y, (isGrounded ? ground_m : flown_m) + MIDDLE_M];
    this.isGrounded = isGrounded;
    return contact;
  }

  #turn(dt_s: number, toward: Vector | undefined): void {
    if (toward === undefined) return;
    const most_rad = TURNING_RAD_S * dt_s;
    const turn_rad = clamp(wrapped(headingTo(this.at, toward) - this.heading_rad), -most_rad, most_rad);
    this.heading_rad = wrapped(this.heading_rad + turn_rad);
    this.pitch_rad += clamp(elevationTo(this.at, toward) - this.pitch_rad, -most_rad, most_rad);
  }
}
