import { Failure, InputError, quote } from "../../../../core/errors.ts";
import { placeOf } from "../../../../edge/avatar/atlas.ts";
import { figureOf, weaponName } from "../../../../edge/avatar/scene.ts";
import { elevationTo } from "../../../../edge/avatar/units.ts";
import type { AgentContext } from "../../../../mqtt/agent.ts";
import { GUESTS, PLAY_GAME } from "../../../../mqtt/topics/avatar.ts";
import { type Game, MAX_PLAYERS } from "./game.ts";
import type { Player } from "./player.ts";

const ORDER_LASTS_MS = 500;
const LEAVES_AFTER_MS = 10_000;

/** Lets people play. Returns what is to be done after each step of the game. */
export function admitGuests(game: Game, { bus, clock }: Pick<AgentContext, "bus" | "clock">): () => void {
  const heard_ms = new Map<Player, number>();
  const leave = (player: Player): void => {
    heard_ms.delete(player);
    game.leave(player);
  };
  bus.serve(PLAY_GAME, (order) => {
    let player = game.named(order.name);
    if (player && !heard_ms.has(player)) {
      throw new InputError(`a bot is called ${quote(order.name)}; take another name`);
    }
    if (order.leave) {
      if (player) leave(player);
      return {};
    }
    if (!player && game.isFull) throw new Failure(`the game is full, with ${MAX_PLAYERS} players`);
    player ??= game.join(order.name);
    heard_ms.set(player, clock.now_ms());
    player.run(order.run_rad);
    // A view from above gives no way to aim up or down.
    const [nearest] = game.playersSeenBy(player);
    player.look(order.aim_rad ?? player.heading_rad, nearest ? elevationTo(player.at, nearest.at) : 0);
    player.trigger = order.fire;
    if (order.jump) game.jump(player);
    return {};
  });

  return () => {
    for (const [player, last_ms] of heard_ms) {
      game.arm(player, player.bestWeapon);
      if (clock.now_ms() - last_ms > ORDER_LASTS_MS) {
        player.route = [];
        player.trigger = undefined;
      }
      if (clock.now_ms() - last_ms > LEAVES_AFTER_MS) leave(player);
    }
    if (heard_ms.size === 0) return;
    bus.publish(GUESTS, {
      guests: Array.from(heard_ms.keys(), (player) => ({
        ...figureOf(player),
        health: player.health,
        weapon: weaponName(player.weapon.type),
        ammunition: player.ammunition,
        players: player.isAlive ? game.playersSeenBy(player).map(figureOf) : [],
        items: game.items.filter((item) => player.isAlive && game.isThere(item) && game.sees(player, item.at))
          .map(({ at, kind }) => ({ ...placeOf(at), kind })),
      })),
      scores: game.players.map(({ name, kills, deaths }) => ({ name, kills, deaths })),
    });
  };
}
