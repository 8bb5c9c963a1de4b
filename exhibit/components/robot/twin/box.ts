import { clamp } from "../../../../core/arithmetic.ts";
import type { Pose } from "../../../../core/odometry.ts";
import type { Walls } from "../../../../mqtt/topics/robot.ts";

/** Black toner against white paper, in the near infrared. */
export const BLACK = 0.15;
/** What a light sensor gets in a lit room, and what a lamp at the end of the box adds when it faces that. */
const LIGHT = { room: 0.08, lamp: 0.4 };

export interface BoxDesign {
  /** The box's size along x. */
  readonly length_m: number;
  readonly width_m: number;
  readonly stripe_m?: number;
  readonly round?: boolean;
  readonly partitions_m?: readonly (readonly [x0: number, y0: number, x1: number, y1: number])[];
}

export const A4: BoxDesign = { length_m: 0.297, width_m: 0.21 };
const STRIPE_M = 0.014;
export const OFFICE: BoxDesign = { length_m: 5, width_m: 4 };

export function lined(design: BoxDesign, walls: Walls): BoxDesign {
  return { ...design, stripe_m: walls === "striped" ? STRIPE_M : undefined };
}

export interface Hit {
  readonly range_m: number;
  /** The cosine of the angle between the ray and the wall's normal. */
  readonly squareness: number;
  /** 1 for white paper. */
  readonly albedo: number;
}

/** Four walls around the origin, lined with paper. */
export class Box {
  constructor(public design: BoxDesign) {}

  /** Casts a ray along a unit vector. */
  cast(x_m: number, y_m: number, dx: number, dy: number): Hit {
    const { length_m, width_m, stripe_m } = this.design;
    const toEnd_m = (length_m / 2 - Math.sign(dx) * x_m) / Math.abs(dx);
    const toSide_m = (width_m / 2 - Math.sign(dy) * y_m) / Math.abs(dy);
    const range_m = Math.min(toEnd_m, toSide_m);
    const along_m = toEnd_m < toSide_m ? y_m + range_m * dy : x_m + range_m * dx;
    const isBlack = stripe_m !== undefined && (Math.floor(along_m / stripe_m) & 1) === 1;
    return { range_m, squareness: Math.abs(toEnd_m < toSide_m ? dx : dy), albedo: isBlack ? BLACK : 1 };
  }

  /** What a light sensor there reads, as a share of its full scale. */
  light({ heading_rad }: Pose): number {
    return LIGHT.room + LIGHT.lamp * Math.max(0, Math.cos(heading_rad));
  }

  /** The same pose if a round body fits there, and otherwise the nearest where it does. */
  confine(pose: Pose, radius_m: number): Pose {
    const x = this.design.length_m / 2 - radius_m;
    const y = this.design.width_m / 2 - radius_m;
    if (Math.abs(pose.x_m) <= x && Math.abs(pose.y_m) <= y) return pose;
    return { ...pose, x_m: clamp(pose.x_m, -x, x), y_m: clamp(pose.y_m, -y, y) };
  }
}
