import { rounded } from "../../core/arithmetic.ts";
import { type Pose, rolled, type Wheels } from "../../core/odometry.ts";
import type { Body, RobotCalibration, Senses } from "../../mqtt/topics/robot.ts";
import type { Chassis } from "./chassis.ts";
import type { Reading } from "./driver.ts";
import { rangeOf, USUAL_RESPONSE } from "./response.ts";

/** Turns a driver's data-sheet units into true ones and back, and keeps the robot's pose. */
export class Robot {
  #pose: Pose = { x_m: 0, y_m: 0, heading_rad: 0 };
  #travel = { left_m: 0, right_m: 0, at_ms: -Infinity };

  constructor(private readonly model: string, private readonly chassis: Chassis, public measured?: RobotCalibration) {}

  get body(): Body {
    const { radius_m, front_m, top_m_s, reference_m, sensors } = this.chassis;
    const calibrated = this.measured !== undefined;
    return { model: this.model, radius_m, front_m, top_m_s, reference_m, sensors, ...this.#calibration, calibrated };
  }

  get #calibration(): RobotCalibration {
    const { wheel_base_m, sensors } = this.chassis;
    return this.measured ??
      { wheel_base_m, left_scale: 1, right_scale: 1, responses: sensors.map(() => USUAL_RESPONSE) };
  }

  /** If a wheel cannot go that fast, both are slowed, so that the path is the same. */
  order({ left_m_s, right_m_s }: Wheels): Wheels {
    const left = left_m_s / this.#calibration.left_scale;
    const right = right_m_s / this.#calibration.right_scale;
    const excess = Math.max(1, Math.abs(left) / this.chassis.top_m_s, Math.abs(right) / this.chassis.top_m_s);
    return Number.isFinite(excess)
      ? { left_m_s: left / excess, right_m_s: right / excess }
      : { left_m_s: 0, right_m_s: 0 };
  }

  sense({ rolled_m, proximity, light }: Reading, at_ms: number): Senses {
    const { wheel_base_m, left_scale, right_scale, responses } = this.#calibration;
    const left_m = left_scale * rolled_m[0];
    const right_m = right_scale * rolled_m[1];
    const time_s = (at_ms - this.#travel.at_ms) / 1000 || Infinity;
    this.#pose = rolled(this.#pose, left_m, right_m, wheel_base_m);
    this.#travel = { left_m: this.#travel.left_m + left_m, right_m: this.#travel.right_m + right_m, at_ms };
    const short = (value: number): number => rounded(value, 5);
    return {
      x_m: short(this.#pose.x_m),
      y_m: short(this.#pose.y_m),
      heading_rad: short(this.#pose.heading_rad),
      left_m_s: short(left_m / time_s),
      right_m_s: short(right_m / time_s),
      left_m: short(this.#travel.left_m),
      right_m: short(this.#travel.right_m),
      proximity: proximity.map(short),
      range_m: proximity.map((each, i) => rangeOf(each, responses[i], this.chassis.reference_m)).map((m) =>
        m && short(m)
      ),
      light: light.map(short),
    };
  }
}
