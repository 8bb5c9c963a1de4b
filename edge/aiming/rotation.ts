import { add, dot, RADIANS_PER_DEGREE, type Vector } from "../../core/vector.ts";

export interface Angles {
  readonly yaw_deg: number;
  readonly pitch_deg: number;
  readonly roll_deg: number;
}

/** Where a body's own x, y and z axes point. */
export type Rotation = readonly [Vector, Vector, Vector];

/** Roll about x, then pitch about y, then yaw about z. */
export function rotationOf({ yaw_deg, pitch_deg, roll_deg }: Angles): Rotation {
  const [[cy, sy], [cp, sp], [cr, sr]] = [yaw_deg, pitch_deg, roll_deg]
    .map((angle_deg) => [Math.cos(angle_deg * RADIANS_PER_DEGREE), Math.sin(angle_deg * RADIANS_PER_DEGREE)]);
  return [
    [cy * cp, sy * cp, -sp],
    [cy * sp * sr - sy * cr, sy * sp * sr + cy * cr, cp * sr],
    [cy * sp * cr + sy * sr, sy * sp * cr - cy * sr, cp * cr],
  ];
}

export function anglesOf([x, y, z]: Rotation): Angles {
  const level = Math.hypot(x[0], x[1]);
  // At a pitch of 90°, yaw and roll turn about the same axis, and yaw takes it all.
  const [yaw, roll] = level < 1e-8 ? [Math.atan2(-y[0], y[1]), 0] : [Math.atan2(x[1], x[0]), Math.atan2(y[2], z[2])];
  const [yaw_deg, pitch_deg, roll_deg] = [yaw, Math.atan2(-x[2], level), roll].map((rad) => rad / RADIANS_PER_DEGREE);
  return { yaw_deg, pitch_deg, roll_deg };
}

export function toRoom([x, y, z]: Rotation, own: Vector): Vector {
  return add(add([x[0] * own[0], x[1] * own[0], x[2] * own[0]], y, own[1]), z, own[2]);
}

export function fromRoom([x, y, z]: Rotation, vector: Vector): Vector {
  return [dot(x, vector), dot(y, vector), dot(z, vector)];
}

/** `inner`, which is given in the frame of a body that is itself turned by `outer`. */
export function compose(outer: Rotation, [x, y, z]: Rotation): Rotation {
  return [toRoom(outer, x), toRoom(outer, y), toRoom(outer, z)];
}
