import { apart } from "../../../core/floor_layout.ts";
import type { Point } from "../../../core/floor_plan.ts";
import type { Random } from "../../../core/random.ts";
import { exitGlows, seesGreenNearby } from "./exit_signs.ts";
import { type Gait, gaitFor } from "./gait.ts";
import type { Arrival } from "./guide.ts";
import { Leap } from "./leap.ts";
import type { Physique } from "./physique.ts";
import type { Walker } from "./steering.ts";
import type { Ways } from "./ways.ts";

const STROLLING_M_S = { least: 0.6, most: 1.2 };
const LEAVING_M_S = { least: 0.9, most: 1.4 };
const LINGERING_S = { least: 2, most: 14 };
/** The chance of stopping for a while at the end of a stroll. */
const LINGER_CHANCE = 0.65;
/** Nobody stops this near the entrance while the rest of their group may still be coming in. */
const DOORWAY = { clear_m: 2.5, busy_s: 25 };
/** From noticing the way out to setting off. */
const REACTION_S = { least: 2, most: 20 };
/** How long people stay when nothing asks them to leave. */
const PATIENCE_S = { least: 540, most: 660 };
const ARRIVED_M = 0.3;
/** A stroll also ends this near its goal once the walker is held up, or they would circle whoever stands there. */
const NEARLY_M = 0.9;
/** A stroll is given up when it has taken this many times as long as it should. */
const GIVING_UP = 2;
/** Companions keep to places this far apart, and set off after their leader when this far from theirs. */
const ABREAST_M = 0.7;
const STRAGGLING_M = 0.8;
const CATCHING_UP = 1.25;
/** Companions aim at where their place will be after this long, so that they walk beside and not behind. */
const ANTICIPATION_S = 0.7;
const ROUTE_CHECK_S = 0.5;

/** One visitor's mind: where they want to go, and how fast. */
export class Visitor {
  readonly id: number;
  readonly party: number;
  readonly physique: Physique;
  readonly walker: Walker;
  /** For games, from 0 to 1. */
  readonly keenness: number;
  gait: Gait;
  leap: Leap | undefined;
  /** Undefined while standing. */
  goal: Point | undefined;
  pace_m_s: number;
  leaving = false;
  readonly #ways: Ways;
  readonly #random: Random;
  readonly #leader: Visitor | undefined;
  /** Beside the leader: 1 is next on the left, -1 next on the right, 2 further left. */
  readonly #place: number;
  readonly #stroll_m_s: number;
  #companions = 0;
  #inside_s = 0;
  #patience_s: number;
  #reaction_s = Infinity;
  #untilRethink_s = 0;
  #diverted_s = 0;

  /** `ahead` is whoever came through the door last. */
  constructor(id: number, arrival: Arrival, walker: Walker, ahead: Visitor | undefined, ways: Ways, random: Random) {
    this.id = id;
    this.party = arrival.party;
    this.physique = arrival.physique;
    this.walker = walker;
    this.#ways = ways;
    this.#random = random;
    this.#leader = ahead?.party === this.party ? ahead.#leader ?? ahead : undefined;
    const rank = this.#leader === undefined ? 0 : ++this.#leader.#companions;
    this.#place = rank % 2 === 1 ? (rank + 1) / 2 : -rank / 2;
    this.#stroll_m_s = random.uniform(STROLLING_M_S.least, STROLLING_M_S.most);
    this.pace_m_s = this.#stroll_m_s;
    this.#patience_s = random.uniform(PATIENCE_S.least, PATIENCE_S.most);
    this.keenness = random.uniform();
    this.#stroll();
    if (this.goal !== undefined) {
      const rate_hz = this.pace_m_s / Math.max(1, apart(walker, this.goal));
      walker.wantedX_m_s = rate_hz * (this.goal.x_m - walker.x_m);
      walker.wantedY_m_s = rate_hz * (this.goal.y_m - walker.y_m);
      walker.vx_m_s = walker.wantedX_m_s;
      walker.vy_m_s = walker.wantedY_m_s;
    }
    this.gait = gaitFor(this.physique, walker, random, ways.plan);
  }

  think(dt_s: number, lights: Uint8Array): void {
    this.#untilRethink_s -= dt_s;
    this.#inside_s += dt_s;
    if (!this.leaving && this.#decidesToLeave(dt_s, lights)) {
      this.leaving = true;
      this.pace_m_s = this.#random.uniform(LEAVING_M_S.least, LEAVING_M_S.most);
      this.#untilRethink_s = 0;
    }
    if (this.leaving) return this.#headOut();
    this.#diverted_s -= dt_s;
    if (this.#diverted_s > 0) return;
    if (this.#leader === undefined || !this.#accompany(this.#leader)) this.#wander();
  }

  /** Goes somewhere, or stands, for a while. After that it is as if a stroll had ended. */
  divert(goal: Point | undefined, pace_m_s: number, for_s: number): void {
    if (this.leaving) return;
    this.goal = goal;
    this.pace_m_s = pace_m_s;
    this.#diverted_s = for_s;
    this.#untilRethink_s = 0;
  }

  jump({ x_m, y_m }: Point): void {
    if (!this.leaving) this.leap ??= new Leap({ x_m: this.walker.x_m, y_m: this.walker.y_m }, { x_m, y_m });
  }

  /** To be called once the walker has been put where the leap ended. */
  land(): void {
    this.leap = undefined;
    this.gait = gaitFor(this.physique, this.walker, this.#random, this.#ways.plan);
  }

  #decidesToLeave(dt_s: number, lights: Uint8Array): boolean {
    const { plan } = this.#ways;
    if (!exitGlows(plan, lights)) this.#reaction_s = Infinity;
    else if (this.#reaction_s === Infinity && seesGreenNearby(plan, lights, this.walker)) {
      this.#reaction_s = this.#random.uniform(REACTION_S.least, REACTION_S.most);
    }
    this.#reaction_s -= dt_s;
    this.#patience_s -= dt_s;
    return this.#reaction_s <= 0 || this.#patience_s <= 0 || this.#leader?.leaving === true;
  }

  #headOut(): void {
    if (this.#untilRethink_s > 0) return;
    this.goal = this.#ways.towardsExit(this.walker, this.walker.tile);
    this.#untilRethink_s = ROUTE_CHECK_S;
  }

  #wander(): void {
    const arrived = this.goal !== undefined &&
      apart(this.walker, this.goal) < (this.walker.crowded ? NEARLY_M : ARRIVED_M);
    if (!arrived && this.#untilRethink_s > 0) return;
    if (this.goal === undefined || this.#blocksDoor() || !this.#random.chance(LINGER_CHANCE)) return this.#stroll();
    this.goal = undefined;
    this.#untilRethink_s = this.#random.uniform(LINGERING_S.least, LINGERING_S.most);
  }

  #blocksDoor(): boolean {
    const { plan, entrance } = this.#ways;
    return this.#inside_s < DOORWAY.busy_s &&
      entrance.some((tile) => apart(this.walker, plan.layout.tiles[tile]) < DOORWAY.clear_m);
  }

  #stroll(): void {
    this.goal = this.#ways.strollFrom(this.walker, this.#random);
    this.pace_m_s = this.#stroll_m_s;
    this.#untilRethink_s = 1 + GIVING_UP * apart(this.walker, this.goal) / this.pace_m_s;
  }

  /** Keeps beside the leader. Answers false while the floor's outline lies between them. */
  #accompany(leader: Visitor): boolean {
    const { x_m, y_m, vx_m_s, vy_m_s } = leader.walker;
    const speed_m_s = Math.sqrt(vx_m_s * vx_m_s + vy_m_s * vy_m_s);
    const walking = leader.goal !== undefined && speed_m_s > 0;
    if (!walking && apart(this.walker, leader.walker) < STRAGGLING_M + ABREAST_M * (Math.abs(this.#place) - 0.5)) {
      this.goal = undefined;
      return true;
    }
    const aside_s = walking ? this.#place * ABREAST_M / speed_m_s : 0;
    const beside = {
      x_m: x_m + vx_m_s * ANTICIPATION_S - vy_m_s * aside_s,
      y_m: y_m + vy_m_s * ANTICIPATION_S + vx_m_s * aside_s,
    };
    if (this.#ways.isClear(this.walker, beside)) this.goal = beside;
    else if (this.#ways.isClear(this.walker, leader.walker)) this.goal = { x_m, y_m };
    else return false;
    this.pace_m_s = CATCHING_UP * leader.pace_m_s;
    return true;
  }
}
