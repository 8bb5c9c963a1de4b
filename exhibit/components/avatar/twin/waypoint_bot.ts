import { wrapped } from "../../../../core/odometry.ts";
import type { Random } from "../../../../core/random.ts";
import { add, RADIANS_PER_DEGREE, type Vector } from "../../../../core/vector.ts";
import { direction, elevationTo, groundDistance, headingTo } from "../../../../edge/avatar/units.ts";
import { FULL_HEALTH } from "./arsenal.ts";
import { type Game, type Item, ITEM_RETURN_S, TICK_S } from "./game.ts";
import { MIDDLE_M } from "./level.ts";
import type { Player } from "./player.ts";

// Times are in game seconds.
const REACTION_S = 0.3;
/** Its aim trails a moving target by this long, and wanders by this much, changing over `WANDER_S`. */
const AIM_LAG_S = 0.08;
const AIM_ERROR_RAD = 3 * RADIANS_PER_DEGREE;
const WANDER_S = 0.4;
const FIRING_CONE_RAD = 20 * RADIANS_PER_DEGREE;
const DUELLING_M = 10;
/** With less health it goes on to its items, and fires as it runs. */
const BOLD_HEALTH = 50;
const DODGES_HZ = 0.2;
const REACHED_M = 0.8;
const GIVE_UP_S = 3;

/**
 * Stands in for the game's own bot, which in Fountas (2011), table A.1, takes three times as many items as a person and
 * seldom jumps. It runs the navigation graph from item to item, and fights whom it sees.
 */
export class WaypointBot {
  /** When it expects each item that it has found missing to be back. */
  readonly #expected_s = new WeakMap<Item, number>();
  #goal: { point: number; item?: Item } | undefined;
  #next = 0;
  #deadline_s = 0;
  #deaths = 0;
  #enemy: { player: Player; since_s: number } | undefined;
  #error_rad = 0;
  #strafe = { side: 1, until_s: 0 };

  constructor(private readonly player: Player, private readonly game: Game, private readonly random: Random) {}

  step(): void {
    const { player, game } = this;
    if (player.deaths !== this.#deaths) {
      this.#deaths = player.deaths;
      this.#goal = undefined;
      this.#enemy = undefined;
    }
    game.arm(player, player.bestWeapon);
    const [seen] = game.playersSeenBy(player);
    this.#enemy = seen && { player: seen, since_s: this.#enemy?.since_s ?? game.time_s };
    const enemy = this.#enemy && game.time_s - this.#enemy.since_s >= REACTION_S ? seen : undefined;

    if (enemy && player.health >= BOLD_HEALTH) this.#duel(enemy);
    else this.#collect();
    if (enemy) this.#shoot(enemy);
    else {
      player.focus = undefined;
      player.trigger = undefined;
    }
    const goal = player.route === "ahead" ? undefined : player.route.at(0);
    if (goal && this.#isStepToward(goal)) game.jump(player);
  }

  #shoot(enemy: Player): void {
    const { player, random } = this;
    const kept = Math.exp(-TICK_S / WANDER_S);
    this.#error_rad = random.normal(kept * this.#error_rad, AIM_ERROR_RAD * Math.sqrt(1 - kept * kept));
    const at = add(enemy.at, enemy.velocity, TICK_S - AIM_LAG_S);
    player.look(headingTo(player.at, at) + this.#error_rad, elevationTo(player.at, at));
    const distance_m = groundDistance(player.at, at);
    const { primary, alternate } = player.weapon;
    const isOnTarget = Math.abs(wrapped(headingTo(player.at, at) - player.heading_rad)) < FIRING_CONE_RAD;
    const isBetter = alternate.damage / alternate.period_s > primary.pellets * primary.damage / primary.period_s;
    const fire = isBetter && distance_m < alternate.reach_m ? "alternate" : "primary";
    player.trigger = isOnTarget && distance_m < player.weapon[fire].reach_m ? fire : undefined;
  }

  /** Closes in, and then circles. */
  #duel(enemy: Player): void {
    const { player, game, random } = this;
    this.#goal = undefined;
    if (game.time_s >= this.#strafe.until_s) {
      this.#strafe = { side: random.chance(0.5) ? 1 : -1, until_s: game.time_s + random.uniform(0.4, 1.2) };
    }
    const isFar = groundDistance(player.at, enemy.at) > Math.min(DUELLING_M, player.weapon.primary.reach_m);
    player.run(headingTo(player.at, enemy.at) + this.#strafe.side * Math.PI / (isFar ? 6 : 2));
    if (random.chance(DODGES_HZ * TICK_S)) game.jump(player);
  }

  #collect(): void {
    const { player, game } = this;
    const { points, next } = game.navigation;
    const item = this.#goal?.item;
    const isNear = (at: Vector): boolean => groundDistance(player.at, at) < REACHED_M;
    if (item && !game.isThere(item) && (groundDistance(player.at, item.at) < 2 || game.sees(player, item.at))) {
      this.#expected_s.set(item, game.time_s + ITEM_RETURN_S);
      this.#goal = undefined;
    }
    if (this.#goal === undefined || game.time_s > this.#deadline_s || isNear(points[this.#goal.point])) {
      const here = game.navigation.nearest(player.at);
      this.#goal = this.#choose(here);
      this.#head(groundDistance(player.at, points[here]) < 2 * REACHED_M ? next[here][this.#goal.point] : here);
    } else if (isNear(points[this.#next])) this.#head(next[this.#next][this.#goal.point]);
    player.route = [points[this.#next]];
  }

  #head(point: number): void {
    this.#next = point;
    this.#deadline_s = this.game.time_s + GIVE_UP_S;
  }

  /** The item that is worth most for the way to it, or else anywhere. */
  #choose(here: number): { point: number; item?: Item } {
    const { player, game, random } = this;
    let goal: { point: number; item?: Item } = {
      point: random.index(game.navigation.points.length),
    };
    let best: number = 0;
    for (const item of game.items) {
      if (item.point === undefined || !player.canTake(item) || game.time_s < (this.#expected_s.get(item) ?? 0)) {
        continue;
      }
      const worth = item.kind === "weapon" && !player.carried.has(item.weapon!)
        ? 4
        : item.kind === "health"
        ? 1 + item.amount / 5 * Math.max(0, 1 - player.health / FULL_HEALTH)
        : 1;
      const value = random.uniform(0.8, 1.2) * worth / (5 + game.navigation.distances_m[here][item.point]);
      if (value > best) {
        goal = { point: item.point, item };
        best = value;
      }
    }
    return goal;
  }

  #isStepToward(goal: Vector): boolean {
    const { at } = this.player;
    const [x, y] = add(at, direction(headingTo(at, goal)), Math.min(1, groundDistance(at, goal)));
    const floor_m = this.game.level.support(x, y);
    return floor_m < Infinity && floor_m > at[2] - MIDDLE_M + 0.1;
  }
}
