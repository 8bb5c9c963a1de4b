import type { Random } from "../../../../core/random.ts";
import type { ArenaConfig } from "./config.ts";
import { Game } from "./game.ts";
import { randomWalker } from "./random_walker.ts";
import { WaypointBot } from "./waypoint_bot.ts";

/** A game with its rivals in it. Each step is one tick of both. */
export function startMatch({ map, rivals }: ArenaConfig, random: Random): { game: Game; step(): void } {
  const game = new Game(map, random.fork("game"));
  const minds = rivals.map((kind) => {
    const player = game.join(kind);
    const own = random.fork(player.name);
    if (kind === "walker") return { player, think: randomWalker(player, game, own) };
    const bot = new WaypointBot(player, game, own);
    return { player, think: () => bot.step() };
  });
  return {
    game,
    step() {
      for (const { player, think } of minds) if (player.isAlive && !player.isFrozen) think();
      game.step();
    },
  };
}
