import type { Wheels } from "../../../core/odometry.ts";
import type { Random } from "../../../core/random.ts";
import type { REFLEXES } from "../../../mqtt/topics/robot.ts";

export type Reflex = typeof REFLEXES[number];

export interface ReflexDesign {
  readonly speed_m_s: number;
  /** The sum of the six inputs above which it withdraws. */
  readonly pain: number;
}

/** Slower than this share of its own speed, it is standing. */
const STANDING = 0.15;
const BORED_AFTER_S = 1;
/** With a smaller sum of inputs, it is far from the walls. */
const CLEAR = 0.25;
const EXPLORE_EVERY_S = 5;
/** A reflex turns at this share of the robot's own speed, through an angle in this range. */
const TURN = { speed: 0.7, away_rad: [Math.PI / 2, Math.PI], explore_rad: [0, Math.PI / 2] } as const;
/** So that one approach to a wall is one crash, a turn lasts until the pain has fallen to this share of its threshold. */
const RELIEF = 0.7;
const MAX_TURN_RAD = 2 * Math.PI;

/** The three innate reflexes of Elliott and Shadbolt (2003). Each stops the robot and turns it at random. */
export class Reflexes {
  active: Reflex | undefined;
  withdrawals = 0;
  #standing_s = 0;
  #turn = { sign: 1, wanted_rad: 0, done_rad: 0 };

  constructor(private readonly design: ReflexDesign, private readonly random: Random) {}

  /** `moving` is as measured. Returns the wheels' speeds, while a reflex has them. */
  step(inputs: readonly number[], moving: Wheels, dt_s: number, wheel_base_m: number): Wheels | undefined {
    const { speed_m_s, pain } = this.design;
    const sum = inputs.reduce((a, b) => a + b);
    if (this.active) {
      this.#turn.done_rad += 2 * TURN.speed * speed_m_s * dt_s / wheel_base_m;
      const { done_rad } = this.#turn;
      const isFree = sum < RELIEF * pain || done_rad > MAX_TURN_RAD;
      if (done_rad >= this.#turn.wanted_rad && isFree) this.active = undefined;
    } else {
      const isStanding = Math.abs(moving.left_m_s + moving.right_m_s) / 2 < STANDING * speed_m_s;
      this.#standing_s = isStanding ? this.#standing_s + dt_s : 0;
      if (sum > pain) this.#begin("withdrawal");
      else if (this.#standing_s > BORED_AFTER_S) this.#begin("boredom");
      else if (sum < CLEAR && this.random.chance(dt_s / EXPLORE_EVERY_S)) this.#begin("explore");
    }
    const right_m_s = this.#turn.sign * TURN.speed * speed_m_s;
    return this.active && { left_m_s: -right_m_s, right_m_s };
  }

  #begin(reflex: Reflex): void {
    const [least, most] = reflex === "explore" ? TURN.explore_rad : TURN.away_rad;
    this.#turn = { sign: this.random.chance(0.5) ? 1 : -1, wanted_rad: this.random.uniform(least, most), done_rad: 0 };
    this.active = reflex;
    this.#standing_s = 0;
    if (reflex === "withdrawal") this.withdrawals++;
  }
}
