import { clamp } from "../../../../core/arithmetic.ts";
import type { Vector } from "../../../../core/vector.ts";
import { format, type Message } from "../../../../edge/avatar/codec.ts";
import { fromUnreal, headingOf, pitchOf, toRotation, toUnreal, UNIT_M } from "../../../../edge/avatar/units.ts";
import { playerName, RUNNING_M_S } from "../../../../mqtt/topics/avatar.ts";
import { FULL_HEALTH, MAX_HEALTH } from "./arsenal.ts";
import { type Game, type GameEvent, TICK_S } from "./game.ts";
import { ACCELERATION_M_S2, JUMP_M_S, type Player } from "./player.ts";
import { Rays, toNormal } from "./rays.ts";
import * as reports from "./reports.ts";
import { batchTicks, type Session, type Wire } from "./session.ts";

const CONTACT_GAP_S = 0.5;
const SCORES_EVERY = 5;

function placeIn(command: Message, name: string): Vector | undefined {
  const triple = command.triple(name);
  return triple && fromUnreal(triple);
}

/** One remote bot. */
export class BotSession implements Session {
  #player: Player | undefined;
  readonly #rays = new Rays();
  #isTracing = false;
  #vision_s = 0.25;
  #untilBatch = 0;
  #batches = 0;
  readonly #told_s = { WAL: -Infinity, BMP: -Infinity };

  constructor(private readonly game: Game, private readonly wire: Wire) {}

  handshake(): string[] {
    const { game } = this;
    return [
      "SHS",
      reports.gameInfo(game),
      "SMUT",
      "EMUT",
      ...reports.itemClasses(),
      ...reports.navigationPoints(game),
      "SMOV",
      "EMOV",
      ...reports.itemList(game),
      ...reports.playerList(game),
      "EHS",
    ];
  }

  obey(command: Message): void {
    const player = this.#player;
    switch (command.type) {
      case "PING":
        return this.wire.say([reports.stamped("PONG", this.game)]);
      case "DISCONNECT":
        return this.wire.hangUp();
      case "INIT":
        return player ? undefined : this.#join(command);
      case "ADDRAY":
        return this.#rays.add(command);
      case "REMOVERAY":
        return this.#rays.remove(command.text("Id") ?? "");
      case "CONF":
        return player && this.#configure(player, command);
      case "RESPAWN":
        if (player?.isAlive) this.game.kill(player);
        return player && this.#spawn(player, command, "StartLocation", "StartRotation");
      default:
        if (player?.isAlive) this.#act(player, command);
    }
  }

  notice(event: GameEvent): void {
    const player = this.#player;
    if (player === undefined) return;
    this.wire.say(reports.news(this.game, player, event));
    if (event.player !== player) return;
    if (event.kind === "born") this.#untilBatch = 0;
    if (event.kind !== "touched") return;
    const { wall, other } = event.contact;
    const type = wall ? "WAL" : "BMP";
    if (!(wall ?? other) || this.game.time_s - this.#told_s[type] < CONTACT_GAP_S) return;
    this.#told_s[type] = this.game.time_s;
    const Id = wall ? `${this.game.level.name}.LevelInfo0` : other!.id;
    this.wire.say([
      format(type, { Id, Normal: wall && toNormal(wall), Location: toUnreal((wall ? player : other!).at) }),
    ]);
  }

  tick(): void {
    const game = this.game;
    const player = this.#player;
    if (!player?.isAlive) return;
    if (--this.#untilBatch <= 0) {
      this.#untilBatch = batchTicks(this.#vision_s, TICK_S);
      this.wire.say([
        reports.stamped("BEG", game),
        ...++this.#batches % SCORES_EVERY === 0 ? reports.scores(game) : [],
        reports.selfReport(game, player),
        ...reports.sights(game, player),
        ...this.#isTracing ? this.#rays.report(game.level, player) : [],
        reports.stamped("END", game),
      ]);
    }
    const { at, heading_rad, pitch_rad, velocity } = player;
    this.wire.say([
      format("UPD", { Loc: toUnreal(at), Rot: toRotation(heading_rad, pitch_rad), Vel: toUnreal(velocity) }),
    ]);
  }

  end(): void {
    if (this.#player) this.game.leave(this.#player);
  }

  #join(command: Message): void {
    if (this.game.isFull) return this.wire.hangUp();
    const player = this.game.join(playerName.safeParse(command.text("Name")).data ?? "RemoteBot");
    this.#player = player;
    player.spawnsItself = !command.flag("ManualSpawn");
    this.#isTracing = command.flag("AutoTrace");
    if (this.#isTracing && this.#rays.isEmpty) this.#rays.useDefaults();
    this.wire.say([
      this.#settings(player),
      format("INITED", {
        BotId: player.id,
        HealthStart: FULL_HEALTH,
        HealthFull: FULL_HEALTH,
        HealthMax: MAX_HEALTH,
        GroundSpeed: Math.round(RUNNING_M_S / UNIT_M),
        AccelRate: Math.round(ACCELERATION_M_S2 / UNIT_M),
        JumpZ: Math.round(JUMP_M_S / UNIT_M),
      }),
    ]);
    if (command.triple("Location") ?? command.triple("Rotation")) this.#spawn(player, command, "Location", "Rotation");
  }

  #spawn(player: Player, command: Message, location: string, rotation: string): void {
    const at = placeIn(command, location);
    const angles = command.triple(rotation);
    this.game.spawn(player, at && this.game.standing(at[0], at[1]), angles && headingOf(angles[1]));
  }

  /** These names alone are read with their case, and a value out of range is ignored. */
  #configure(player: Player, command: Message): void {
    const has = (name: string): boolean => command.names.includes(name);
    if (has("AutoTrace")) this.#isTracing = command.flag("AutoTrace");
    if (has("ManualSpawn")) player.spawnsItself = !command.flag("ManualSpawn");
    const vision_s = has("VisionTime") ? command.number("VisionTime") ?? 0 : 0;
    if (vision_s >= 0.05 && vision_s <= 2) this.#vision_s = vision_s;
    this.wire.say([this.#settings(player)]);
  }

  #settings({ id, name, spawnsItself }: Player): string {
    const settings = { ManualSpawn: !spawnsItself, AutoTrace: this.#isTracing, Name: name, VisionTime: this.#vision_s };
    return format("CONFCH", { Id: `${id}_CONFCH`, BotId: id, ...settings });
  }

  #act(player: Player, command: Message): void {
    const { game } = this;
    const target = (name: string): Player | undefined =>
      game.players.find(({ id, at, isAlive }) =>
        id === command.text(name) && isAlive && game.level.isInSight(player.at, at)
      );
    switch (command.type) {
      case "MOVE": {
        const first = placeIn(command, "FirstLocation");
        const second = placeIn(command, "SecondLocation");
        if (first === undefined) return;
        player.route = second ? [first, second] : [first];
        player.focus = target("FocusTarget") ?? placeIn(command, "FocusLocation");
        return;
      }
      case "CMOVE":
        player.route = "ahead";
        return player.look(player.heading_rad);
      case "STOP":
        player.route = [];
        return;
      case "ROTATE": {
        const amount = command.number("Amount") ?? 0;
        return command.text("Axis") === "Vertical"
          ? player.look(player.heading_rad, clamp(player.pitch_rad + pitchOf(amount), -1.5, 1.5))
          : player.look(player.heading_rad + headingOf(amount), player.pitch_rad);
      }
      case "TURNTO": {
        if (command.text("Target")) {
          player.focus = target("Target") ?? player.focus;
          return;
        }
        const angles = command.triple("Rotation");
        // A rotation of 0,0,0 counts as none, and so does a missing location, which is the origin.
        if (angles?.some((angle) => angle !== 0)) return player.look(headingOf(angles[1]), pitchOf(angles[0]));
        player.focus = placeIn(command, "Location") ?? [0, 0, 0];
        return;
      }
      case "JUMP":
        return game.jump(player, Math.min(JUMP_M_S, Math.max(0, command.number("Force") ?? 0) * UNIT_M || JUMP_M_S));
      case "SHOOT":
        player.focus = target("Target") ?? placeIn(command, "Location") ?? player.focus;
        player.trigger = command.flag("Alt") ? "alternate" : "primary";
        return;
      case "STOPSHOOT":
        player.trigger = undefined;
        return;
      case "CHANGEWEAPON": {
        const id = command.text("Id");
        const named = [...player.carried].find((weapon) => reports.inventoryId(game, weapon) === id);
        return game.arm(player, id?.toLowerCase() === "best" ? player.bestWeapon : named ?? player.weapon);
      }
    }
  }
}
