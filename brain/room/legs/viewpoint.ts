// What the tracker knows of one scanner: what it can see, and how far it is from agreeing with the others.
import { clamp } from "../../../core/arithmetic.ts";
import type { Point } from "../../../core/floor_plan.ts";
import { RADIANS_PER_DEGREE } from "../../../core/vector.ts";
import { directionOf, type Foreground, type ScannerPose, type Surroundings } from "../../../mqtt/topics/scanners.ts";
import { Haunts } from "./haunts.ts";

/** How a place looks from a scanner. Each is a share of the beams that are aimed at it. */
export interface View {
  /** Those that reach it. */
  readonly clear: number;
  /** Those that would reach it in the empty room. */
  readonly covered: number;
}

const RAYS = 7;
/** Something must be this much nearer than a body's middle to be someone else's leg. */
const BODY_M = 0.25;
const LONGEST_PERIOD_S = 0.2;
/** A pose that was taken with a tape may be this far out at first, for each metre of range. */
const SLACK = { least_m: 0.015, per_m: 0.02, sightings: 400 };
/** Each sighting moves the pose by this share of the disagreement, and back towards the given pose by that share. */
const ALIGNING = { rate: 0.01, leak: 0.0002, lever_m2: 10, most_m: 0.3 };

export class Viewpoint {
  surroundings: Surroundings | undefined;
  readonly haunts = new Haunts();
  /** The time from its last scan but one to its last. */
  period_s = 0;
  latest_s = -Infinity;
  #given: ScannerPose = { x_m: NaN, y_m: NaN, yaw_deg: NaN };
  #shift = { x_m: 0, y_m: 0, yaw_deg: 0 };
  #sightings = 0;
  #fan = { first_deg: 0, step_deg: 1 };
  /** The range of the foreground in each direction. */
  #nearest_m = new Float32Array(0);

  /** The pose that it was given, moved so as to agree with the other scanners. */
  get pose(): ScannerPose {
    const given = this.#given;
    const shift = this.#shift;
    return { x_m: given.x_m + shift.x_m, y_m: given.y_m + shift.y_m, yaw_deg: given.yaw_deg + shift.yaw_deg };
  }

  takeScan(t_s: number, pose: ScannerPose, { step_deg, angles_deg, ranges_m }: Foreground): void {
    this.period_s = clamp(t_s - this.latest_s, 0, LONGEST_PERIOD_S);
    this.latest_s = t_s;
    if (pose.x_m !== this.#given.x_m || pose.y_m !== this.#given.y_m || pose.yaw_deg !== this.#given.yaw_deg) {
      this.#given = pose;
      this.#shift = { x_m: 0, y_m: 0, yaw_deg: 0 };
      this.#sightings = 0;
    }
    // Directions a little wider than the beams' spacing leave no holes in a shadow.
    this.#fan = { first_deg: 0, step_deg: 1.2 * step_deg };
    const count = Math.ceil(360 / this.#fan.step_deg) + 1;
    if (this.#nearest_m.length !== count) this.#nearest_m = new Float32Array(count);
    this.#nearest_m.fill(Infinity);
    for (const [i, range_m] of ranges_m.entries()) {
      const direction = directionOf(this.#fan, angles_deg[i]);
      this.#nearest_m[direction] = Math.min(this.#nearest_m[direction], range_m);
    }
  }

  viewOf({ x_m, y_m }: Point, halfWidth_m: number): View {
    const { pose } = this;
    const range_m = Math.sqrt((x_m - pose.x_m) ** 2 + (y_m - pose.y_m) ** 2);
    const middle_deg = Math.atan2(y_m - pose.y_m, x_m - pose.x_m) / RADIANS_PER_DEGREE - pose.yaw_deg;
    const half_deg = Math.atan2(halfWidth_m, range_m) / RADIANS_PER_DEGREE;
    let clear = 0;
    let covered = 0;
    for (let ray = 0; ray < RAYS; ray++) {
      const angle_deg = middle_deg + half_deg * (2 * ray / (RAYS - 1) - 1);
      if (this.#reach_m(angle_deg) < range_m) continue;
      covered++;
      if (this.#nearest_m[directionOf(this.#fan, angle_deg)] > range_m - BODY_M) clear++;
    }
    return { clear: clear / RAYS, covered: covered / RAYS };
  }

  /** How far what it sees at this range may be from where the other scanners see it. */
  slack_m(range_m: number): number {
    return SLACK.least_m + SLACK.per_m * range_m * Math.exp(-this.#sightings / SLACK.sightings);
  }

  /** Learns from having seen someone here whom the other scanners put there. */
  align(seen: Point, expected: Point): void {
    const { rate, leak, lever_m2, most_m } = ALIGNING;
    const offX_m = clamp(expected.x_m - seen.x_m, -most_m, most_m);
    const offY_m = clamp(expected.y_m - seen.y_m, -most_m, most_m);
    const armX_m = seen.x_m - this.#given.x_m;
    const armY_m = seen.y_m - this.#given.y_m;
    const turn_rad = (armX_m * offY_m - armY_m * offX_m) / (armX_m ** 2 + armY_m ** 2 + lever_m2);
    const shift = this.#shift;
    shift.x_m += rate * offX_m / 4 - leak * shift.x_m;
    shift.y_m += rate * offY_m / 4 - leak * shift.y_m;
    shift.yaw_deg += rate * turn_rad / RADIANS_PER_DEGREE - leak * shift.yaw_deg;
    this.#sightings++;
  }

  #reach_m(angle_deg: number): number {
    if (this.surroundings === undefined) return Infinity;
    const background_m = this.surroundings.ranges_m[directionOf(this.surroundings, angle_deg)];
    return background_m === undefined ? 0 : background_m || this.surroundings.reach_m;
  }
}
