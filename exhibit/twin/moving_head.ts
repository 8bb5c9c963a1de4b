import { clamp } from "../../core/arithmetic.ts";
import type { Random } from "../../core/random.ts";
import { cross, RADIANS_PER_DEGREE, type Vector } from "../../core/vector.ts";
import type { Geometry, Joints } from "../../mqtt/topics/aiming.ts";

/** The most that a rigger and a factory are out by: along and about each axis, and in each motor's travel. */
const WORST = { position_m: 0.3, rotation_deg: 10, travel: 0.05, tilt_zero_deg: 0.5 };

export interface Motors {
  readonly pan_deg_s: number;
  readonly tilt_deg_s: number;
  readonly acceleration_deg_s2: number;
  /** A fixture smooths its orders, which come in steps, and so trails them by this much. */
  readonly lag_s: number;
}

export const THEATRE_MOTORS: Motors = { pan_deg_s: 190, tilt_deg_s: 160, acceleration_deg_s2: 700, lag_s: 0.12 };

/** How a head really hangs. `amount` runs from 0, exactly as planned, to 1. */
export function misplaced(plan: Geometry, random: Random, amount: number): Geometry {
  const off = (worst: number): number => amount * random.uniform(-worst, worst);
  const travel = ([from, to]: number[], shift_deg: number): number[] => {
    const more_deg = (to - from) * off(WORST.travel) / 2;
    return [from - more_deg + shift_deg, to + more_deg + shift_deg];
  };
  const [x_m, y_m, z_m] = [plan.x_m, plan.y_m, plan.z_m].map((planned) => planned + off(WORST.position_m));
  const [yaw_deg, pitch_deg, roll_deg] = [plan.yaw_deg, plan.pitch_deg, plan.roll_deg]
    .map((planned) => planned + off(WORST.rotation_deg));
  const pan_deg = travel(plan.pan_deg, 0);
  const tilt_deg = travel(plan.tilt_deg, off(WORST.tilt_zero_deg));
  return { x_m, y_m, z_m, yaw_deg, pitch_deg, roll_deg, pan_deg, tilt_deg };
}

class Motor {
  share = 0.5;
  speed_deg_s = 0;

  constructor(private readonly ends_deg: readonly number[]) {}

  get angle_deg(): number {
    return this.ends_deg[0] + this.share * (this.ends_deg[1] - this.ends_deg[0]);
  }

  step(dt_s: number, goal: number, most_deg_s: number, { acceleration_deg_s2, lag_s }: Motors): void {
    const travel_deg = Math.abs(this.ends_deg[1] - this.ends_deg[0]);
    const left_deg = Math.abs(goal - this.share) * travel_deg;
    if (left_deg < 1e-4 && Math.abs(this.speed_deg_s) < 1e-2) {
      this.share = goal;
      this.speed_deg_s = 0;
      return;
    }
    const canStop_deg_s = Math.sqrt(1.6 * acceleration_deg_s2 * left_deg);
    const wanted = Math.sign(goal - this.share) * Math.min(most_deg_s, canStop_deg_s, left_deg / (lag_s + dt_s));
    this.speed_deg_s += clamp(wanted - this.speed_deg_s, -acceleration_deg_s2 * dt_s, acceleration_deg_s2 * dt_s);
    this.share = clamp(this.share + this.speed_deg_s * dt_s / travel_deg);
  }
}

/** A pan-tilt mechanism with inertia. Its kinematics share no code with the agents', so that each checks the other. */
export class MovingHead {
  readonly origin: Vector;
  readonly #pan: Motor;
  readonly #tilt: Motor;

  constructor(readonly truth: Geometry, public motors: Motors = THEATRE_MOTORS) {
    this.origin = [truth.x_m, truth.y_m, truth.z_m];
    this.#pan = new Motor(truth.pan_deg);
    this.#tilt = new Motor(truth.tilt_deg);
  }

  get joints(): Joints {
    return { pan: this.#pan.share, tilt: this.#tilt.share };
  }

  step(dt_s: number, { pan, tilt }: Joints): void {
    this.#pan.step(dt_s, pan, this.motors.pan_deg_s, this.motors);
    this.#tilt.step(dt_s, tilt, this.motors.tilt_deg_s, this.motors);
  }

  /** Unit vectors in the room's frame. */
  axes(): { forward: Vector; right: Vector; up: Vector } {
    const { roll_deg, pitch_deg, yaw_deg } = this.truth;
    const turns = [[1, -this.#tilt.angle_deg], [2, this.#pan.angle_deg], [0, roll_deg], [1, pitch_deg], [2, yaw_deg]];
    const [forward, up] = [[0, 0, -1] as const, [1, 0, 0] as const]
      .map((own) => turns.reduce<Vector>((vector, [axis, angle_deg]) => turned(vector, axis, angle_deg), own));
    return { forward, right: cross(forward, up), up };
  }
}

function turned(vector: Vector, axis: number, angle_deg: number): Vector {
  const cos = Math.cos(angle_deg * RADIANS_PER_DEGREE);
  const sin = Math.sin(angle_deg * RADIANS_PER_DEGREE);
  const a = (axis + 1) % 3;
  const b = (axis + 2) % 3;
  const result: [number, number, number] = [...vector];
  result[a] = cos * vector[a] - sin * vector[b];
  result[b] = sin * vector[a] + cos * vector[b];
  return result;
}
