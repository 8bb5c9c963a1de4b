/** x is forward at heading 0, y is to the left, and headings count anticlockwise. */
export interface Pose {
  readonly x_m: number;
  readonly y_m: number;
  readonly heading_rad: number;
}

export interface Wheels {
  readonly left_m_s: number;
  readonly right_m_s: number;
}

export const STILL: Wheels = { left_m_s: 0, right_m_s: 0 };

/** The same direction, as an angle from -π to π. */
export function wrapped(angle_rad: number): number {
  return angle_rad - 2 * Math.PI * Math.round(angle_rad / (2 * Math.PI));
}

/** Where two wheels take a robot, along an arc. */
export function rolled({ x_m, y_m, heading_rad }: Pose, left_m: number, right_m: number, wheel_base_m: number): Pose {
  const half = (right_m - left_m) / wheel_base_m / 2;
  const chord_m = (left_m + right_m) / 2 * (half === 0 ? 1 : Math.sin(half) / half);
  return {
    x_m: x_m + chord_m * Math.cos(heading_rad + half),
    y_m: y_m + chord_m * Math.sin(heading_rad + half),
    heading_rad: wrapped(heading_rad + 2 * half),
  };
}

/** The pose of something that is mounted on a robot. */
export function mounted({ x_m, y_m, heading_rad }: Pose, mount: Pose): Pose {
  const cos = Math.cos(heading_rad);
  const sin = Math.sin(heading_rad);
  return {
    x_m: x_m + mount.x_m * cos - mount.y_m * sin,
    y_m: y_m + mount.x_m * sin + mount.y_m * cos,
    heading_rad: heading_rad + mount.heading_rad,
  };
}
