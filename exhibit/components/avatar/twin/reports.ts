// The game's state and events as GameBots lines.
import { rounded } from "../../../../core/arithmetic.ts";
import { type Attributes, format } from "../../../../edge/avatar/codec.ts";
import { toRotation, toUnreal } from "../../../../edge/avatar/units.ts";
import { type ItemKind, PICKUPS } from "../../../../mqtt/topics/avatar.ts";
import { pickupKindOf, type Weapon, WEAPONS } from "./arsenal.ts";
import type { Game, GameEvent, Item } from "./game.ts";
import type { Player } from "./player.ts";

const NO_TEAM = 255;
const CATEGORIES: Record<ItemKind, string> = {
  health: "Health",
  weapon: "Weapon",
  ammunition: "Ammo",
  other: "Shield",
};
/** The reach flags of an edge. */
const WALK = 1;
const JUMP = 8;

const section = (name: string, lines: string[]): string[] => [`S${name}`, ...lines, `E${name}`];

export function inventoryId({ level }: Game, { type }: Weapon): string {
  return `${level.name}.${type.split(".")[1]}`;
}

function pointId({ level }: Game, point: number): string {
  const letter = level.marks[point]?.letter;
  return `${level.name}.${
    letter === undefined ? "PathNode" : letter === "s" ? "PlayerStart" : "InventorySpot"
  }${point}`;
}

export function stamped(type: string, game: Game): string {
  return format(type, { Time: rounded(game.time_s, 2) });
}

export function gameInfo({ level }: Game): string {
  const rules = { Gametype: "BotDeathMatch", WeaponStay: false, GamePaused: false, BotsPaused: false };
  return format("NFO", { ...rules, Level: level.name, FragLimit: 0, TimeLimit: 0 });
}

export function itemClasses(): string[] {
  const all = [
    ...PICKUPS.filter((pickup) => pickup !== "ammunition").map((pickup) => pickupKindOf(pickup)),
    ...Object.values(WEAPONS).map((weapon) => pickupKindOf("ammunition", weapon)),
  ];
  return section(
    "ITC",
    all.map(({ type, kind, amount }) =>
      format("ITC", {
        InventoryType: type.replace(/Pickup$/, ""),
        PickupType: type,
        ItemCategory: CATEGORIES[kind],
        Amount: amount,
      })
    ),
  );
}

export function navigationPoints(game: Game): string[] {
  const { points, edges } = game.navigation;
  return section(
    "NAV",
    points.flatMap((at, point) => {
      const item = game.items.find((item) => item.point === point);
      const spot = item && { InvSpot: true, Item: item.id, ItemClass: item.type, ItemSpawned: game.isThere(item) };
      const PlayerStart = game.level.marks[point]?.letter === "s" || undefined;
      const ways = edges[point].map(({ to, needsJump }) =>
        format("INGP", {
          Id: pointId(game, to),
          Flags: needsJump ? WALK | JUMP : WALK,
          CollisionR: 30,
          CollisionH: 100,
        })
      );
      return [
        format("NAV", { Id: pointId(game, point), Location: toUnreal(at), Visible: false, PlayerStart, ...spot }),
        ...section("NGP", ways),
      ];
    }),
  );
}

function itemAttributes({ id, at, amount, point, type }: Item): Attributes {
  return { Id: id, Location: toUnreal(at), Amount: amount, Dropped: point === undefined, Type: type };
}

export function itemList(game: Game): string[] {
  return section(
    "INV",
    game.items.flatMap((item) =>
      item.point === undefined
        ? []
        : format("INV", { ...itemAttributes(item), Visible: false, NavPointId: pointId(game, item.point) })
    ),
  );
}

export function playerList({ players }: Game): string[] {
  return section("PLR", players.map(({ id, name }) => format("PLR", { Id: id, Name: name, Team: NO_TEAM })));
}

export function scores({ players }: Game): string[] {
  return players.map(({ id, kills, deaths }) => format("PLS", { Id: id, Score: kills, Deaths: deaths }));
}

function body(game: Game, { at, heading_rad, pitch_rad, velocity, name, weapon }: Player): Attributes {
  return {
    Location: toUnreal(at),
    Rotation: toRotation(heading_rad, pitch_rad),
    Velocity: toUnreal(velocity),
    Name: name,
    Team: NO_TEAM,
    Crouched: false,
    Weapon: inventoryId(game, weapon),
  };
}

export function selfReport(game: Game, player: Player): string {
  const { id, name, health, armour, firing, trigger, ammunition } = player;
  if (!player.isAlive) return format("SLF", { Id: `SELF_${id}`, BotId: id, Name: name, Team: NO_TEAM });
  return format("SLF", {
    Id: `SELF_${id}`,
    BotId: id,
    Vehicle: false,
    ...body(game, player),
    Health: health,
    Armor: armour,
    Shooting: firing,
    PrimaryAmmo: ammunition,
    SecondaryAmmo: ammunition,
    AltFiring: firing && trigger === "alternate",
  });
}

/** Whatever is in view. Nothing says that a thing has left it. */
export function sights(game: Game, player: Player): string[] {
  const spots = game.items.filter(({ at }) => game.sees(player, at));
  return [
    ...game.playersSeenBy(player).map((other) => {
      const Firing = other.firing ? other.trigger === "primary" ? 1 : 2 : 0;
      return format("PLR", { Id: other.id, Spectator: "false", ...body(game, other), Firing });
    }),
    ...spots.filter((item) => game.isThere(item)).map((item) =>
      format("INV", { ...itemAttributes(item), Visible: true })
    ),
    ...spots.flatMap((item) =>
      item.point === undefined
        ? []
        : format("NAV", { Id: pointId(game, item.point), Visible: true, ItemSpawned: game.isThere(item) })
    ),
  ];
}

/** What one player is told of an event, but for walls and bumps. */
export function news(game: Game, to: Player, event: GameEvent): string[] {
  const { player } = event;
  const gained = (weapon: Weapon): string =>
    format("AIN", { Id: inventoryId(game, weapon), Type: weapon.type, PickupType: `${weapon.type}Pickup` });
  const bornWith = (weapon: Weapon): string =>
    format("IPK", {
      Id: `${inventoryId(game, weapon)}Pickup`,
      InventoryId: inventoryId(game, weapon),
      Location: toUnreal(player.at),
      Dropped: false,
      Type: `${weapon.type}Pickup`,
      Amount: weapon.rounds,
    });
  const blow = (by?: Player): Attributes => ({
    DamageType: by ? by.weapon.type.replace(".", ".DamType") : "Engine.Suicided",
    CausedByWorld: by === undefined,
  });
  if (player !== to) {
    if (event.kind === "joined" || event.kind === "left") {
      return [format(event.kind === "left" ? "LEFT" : "JOIN", { Id: player.id, Name: player.name })];
    }
    if (event.kind === "died") return [format("KIL", { Id: player.id, Killer: event.by?.id ?? "None" })];
    if (event.kind !== "hurt" || event.by !== to) return [];
    return [format("HIT", { Id: player.id, Damage: event.damage, ...blow(to) })];
  }
  switch (event.kind) {
    case "born":
      return ["SPW", ...[...player.carried].flatMap((weapon) => [gained(weapon), bornWith(weapon)])];
    case "rearmed": {
      const { weapon, ammunition } = player;
      const rounds = { PrimaryAmmo: ammunition, SecondaryAmmo: ammunition };
      return [format("CWP", { Id: inventoryId(game, weapon), ...rounds, Type: weapon.type })];
    }
    case "took": {
      const { item, isNew } = event;
      const InventoryId = item.kind === "weapon" ? inventoryId(game, item.weapon!) : "None";
      return [...isNew ? [gained(item.weapon!)] : [], format("IPK", { ...itemAttributes(item), InventoryId })];
    }
    case "hurt": {
      const Instigator = game.sees(player, event.by.at) ? event.by.id : undefined;
      return [format("DAM", { Damage: event.damage, ...blow(event.by), Instigator })];
    }
    case "died":
      return [format("DIE", { Killer: event.by?.id ?? "None", ...blow(event.by) })];
    case "touched":
      return event.contact.hasLanded ? ["LAND {HitNormal 0.00,0.00,1.00}"] : [];
    default:
      return [];
  }
}
