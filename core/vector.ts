/** x, y and z in the room's frame, where z is the height above the floor. */
export type Vector = readonly [number, number, number];

export const RADIANS_PER_DEGREE = Math.PI / 180;

/** `a + times * b`. */
export function add(a: Vector, b: Vector, times = 1): Vector {
  return [a[0] + times * b[0], a[1] + times * b[1], a[2] + times * b[2]];
}

export function subtract(a: Vector, b: Vector): Vector {
  return add(a, b, -1);
}

export function dot(a: Vector, b: Vector): number {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

export function cross(a: Vector, b: Vector): Vector {
  return [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
}

export function length(a: Vector): number {
  return Math.sqrt(dot(a, a));
}

export function angleBetween_deg(a: Vector, b: Vector): number {
  return Math.atan2(length(cross(a, b)), dot(a, b)) / RADIANS_PER_DEGREE;
}

/** Where a ray meets the floor, unless it points level or upward. */
export function onFloor(origin: Vector, direction: Vector): Vector | undefined {
  return direction[2] < -1e-6 ? add(origin, direction, -origin[2] / direction[2]) : undefined;
}
