import { format, type Message } from "../../../../edge/avatar/codec.ts";
import { type Game, type GameEvent, TICK_S } from "./game.ts";
import type { Player } from "./player.ts";
import * as reports from "./reports.ts";
import { batchTicks, type Session, type Wire } from "./session.ts";

const PARTS = ["Game", "Self", "See"] as const;

/** Someone who watches one player. Its batches go on while that player is dead, with nothing of it in them. */
export class ObserverSession implements Session {
  #player: Player | undefined;
  #update_s = 1;
  #untilBatch = 0;
  readonly #wants = { Game: true, Self: true, See: true, Async: true };

  constructor(private readonly game: Game, private readonly wire: Wire) {}

  handshake(): string[] {
    return ["SHS", reports.gameInfo(this.game), ...reports.playerList(this.game), "EHS"];
  }

  obey(command: Message): void {
    const { game, wire } = this;
    switch (command.type) {
      case "PING":
        return wire.say(["PONG"]);
      case "QUIT":
        return wire.hangUp();
      case "DISC":
        this.#player = undefined;
        return;
      case "GETNAVS":
        return wire.say(reports.navigationPoints(game));
      case "GETITC":
        return wire.say(reports.itemClasses());
      case "GETINVS":
        return wire.say(reports.itemList(game));
      case "GETPLRS":
        return wire.say(reports.playerList(game));
      case "INIT": {
        const player = game.players.find(({ id }) => id === command.text("Id")) ??
          game.named(command.text("Name") ?? "");
        this.#player = player ?? this.#player;
        return wire.say([player ? reports.selfReport(game, player) : "UNKNOWN PLAYER"]);
      }
      case "CONF":
        this.#update_s = command.number("Update") ?? this.#update_s;
        for (const part of [...PARTS, "Async"] as const) {
          const name = part !== "Async" && command.text("All") !== undefined ? "All" : part;
          if (command.text(name) !== undefined) this.#wants[part] = command.flag(name);
        }
    }
  }

  notice(event: GameEvent): void {
    const player = this.#player;
    if (player === undefined) return;
    if (event.player === player && event.kind === "left") {
      this.#player = undefined;
      return this.wire.say(["LOST CHILD"]);
    }
    if (!this.#wants.Async) return;
    const hasJumped = event.player === player && event.kind === "jumped";
    this.wire.say(hasJumped ? ["JUMP {DoubleJump False}"] : reports.news(this.game, player, event));
  }

  tick(): void {
    const game = this.game;
    const player = this.#player;
    const wants = this.#wants;
    if (player === undefined || --this.#untilBatch > 0 || !PARTS.some((part) => wants[part])) return;
    this.#untilBatch = batchTicks(this.#update_s, TICK_S);
    const inventory = Array.from(
      player.carried,
      (weapon) =>
        format("MYINV", {
          Id: reports.inventoryId(game, weapon),
          Type: weapon.type,
          CurrentAmmo: player.rounds.get(weapon),
        }),
    );
    this.wire.say([
      reports.stamped("BEG", game),
      ...wants.Game ? [reports.gameInfo(game), ...reports.scores(game)] : [],
      ...wants.Self && player.isAlive ? [reports.selfReport(game, player), ...inventory] : [],
      ...wants.See && player.isAlive ? reports.sights(game, player) : [],
      reports.stamped("END", game),
    ]);
  }

  end(): void {
    this.#player = undefined;
  }
}
