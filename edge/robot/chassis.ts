import type { Pose } from "../../core/odometry.ts";
import { RADIANS_PER_DEGREE } from "../../core/vector.ts";

/** A kind of robot, as its data sheet has it. */
export interface Chassis {
  readonly radius_m: number;
  /** The distance from the robot's axle to a wall that it touches head on. */
  readonly front_m: number;
  readonly wheel_base_m: number;
  readonly top_m_s: number;
  /** The distance at which white paper reads about half of a sensor's scale. */
  readonly reference_m: number;
  /** The sensors' poses, in the order of their readings. */
  readonly sensors: readonly Pose[];
}

function sensors(...list: (readonly [x_mm: number, y_mm: number, angle_deg: number])[]): Pose[] {
  return list.map(([x, y, angle]) => ({ x_m: x / 1000, y_m: y / 1000, heading_rad: angle * RADIANS_PER_DEGREE }));
}

/** Sensors that look outward from a circle. */
export function onRim(radius_m: number, angles_deg: readonly number[]): Pose[] {
  return angles_deg.map((angle_deg) => {
    const heading_rad = angle_deg * RADIANS_PER_DEGREE;
    return { x_m: radius_m * Math.cos(heading_rad), y_m: radius_m * Math.sin(heading_rad), heading_rad };
  });
}

const KOALA_LEFT = [
  [160, 25, 6],
  [155, 75, 11],
  [145, 115, 17],
  [120, 140, 45],
  [30, 150, 90],
  [-30, 150, 90],
  [-125, 130, 135],
  [-155, 60, 180],
];

export const CHASSIS = {
  khepera: {
    radius_m: 0.0275,
    front_m: 0.0275,
    wheel_base_m: 0.052,
    top_m_s: 1.016,
    reference_m: 0.015,
    sensors: sensors(
      ...[[10, 24, 90], [19, 17, 45], [25, 6, 0], [25, -6, 0], [19, -17, -45], [10, -24, -90]] as const,
      ...[[-24, -10, 180], [-24, 10, 180]] as const,
    ),
  },
  // The sensors' places are estimates, and no source confirms their order.
  koala: {
    radius_m: 0.185,
    front_m: 0.16,
    wheel_base_m: 0.303,
    top_m_s: 0.45,
    reference_m: 0.05,
    sensors: sensors(
      ...[1, -1].flatMap((side) => KOALA_LEFT.map(([x, y, angle]) => [x, side * y, side * angle] as const)),
    ),
  },
  "e-puck": {
    radius_m: 0.037,
    front_m: 0.037,
    wheel_base_m: 0.05255,
    top_m_s: 0.129,
    reference_m: 0.008,
    sensors: onRim(0.034, [-17, -50, -90, -148, 148, 90, 50, 17]),
  },
} as const satisfies Record<string, Chassis>;
