import { clamp } from "../../../../core/arithmetic.ts";
import { mounted, type Pose, rolled, STILL, type Wheels } from "../../../../core/odometry.ts";
import type { Random } from "../../../../core/random.ts";
import type { Chassis } from "../../../../edge/robot/chassis.ts";
import type { Box } from "./box.ts";
import { reflection } from "./infrared.ts";

/** How one robot differs from its data sheet. */
export interface Individual {
  /** The gain of each sensor, or 1 where there is none. */
  readonly gains: readonly number[];
  /** The scale errors of the left wheel, the right one, and the distance between them. */
  readonly scales: readonly [number, number, number];
}

/** After figure 2 of Elliott and Shadbolt (2003): K1's left rear sensor barely responds, and K2's front pair is myopic. */
export const INDIVIDUALS = {
  k1: { gains: [0.95, 1.05, 1, 0.97, 1.03, 0.92, 1, 0.1], scales: [1.04, 1.045, 1.06] },
  k2: { gains: [1.04, 0.96, 0.25, 0.22, 1, 1.05, 0.9, 0.95], scales: [1.043, 1.038, 1.08] },
} as const satisfies Record<string, Individual>;

const NOISE = { absolute: 0.004, relative: 0.02 };
/** The time constant of a wheel's speed controller. */
const LAG_S = 0.03;
const MAX_STEP_S = 0.02;

/** A robot in its box. Speeds and travel are by the data sheet, as its own electronics know them. */
export class RobotBody {
  pose: Pose = { x_m: 0, y_m: 0, heading_rad: 0 };
  ordered: Wheels = STILL;
  speeds: Wheels = STILL;
  readonly travel_m: [number, number] = [0, 0];
  bumps = 0;
  #isTouching = false;

  constructor(
    readonly chassis: Chassis,
    private readonly individual: Individual,
    readonly box: Box,
    private readonly random: Random,
  ) {}

  /** Against a wall it slides, and its wheels slip. */
  step(time_s: number): void {
    const steps = Math.ceil(time_s / MAX_STEP_S);
    const dt_s = time_s / steps;
    const { scales } = this.individual;
    const { wheel_base_m, front_m } = this.chassis;
    const toward = (now: number, wanted: number): number => wanted + (now - wanted) * Math.exp(-dt_s / LAG_S);
    for (let i = 0; i < steps; i++) {
      const before = this.speeds;
      const { left_m_s, right_m_s } = this.ordered;
      this.speeds = { left_m_s: toward(before.left_m_s, left_m_s), right_m_s: toward(before.right_m_s, right_m_s) };
      const left_m = left_m_s * dt_s - LAG_S * (this.speeds.left_m_s - before.left_m_s);
      const right_m = right_m_s * dt_s - LAG_S * (this.speeds.right_m_s - before.right_m_s);
      this.travel_m[0] += left_m;
      this.travel_m[1] += right_m;
      const free = rolled(this.pose, scales[0] * left_m, scales[1] * right_m, scales[2] * wheel_base_m);
      this.pose = this.box.confine(free, front_m);
      if (this.pose !== free && !this.#isTouching) this.bumps++;
      this.#isTouching = this.pose !== free || this.#isTouching && this.box.confine(free, front_m * 1.05) !== free;
    }
  }

  /** The sensors' readings, as shares of full scale. */
  proximity(): number[] {
    const { sensors, reference_m } = this.chassis;
    return sensors.map((sensor, i) =>
      this.#noisy(reflection(this.box, mounted(this.pose, sensor), this.individual.gains[i] ?? 1, reference_m))
    );
  }

  light(): number[] {
    return this.chassis.sensors.map((sensor) => this.#noisy(this.box.light(mounted(this.pose, sensor))));
  }

  #noisy(share: number): number {
    return clamp(this.random.normal(share, NOISE.absolute + NOISE.relative * share));
  }
}
