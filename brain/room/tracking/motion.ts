import { TUNING } from "./tuning.ts";

/** Someone who is not felt is taken to slow down within this time, and may have strayed, or jumped, ever further. */
const UNFELT = { slowing_s: 0.5, straying_m2_s: 0.5 };

/** A constant-velocity Kalman filter. Both axes see the same noise, so they share one covariance. */
export interface Motion {
  x_m: number;
  y_m: number;
  vx_m_s: number;
  vy_m_s: number;
  place_m2: number;
  cross_m2_s: number;
  velocity_m2_s2: number;
  /** The running mean of the innovation. Footsteps average out of it; a turn or a stop does not. */
  surpriseX_m: number;
  surpriseY_m: number;
}

/** A velocity with its variance. The place is left for a footprint to give. */
export function startMotion(vx_m_s: number, vy_m_s: number, velocity_m2_s2: number): Motion {
  return { x_m: 0, y_m: 0, vx_m_s, vy_m_s, place_m2: 0, cross_m2_s: 0, velocity_m2_s2, surpriseX_m: 0, surpriseY_m: 0 };
}

export function copyOfMotion(motion: Motion): Motion {
  const { x_m, y_m, vx_m_s, vy_m_s, place_m2, cross_m2_s, velocity_m2_s2, surpriseX_m, surpriseY_m } = motion;
  return { x_m, y_m, vx_m_s, vy_m_s, place_m2, cross_m2_s, velocity_m2_s2, surpriseX_m, surpriseY_m };
}

export function speedOf({ vx_m_s, vy_m_s }: Motion): number {
  return Math.sqrt(vx_m_s * vx_m_s + vy_m_s * vy_m_s);
}

export function predict(motion: Motion, dt_s: number, isFelt: boolean): void {
  if (!isFelt) {
    motion.vx_m_s /= 1 + dt_s / UNFELT.slowing_s;
    motion.vy_m_s /= 1 + dt_s / UNFELT.slowing_s;
    motion.place_m2 += dt_s * UNFELT.straying_m2_s;
  }
  const noise_m2_s3 = TUNING.agility_m2_s3 + TUNING.agility_moving_m_s2 * speedOf(motion) +
    TUNING.agility_surprised_per_s3 * (motion.surpriseX_m ** 2 + motion.surpriseY_m ** 2);

  motion.x_m += motion.vx_m_s * dt_s;
  motion.y_m += motion.vy_m_s * dt_s;
  motion.place_m2 += dt_s * (2 * motion.cross_m2_s + dt_s * motion.velocity_m2_s2);
  motion.cross_m2_s += dt_s * motion.velocity_m2_s2;
  motion.velocity_m2_s2 += dt_s * noise_m2_s3;
}

/** Takes in a measured place. Its noise is a density, so that the frame rate does not change the filter. */
export function correct(motion: Motion, x_m: number, y_m: number, noise_m2_s: number, dt_s: number): void {
  const dx_m = x_m - motion.x_m;
  const dy_m = y_m - motion.y_m;
  const total_m2 = motion.place_m2 + noise_m2_s / dt_s;
  const gain = motion.place_m2 / total_m2;
  const gain_hz = motion.cross_m2_s / total_m2;
  motion.x_m += gain * dx_m;
  motion.y_m += gain * dy_m;
  motion.vx_m_s += gain_hz * dx_m;
  motion.vy_m_s += gain_hz * dy_m;
  motion.velocity_m2_s2 -= gain_hz * motion.cross_m2_s;
  motion.cross_m2_s *= 1 - gain;
  motion.place_m2 *= 1 - gain;
  const part = dt_s / (dt_s + TUNING.surprise_s);
  motion.surpriseX_m += part * (dx_m - motion.surpriseX_m);
  motion.surpriseY_m += part * (dy_m - motion.surpriseY_m);
}
