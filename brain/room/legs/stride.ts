// A Kalman filter of a body and its two legs, which lie at the body's place plus and minus an offset.
import { clamp } from "../../../core/arithmetic.ts";
import type { Point } from "../../../core/floor_plan.ts";
import type { Leg } from "./legs.ts";
import { TUNING } from "./tuning.ts";

/** One or two legs that may be a person's. The `plus` leg lies at the offset, and the `minus` leg opposite. */
export interface Sighting {
  readonly plus?: Leg;
  readonly minus?: Leg;
}

const FIRST_SPEED_M_S = 1;
const MAX_SPEED_M_S = 4;
/** Slower than this, someone stands, and has no direction. */
export const STANDING_M_S = 0.25;
/** Someone who is out of sight is taken to slow down over this time. */
const COASTING_S = 2.5;

/** The covariance of place (p), velocity (v) and offset (d) along one axis. */
class Axis {
  pp = TUNING.stance_m ** 2 * 4;
  pv = 0;
  pd = 0;
  vv = FIRST_SPEED_M_S ** 2;
  vd = 0;
  dd = (TUNING.stance_m + TUNING.stride_s) ** 2;
  /** What the latest `observe` adds to each of the three, for a surprise of one metre. */
  readonly gain = { p: 0, v: 0, d: 0 };

  predict(dt_s: number, wander_m2_s3: number, kept: number, spread_m: number): void {
    this.pp += dt_s * (2 * this.pv + dt_s * this.vv) + wander_m2_s3 * dt_s ** 3 / 3;
    this.pv += dt_s * this.vv + wander_m2_s3 * dt_s ** 2 / 2;
    this.vv += wander_m2_s3 * dt_s;
    this.pd = kept * (this.pd + dt_s * this.vd);
    this.vd *= kept;
    this.dd = kept * kept * this.dd + (1 - kept * kept) * spread_m ** 2;
  }

  /** The variance of `body` times the place plus `side` times the offset. */
  variance(body: number, side: number): number {
    return body * body * this.pp + 2 * body * side * this.pd + side * side * this.dd;
  }

  observe(body: number, side: number, noise_m2: number): void {
    const total_m2 = this.variance(body, side) + noise_m2;
    const p = body * this.pp + side * this.pd;
    const v = body * this.pv + side * this.vd;
    const d = body * this.pd + side * this.dd;
    this.gain.p = p / total_m2;
    this.gain.v = v / total_m2;
    this.gain.d = d / total_m2;
    this.pp -= p * this.gain.p;
    this.pv -= p * this.gain.v;
    this.pd -= p * this.gain.d;
    this.vv -= v * this.gain.v;
    this.vd -= v * this.gain.d;
    this.dd -= d * this.gain.d;
  }
}

/** One reading of `body` times the place plus `side` times the offset. */
interface Reading extends Point {
  readonly body: number;
  readonly side: number;
  readonly age_s: number;
  readonly noise_m2: number;
}

/** Legs swing along the way and hardly across it, so the two axes of the covariance turn with the walker. */
export class Stride {
  x_m: number;
  y_m: number;
  vx_m_s = 0;
  vy_m_s = 0;
  #offsetX_m = 0;
  #offsetY_m = 0;
  #forwardX = 1;
  #forwardY = 0;
  readonly #along = new Axis();
  readonly #across = new Axis();

  constructor({ x_m, y_m }: Point) {
    this.x_m = x_m;
    this.y_m = y_m;
  }

  get speed_m_s(): number {
    return Math.sqrt(this.vx_m_s ** 2 + this.vy_m_s ** 2);
  }

  get heading_rad(): number {
    return Math.atan2(this.#forwardY, this.#forwardX);
  }

  /** The standard deviation of the place. */
  get doubt_m(): number {
    return Math.sqrt(Math.max(this.#along.pp, this.#across.pp));
  }

  /** How far from the body one of its legs may be found. */
  get reach_m(): number {
    return Math.min(1.5, 0.25 + 3 * Math.sqrt(this.#along.pp + this.#along.dd));
  }

  predict(dt_s: number, isCoasting: boolean): void {
    const { speed_m_s } = this;
    const pace = clamp(speed_m_s);
    if (speed_m_s > STANDING_M_S) {
      this.#forwardX = this.vx_m_s / speed_m_s;
      this.#forwardY = this.vy_m_s / speed_m_s;
    }
    const wander = TUNING.standing_m2_s3 + pace * (TUNING.walking_m2_s3 - TUNING.standing_m2_s3);
    const kept = Math.exp(-dt_s * (1 / TUNING.stance_lasts_s + pace / TUNING.stride_lasts_s));
    this.#along.predict(dt_s, wander, kept, TUNING.stance_m + TUNING.stride_s * Math.min(speed_m_s, 2));
    this.#across.predict(dt_s, wander, kept, TUNING.stance_m);
    this.x_m += dt_s * this.vx_m_s;
    this.y_m += dt_s * this.vy_m_s;
    this.#offsetX_m *= kept;
    this.#offsetY_m *= kept;
    const slowing = Math.min(isCoasting ? Math.exp(-dt_s / COASTING_S) : 1, MAX_SPEED_M_S / speed_m_s);
    this.vx_m_s *= slowing;
    this.vy_m_s *= slowing;
  }

  /** The probability density of the legs' places. `slack_m` is how far their scanner may be from agreeing with others. */
  likelihood(sighting: Sighting, slack_m: number): number {
    // The map from two legs to their middle and half their difference has a Jacobian of a quarter.
    let density = sighting.plus && sighting.minus ? 1 / 4 : 1;
    for (const reading of this.#readingsOf(sighting, slack_m)) {
      const { along_m, across_m } = this.#surprise(reading);
      const along_m2 = this.#along.variance(reading.body, reading.side) + reading.noise_m2;
      const across_m2 = this.#across.variance(reading.body, reading.side) + reading.noise_m2;
      // Student's t with six degrees of freedom, since people turn and kick more often than a Gaussian allows.
      const tail = 1 + (along_m * along_m / along_m2 + across_m * across_m / across_m2) / 6;
      density /= 2 * Math.PI * Math.sqrt(along_m2 * across_m2) * tail * tail * tail * tail;
    }
    return density;
  }

  update(sighting: Sighting, slack_m: number): void {
    for (const reading of this.#readingsOf(sighting, slack_m)) {
      const { along_m, across_m } = this.#surprise(reading);
      this.#correct(this.#along, reading, along_m * this.#forwardX, along_m * this.#forwardY);
      this.#correct(this.#across, reading, -across_m * this.#forwardY, across_m * this.#forwardX);
    }
  }

  #correct(axis: Axis, { body, side, noise_m2 }: Reading, x_m: number, y_m: number): void {
    axis.observe(body, side, noise_m2);
    const { p, v, d } = axis.gain;
    this.x_m += p * x_m;
    this.y_m += p * y_m;
    this.vx_m_s += v * x_m;
    this.vy_m_s += v * y_m;
    this.#offsetX_m += d * x_m;
    this.#offsetY_m += d * y_m;
  }

  #surprise({ x_m, y_m, body, side, age_s }: Reading): { along_m: number; across_m: number } {
    const dx_m = x_m - body * (this.x_m - age_s * this.vx_m_s) - side * this.#offsetX_m;
    const dy_m = y_m - body * (this.y_m - age_s * this.vy_m_s) - side * this.#offsetY_m;
    return {
      along_m: dx_m * this.#forwardX + dy_m * this.#forwardY,
      across_m: dy_m * this.#forwardX - dx_m * this.#forwardY,
    };
  }

  #readingsOf({ plus, minus }: Sighting, slack_m: number): Reading[] {
    const shared_m2 = slack_m ** 2 + (TUNING.lurch_s * this.speed_m_s) ** 2;
    if (plus === undefined || minus === undefined) {
      const leg = (plus ?? minus)!;
      const { x_m, y_m, age_s } = leg;
      return [{ x_m, y_m, body: 1, side: plus ? 1 : -1, age_s, noise_m2: noiseOf(leg) + shared_m2 }];
    }
    const noise_m2 = (noiseOf(plus) + noiseOf(minus)) / 4;
    const x_m = (plus.x_m + minus.x_m) / 2;
    const y_m = (plus.y_m + minus.y_m) / 2;
    const age_s = (plus.age_s + minus.age_s) / 2;
    return [
      { x_m, y_m, body: 1, side: 0, age_s, noise_m2: noise_m2 + shared_m2 },
      { x_m: plus.x_m - x_m, y_m: plus.y_m - y_m, body: 0, side: 1, age_s, noise_m2 },
    ];
  }
}

/** The middle of a leg that is partly hidden is less sure. */
function noiseOf({ isClear }: Leg): number {
  return TUNING.leg_m ** 2 * (isClear ? 1 : 3);
}
