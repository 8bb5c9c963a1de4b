import { wrapped } from "../../../../core/odometry.ts";
import type { Random } from "../../../../core/random.ts";
import { add, RADIANS_PER_DEGREE } from "../../../../core/vector.ts";
import { direction, headingTo } from "../../../../edge/avatar/units.ts";
import type { Game } from "./game.ts";
import { MIDDLE_M } from "./level.ts";
import type { Player } from "./player.ts";

const LEG_S = [0.5, 3] as const;
const LOOK_AHEAD_M = 1;
const AHEAD_RAD = 10 * RADIANS_PER_DEGREE;

/** Runs on random headings for random times, turns at walls and steps, and fires when someone happens to be ahead. */
export function randomWalker(player: Player, game: Game, random: Random): () => void {
  let heading_rad = 0;
  let until_s = 0;
  const isBlocked = (): boolean => {
    const [x, y] = add(player.at, direction(heading_rad), LOOK_AHEAD_M);
    return game.level.support(x, y, 0.4) > player.at[2] - MIDDLE_M + 0.1;
  };
  return () => {
    if (game.time_s >= until_s || isBlocked()) {
      heading_rad = random.uniform(-Math.PI, Math.PI);
      until_s = game.time_s + random.uniform(...LEG_S);
    }
    player.run(heading_rad);
    player.look(heading_rad);
    const isAhead = ({ at }: Player): boolean =>
      Math.abs(wrapped(headingTo(player.at, at) - player.heading_rad)) <= AHEAD_RAD;
    player.trigger = game.playersSeenBy(player).some(isAhead) ? "primary" : undefined;
  };
}
