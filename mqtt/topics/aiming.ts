// What the topics of light fingers and gazers have in common.
import { z } from "zod";
import { identifier } from "../topic.ts";

/** A list of requests that is not published again within this time lapses. */
export const AIM_REQUEST_LASTS_MS = 500;
/** A wizard's hold on a head lapses unless it is renewed within this time. */
export const JOG_LASTS_MS = 2000;
export const MAX_AIM_REQUESTS = 200;

export const metres: z.ZodNumber = z.number().min(-1000).max(1000);
export const share: z.ZodNumber = z.number().min(0).max(1);
const speed = z.number().min(-100).max(100).optional();
const angle = z.number().min(-720).max(720);

export const PLACE_KEYS = {
  x_m: metres,
  y_m: metres,
  z_m: metres.optional().describe("Above the floor. Default: 0."),
};

export const WISH_KEYS = {
  id: z.string().min(1).max(80).describe("The asker's own name for it. It keeps its head while this stays the same."),
  priority: z.number().optional().describe("With no head free, it takes one from a lower priority. Default: 0."),
  head: identifier.optional().describe("Only this one will do. Default: the best that is free."),
  ...PLACE_KEYS,
  vx_m_s: speed.describe("With `vy_m_s`, lets the head lead a moving target."),
  vy_m_s: speed,
};
export type AimRequest = z.infer<z.ZodObject<typeof WISH_KEYS>>;

/** Where a head hangs, and how its motors turn. docs/lights.md defines the angles. */
export const geometry = z.object({
  x_m: metres,
  y_m: metres,
  z_m: metres,
  yaw_deg: angle,
  pitch_deg: angle,
  roll_deg: angle,
  pan_deg: z.array(angle).length(2).describe("The pan at the least and the greatest control value."),
  tilt_deg: z.array(angle).length(2).describe("The tilt at the least and the greatest control value."),
}).refine(({ pan_deg, tilt_deg }) => [pan_deg, tilt_deg].every(([from, to]) => Math.abs(to - from) >= 1), {
  error: "must give pan and tilt a travel of at least 1°",
});
export type Geometry = z.infer<typeof geometry>;

export const JOINT_KEYS = {
  pan: share.describe("The pan, as a share of the motor's travel."),
  tilt: share,
};
export type Joints = Readonly<z.infer<z.ZodObject<typeof JOINT_KEYS>>>;
