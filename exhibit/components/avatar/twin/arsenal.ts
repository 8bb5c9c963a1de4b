// The classes are the game's, so that a client knows them. The figures are the arena's own, and every shot is instant.
import type { ItemKind, Pickup } from "../../../../mqtt/topics/avatar.ts";

export interface FireMode {
  readonly damage: number;
  /** The time between shots, in game seconds. */
  readonly period_s: number;
  /** Standard deviation of each pellet's direction. */
  readonly spread_rad: number;
  readonly reach_m: number;
  readonly cost: number;
  readonly pellets: number;
}

export interface Weapon {
  readonly type: string;
  readonly ammunitionType: string;
  /** What it comes with, and what a box of its ammunition holds. */
  readonly rounds: number;
  readonly mostRounds: number;
  readonly primary: FireMode;
  readonly alternate: FireMode;
}

function mode(damage: number, period_s: number, spread_rad: number, reach_m: number, cost = 1, pellets = 1): FireMode {
  return { damage, period_s, spread_rad, reach_m, cost, pellets };
}

function weapon(name: string, box: string, rounds: number, primary: FireMode, alternate: FireMode): Weapon {
  const type = `XWeapons.${name}`;
  const ammunitionType = `XWeapons.${box}Ammo`;
  return { type, ammunitionType, rounds, mostRounds: 3 * rounds, primary, alternate };
}

/** Worst first. */
export const WEAPONS = {
  fist: weapon("ShieldGun", "Shield", 100, mode(40, 0.8, 0, 2, 0), mode(20, 0.4, 0, 2, 0)),
  rifle: weapon("AssaultRifle", "Assault", 100, mode(7, 0.15, 0.03, 100), mode(45, 1, 0.03, 15, 10)),
  shock: weapon("ShockRifle", "Shock", 20, mode(45, 0.7, 0, 100), mode(45, 0.6, 0.02, 25)),
  link: weapon("LinkGun", "Link", 70, mode(20, 0.25, 0.02, 60, 2), mode(9, 0.1, 0, 22)),
  minigun: weapon("Minigun", "Minigun", 150, mode(7, 0.05, 0.05, 100), mode(15, 0.2, 0.015, 100)),
  flak: weapon("FlakCannon", "Flak", 15, mode(13, 0.9, 0.07, 40, 1, 9), mode(70, 1.1, 0.02, 18)),
};

export const FULL_HEALTH = 100;
export const MAX_HEALTH = 199;
export const MAX_ARMOUR = 50;

/** What can lie on the floor. */
export interface PickupKind {
  readonly pickup: Pickup;
  readonly type: string;
  readonly kind: ItemKind;
  readonly amount: number;
  /** The weapon that it is, or is for. */
  readonly weapon?: Weapon;
}

export function pickupKindOf(pickup: Pickup, loads: Weapon = WEAPONS.rifle): PickupKind {
  switch (pickup) {
    case "vial":
      return { pickup, type: "XPickups.MiniHealthPack", kind: "health", amount: 5 };
    case "health":
      return { pickup, type: "XPickups.HealthPack", kind: "health", amount: 25 };
    case "shield":
      return { pickup, type: "XPickups.ShieldPack", kind: "other", amount: MAX_ARMOUR };
    case "ammunition":
      return { pickup, type: `${loads.ammunitionType}Pickup`, kind: "ammunition", amount: loads.rounds, weapon: loads };
    default: {
      const weapon = WEAPONS[pickup];
      return { pickup, type: `${weapon.type}Pickup`, kind: "weapon", amount: weapon.rounds, weapon };
    }
  }
}
