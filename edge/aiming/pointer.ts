import { z } from "zod";
import { clamp } from "../../core/arithmetic.ts";
import type { Vector } from "../../core/vector.ts";
import type { Joints } from "../../mqtt/topics/aiming.ts";
import type { Head } from "./head.ts";

export interface Motion {
  readonly pan_deg_s: number;
  readonly tilt_deg_s: number;
  readonly lag_s: number;
}

export const motionSchema: z.ZodType<Motion> = z.strictObject({
  pan_deg_s: z.number().min(1).max(1000).default(150).describe("The speed limit. Keep it under what the motor can do."),
  tilt_deg_s: z.number().min(1).max(1000).default(120),
  lag_s: z.number().min(0).max(2).default(0.15).describe("How far a head trails its orders. It leads by as much."),
}).prefault({});

export interface Route {
  readonly goal: Joints;
  readonly time_s: number;
}

/** What a head is ordered to do: it moves toward a goal, and never faster than its limits. */
export class Pointer {
  joints: Joints = { pan: 0.5, tilt: 0.5 };

  /** `allows` rules out poses, such as those that turn a camera upside down. */
  constructor(
    public head: Head,
    readonly motion: Motion,
    private readonly allows: (joints: Joints, head: Head) => boolean = () => true,
  ) {}

  /** The quickest way to point at a place from here, if there is any. */
  route(place: Vector): Route | undefined {
    let best: Route | undefined;
    for (const goal of this.head.solutions(place)) {
      const time_s = this.time_s(goal);
      if (time_s < (best?.time_s ?? Infinity) && this.allows(goal, this.head)) best = { goal, time_s };
    }
    return best;
  }

  time_s(goal: Joints): number {
    return Math.max(
      Math.abs((goal.pan - this.joints.pan) * this.head.panTravel_deg) / this.motion.pan_deg_s,
      Math.abs((goal.tilt - this.joints.tilt) * this.head.tiltTravel_deg) / this.motion.tilt_deg_s,
    );
  }

  /** Each motor goes at its own limit, so that a pan that lags near the pole does not hold back the tilt. */
  step(dt_s: number, goal: Joints): void {
    const { pan, tilt } = this.joints;
    const panStep = dt_s * this.motion.pan_deg_s / Math.abs(this.head.panTravel_deg);
    const tiltStep = dt_s * this.motion.tilt_deg_s / Math.abs(this.head.tiltTravel_deg);
    this.joints = {
      pan: clamp(clamp(goal.pan, pan - panStep, pan + panStep)),
      tilt: clamp(clamp(goal.tilt, tilt - tiltStep, tilt + tiltStep)),
    };
  }
}
