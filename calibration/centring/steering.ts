import { clamp } from "../../core/arithmetic.ts";
import type { Head } from "../../edge/aiming/head.ts";
import type { Geometry, Joints } from "../../mqtt/topics/aiming.ts";
import type { Prompt } from "../../mqtt/topics/wizard.ts";

/** A light finger or a gazer, as its agent announces it. */
export interface RemoteHead {
  readonly agent: string;
  readonly name: string;
  readonly nominal: Geometry;
  readonly measured?: Geometry;
}

/** A step's hold on the site's heads of one kind, of which the operator steers one at a time. */
export interface Steering {
  readonly words: {
    /** What one of the heads is called. */
    readonly head: string;
    /** What the operator centres. */
    readonly aim: string;
    /** What to look into when a head fails its check. */
    readonly remedy: string;
  };
  /** Where the held head's motors stand. */
  readonly joints: Joints;
  /** Hears why the held head's aim cannot be seen, or undefined when it can, after each order. */
  onNews(problem: string | undefined): void;
  heads(): RemoteHead[];
  /** Whether a head may stand so, if it hangs as `model` has it. */
  allows(head: RemoteHead, model: Head, joints: Joints): boolean;
  hold(head: RemoteHead | undefined, joints?: Joints): void;
  nudge(model: Head, pan_deg: number, tilt_deg: number): void;
  /** The picture that the operator steers by, if they do not look at the room itself. */
  picture?(head: RemoteHead): Prompt["picture"];
}

/** The motors turned by degrees, up to their end stops. */
export function nudged({ pan, tilt }: Joints, model: Head, pan_deg: number, tilt_deg: number): Joints {
  return {
    pan: clamp(pan + pan_deg / Math.abs(model.panTravel_deg)),
    tilt: clamp(tilt + tilt_deg / Math.abs(model.tiltTravel_deg)),
  };
}

export function endStopNotice({ pan, tilt }: Joints): string | undefined {
  const isAtStop = pan % 1 === 0 || tilt % 1 === 0;
  return isAtStop ? "A motor is at its end stop. Go the other way, or aim somewhere else." : undefined;
}
