import { z } from "zod";
import { metres } from "../../mqtt/topics/aiming.ts";
import type { Geometry } from "../../mqtt/topics/aiming.ts";

/** How a head was meant to be hung. Calibration finds how it really was. */
export interface Mount extends Omit<Geometry, "pan_deg" | "tilt_deg"> {
  readonly invert_pan: boolean;
  readonly invert_tilt: boolean;
}

const angle = z.number().min(-360).max(360).default(0);

export const mountSchema: z.ZodType<Mount> = z.strictObject({
  x_m: metres.describe("The x of the point where the pan and tilt axes cross."),
  y_m: metres,
  z_m: z.number().min(0.1).max(100).describe("Above the floor."),
  yaw_deg: angle.describe("Where it tilts toward at mid pan, anticlockwise from the x axis."),
  pitch_deg: angle.describe("About the y axis, before the yaw. 90 is on a wall."),
  roll_deg: angle.describe("About the x axis, before the pitch. 0 hangs, and 180 stands."),
  invert_pan: z.boolean().default(false).describe("Pan runs clockwise, seen from the base."),
  invert_tilt: z.boolean().default(false),
}).describe("Where it hangs, roughly. Calibration refines it.");

/** The geometry of a head that is hung exactly as planned, and whose motors travel as its maker says. */
export function nominalGeometry(
  { invert_pan, invert_tilt, ...pose }: Mount,
  { pan_deg, tilt_deg }: Pick<Geometry, "pan_deg" | "tilt_deg">,
): Geometry {
  return {
    ...pose,
    pan_deg: invert_pan ? pan_deg.toReversed() : pan_deg,
    tilt_deg: invert_tilt ? tilt_deg.toReversed() : tilt_deg,
  };
}

/** The travel of a theatre light, which lies evenly about its centre. */
export function centred(range_deg: number): number[] {
  return [-range_deg / 2, range_deg / 2];
}
