// The game is left-handed and counts in Unreal units. Innervate has metres, y to the left, and anticlockwise angles.
import { wrapped } from "../../core/odometry.ts";
import type { Vector } from "../../core/vector.ts";

/** A player is 96 units tall. */
export const UNIT_M = 0.02;
/** Game seconds in one of ours. */
export const GAME_PACE = 1.1;
const TURN = 65_536;

export function fromUnreal([x, y, z]: Vector): Vector {
  return [x * UNIT_M, 0 - y * UNIT_M, z * UNIT_M];
}

export function toUnreal([x_m, y_m, z_m]: Vector): string {
  return `${hundredths(x_m / UNIT_M)},${hundredths(-y_m / UNIT_M)},${hundredths(z_m / UNIT_M)}`;
}

/** As `toFixed(2)`, which would be half the cost of a simulated round. */
function hundredths(value: number): string {
  const count = Math.round(100 * Math.abs(value));
  const fraction = count % 100;
  return `${value < 0 && count > 0 ? "-" : ""}${(count - fraction) / 100}.${fraction < 10 ? "0" : ""}${fraction}`;
}

/** A unit vector. */
export function direction(heading_rad: number, elevation_rad = 0): Vector {
  const level = Math.cos(elevation_rad);
  return [level * Math.cos(heading_rad), level * Math.sin(heading_rad), Math.sin(elevation_rad)];
}

export function headingTo(from: Vector, to: Vector): number {
  return Math.atan2(to[1] - from[1], to[0] - from[0]);
}

export function elevationTo(from: Vector, to: Vector): number {
  return Math.atan2(to[2] - from[2], groundDistance(from, to));
}

export function groundDistance(a: Vector, b: Vector): number {
  return Math.sqrt((a[0] - b[0]) ** 2 + (a[1] - b[1]) ** 2);
}

export function headingOf(yaw: number): number {
  return pitchOf(0 - yaw);
}

export function pitchOf(pitch: number): number {
  return wrapped(pitch % TURN / TURN * 2 * Math.PI);
}

/** The yaw to add for a turn, the short way round. */
export function yawBy(turn_rad: number): number {
  return Math.trunc(-wrapped(turn_rad) / (2 * Math.PI) * (TURN - 1)) + 0;
}

/** `pitch,yaw,roll` as the server reports it, with 256 steps of pitch. */
export function toRotation(heading_rad: number, pitch_rad = 0): string {
  const units = (angle_rad: number): number => Math.round(angle_rad / (2 * Math.PI) * TURN) & (TURN - 1);
  return `${(units(pitch_rad) + 128) & 0xff00},${units(-heading_rad)},0`;
}
