import { clamp } from "../../core/arithmetic.ts";
import { wrapped } from "../../core/odometry.ts";
import { length, subtract, type Vector } from "../../core/vector.ts";
import { type ItemKind, RAY_M, RAYS_RAD } from "../../mqtt/topics/avatar.ts";
import { Atlas } from "./atlas.ts";
import { BoundedMap } from "./bounded_map.ts";
import { RAY_IDS } from "./client.ts";
import type { Message } from "./codec.ts";
import { fromUnreal, headingOf, pitchOf } from "./units.ts";

export interface Motion {
  /** The place of the body's middle. */
  readonly at: Vector;
  /** The velocity, in metres a game second. */
  readonly velocity: Vector;
  readonly heading_rad: number;
  readonly pitch_rad: number;
}

export interface Player extends Motion {
  readonly id: string;
  readonly name: string;
  readonly team: number;
  readonly firing: boolean;
}

export interface Self extends Player {
  readonly health: number;
  /** Its id in the inventory. */
  readonly weapon: string;
  readonly ammunition: number;
}

export interface Item {
  readonly id: string;
  readonly kind: ItemKind;
  readonly at: Vector;
}

interface Batch {
  self?: Self;
  readonly players: Player[];
  readonly items: Item[];
  readonly ranges_m: number[];
}

const NO_TEAM = 255;
const MAX_IN_SIGHT = 500;
const MAX_NAME = 100;
const RAY_STEP_RAD = RAYS_RAD[1] - RAYS_RAD[0];
/** The upward part of a unit normal, past which a surface is floor or ceiling. */
const LEVEL_SURFACE = 0.7;

const emptyBatch = (): Batch => ({ players: [], items: [], ranges_m: RAYS_RAD.map(() => RAY_M) });

/** What the server's messages say of the game. Any other message is skipped, and so is one that lacks what it needs. */
export class World {
  level = "";
  atlas = new Atlas();
  /** The id of the bot or the observed player, alive or dead. */
  id: string | undefined;
  /** With its newest pose, while it lives. */
  self: Self | undefined;
  isPaused = false;
  fullHealth = 100;
  /** When the last batch came. */
  seen_ms = 0;
  /** Counts the poses that have come. */
  poses = 0;
  /** The class of each weapon that it carries, by id. */
  readonly weapons = new BoundedMap<string, string>(64);
  readonly #categories = new BoundedMap<string, string>(1000);
  #seen = emptyBatch();
  #open: Batch | undefined;
  #isExportingPoints = false;

  get players(): readonly Player[] {
    return this.#seen.players;
  }

  get enemies(): Player[] {
    return this.players.filter(({ team }) => team === NO_TEAM || team !== this.self?.team);
  }

  get items(): readonly Item[] {
    return this.#seen.items;
  }

  /** The last batch's, moved round by as many rays as it has turned since. */
  get ranges_m(): number[] {
    const { self, ranges_m } = this.#seen;
    const shift = self && this.self ? Math.round(wrapped(this.self.heading_rad - self.heading_rad) / RAY_STEP_RAD) : 0;
    return ranges_m.map((_, i) => ranges_m[clamp(i + shift, 0, ranges_m.length - 1)]);
  }

  /** Forgets the present, and keeps the map. */
  blank(): void {
    this.self = undefined;
    this.#seen = emptyBatch();
    this.#open = undefined;
    this.isPaused = false;
    this.weapons.clear();
  }

  hear(message: Message, now_ms: number): void {
    switch (message.type) {
      case "ATR":
        return this.#trace(message);
      case "UPD": {
        const motion = motionOf(message, "Loc", "Rot", "Vel");
        if (motion && this.self) {
          this.self = { ...this.self, ...motion };
          this.poses = this.poses + 1;
        }
        return;
      }
      case "BEG":
        this.#open = emptyBatch();
        return;
      case "END":
        if (this.#open === undefined) return;
        this.#seen = this.#open;
        this.self = this.#open.self;
        this.#open = undefined;
        this.seen_ms = now_ms;
        return void this.poses++;
      case "SLF":
        return this.#seeSelf(message);
      case "PLR": {
        const player = message.flag("Spectator") ? undefined : playerOf(message);
        if (player && this.#open && this.#open.players.length < MAX_IN_SIGHT) this.#open.players.push(player);
        return;
      }
      case "INV":
        return this.#seeItem(message);
      case "IPK":
        this.#seen = { ...this.#seen, items: this.items.filter(({ id }) => id !== message.text("Id")) };
        return;
      case "AIN":
      case "MYINV": {
        const id = message.text("Id");
        const type = message.text("Type");
        if (id && type && this.#kindOf(message.text("PickupType") ?? type) === "weapon") this.weapons.set(id, type);
        return;
      }
      case "DIE":
        return this.blank();
      case "PAUSED":
      case "RESUMED":
        this.isPaused = message.type === "PAUSED";
        return;
      default:
        return this.#learn(message);
    }
  }

  /** What the handshake tells. */
  #learn(message: Message): void {
    switch (message.type) {
      case "NFO": {
        const level = message.text("Level")?.slice(0, MAX_NAME) ?? this.level;
        if (level !== this.level) {
          this.level = level;
          this.atlas = new Atlas();
        }
        this.isPaused = message.flag("GamePaused");
        return;
      }
      case "ITC":
        return void this.#categories.set(message.text("PickupType") ?? "", message.text("ItemCategory") ?? "");
      case "SNAV":
      case "ENAV":
        this.#isExportingPoints = message.type === "SNAV";
        return;
      case "NAV": {
        if (!this.#isExportingPoints) return;
        const id = message.text("Id");
        const at = message.triple("Location");
        return id && at ? this.atlas.addPoint(id, fromUnreal(at)) : undefined;
      }
      case "INITED":
        this.id = message.text("BotId");
        this.fullHealth = Math.max(1, message.number("HealthFull") ?? 100);
    }
  }

  #seeSelf(message: Message): void {
    const id = message.text("BotId") ?? this.id;
    this.id = id;
    const player = playerOf(message);
    const health = message.number("Health") ?? 0;
    if (!this.#open || !player || health <= 0) return;
    this.#open.self = {
      ...player,
      id: id ?? player.id,
      health,
      firing: message.flag("Shooting"),
      weapon: message.text("Weapon") ?? "None",
      ammunition: message.number("PrimaryAmmo") ?? 0,
    };
  }

  #seeItem(message: Message): void {
    const id = message.text("Id");
    const at = message.triple("Location");
    // Outside a batch it is the export, which lists what has not been seen.
    if (!this.#open || !id || !at || this.#open.items.length >= MAX_IN_SIGHT) return;
    const item = { id, at: fromUnreal(at), kind: this.#kindOf(message.text("Type") ?? "") };
    this.#open.items.push(item);
    if (!message.flag("Dropped")) this.atlas.addItem(item);
  }

  #trace(message: Message): void {
    if (!message.flag("Result") || message.flag("FastTrace") || message.flag("TraceActors")) return;
    const from = message.triple("From");
    const hit = message.triple("HitLocation");
    if (!from || !hit) return;
    if (Math.abs(message.triple("HitNormal")?.[2] ?? 0) < LEVEL_SURFACE) this.atlas.addWall(fromUnreal(hit));
    const ray = RAY_IDS.indexOf(message.text("Id") ?? "");
    if (this.#open && ray >= 0) this.#open.ranges_m[ray] = Math.min(RAY_M, length(fromUnreal(subtract(hit, from))));
  }

  /** By the export if there was one, and otherwise by the name of its class. */
  #kindOf(type: string): ItemKind {
    const name = this.#categories.get(type) || type;
    if (/health/i.test(name)) return "health";
    return /ammo/i.test(name) ? "ammunition" : /weapon/i.test(name) ? "weapon" : "other";
  }
}

function motionOf(message: Message, location: string, rotation: string, velocity: string): Motion | undefined {
  const at = message.triple(location);
  const angles = message.triple(rotation);
  return at && angles && {
    at: fromUnreal(at),
    velocity: fromUnreal(message.triple(velocity) ?? [0, 0, 0]),
    heading_rad: headingOf(angles[1]),
    pitch_rad: pitchOf(angles[0]),
  };
}

function playerOf(message: Message): Player | undefined {
  const motion = motionOf(message, "Location", "Rotation", "Velocity");
  return motion && {
    ...motion,
    id: message.text("Id") ?? "",
    name: message.text("Name")?.slice(0, MAX_NAME) ?? "",
    team: message.number("Team") ?? NO_TEAM,
    firing: (message.number("Firing") ?? 0) > 0,
  };
}
