import { clamp } from "../../../core/arithmetic.ts";
import { type Pose, STILL, type Wheels, wrapped } from "../../../core/odometry.ts";

/** Home is the middle, facing lamp 1. */
const CLOSE = { distance_m: 0.003, angle_rad: 0.03 };
/** A Khepera's least speed is 8 mm/s. */
const SPEED_M_S = { least: 0.008, most: 0.1 };
/** It would cover what is left in this time, which is several times the camera's delay. */
const APPROACH_S = 0.4;
/** Further off course than this, it turns on the spot. */
const ASKEW_RAD = 0.3;
const SETTLE_S = 0.4;

/** Returns a function that gives the wheels' speeds for each sighting, or undefined once the robot rests at home. */
export function homing(wheel_base_m: number): (pose: Pose, t_s: number) => Wheels | undefined {
  let isThere = false;
  let resting_s: number | undefined;
  const speed = (way_m: number): number =>
    Math.sign(way_m) * clamp(Math.abs(way_m) / APPROACH_S, SPEED_M_S.least, SPEED_M_S.most);
  const wheels = (ahead_m_s: number, leftward_m_s: number): Wheels => (
    { left_m_s: ahead_m_s - leftward_m_s, right_m_s: ahead_m_s + leftward_m_s }
  );
  return ({ x_m, y_m, heading_rad }, t_s) => {
    if (t_s - resting_s! < SETTLE_S) return STILL;
    const distance_m = Math.hypot(x_m, y_m);
    isThere = distance_m < (isThere ? 2 : 1) * CLOSE.distance_m;
    if (isThere && Math.abs(heading_rad) < CLOSE.angle_rad) {
      if (resting_s !== undefined) return undefined;
      resting_s = t_s;
      return STILL;
    }
    resting_s = undefined;
    if (isThere) return wheels(0, speed(-heading_rad * wheel_base_m / 2));
    // It goes backward if that is the shorter turn.
    const bearing_rad = Math.atan2(-y_m, -x_m) - heading_rad;
    const way = Math.sign(Math.cos(bearing_rad));
    const off_rad = wrapped(2 * bearing_rad) / 2;
    if (Math.abs(off_rad) > ASKEW_RAD) return wheels(0, speed(off_rad * wheel_base_m / 2));
    return wheels(speed(way * distance_m), off_rad * wheel_base_m / 2 / APPROACH_S);
  };
}
