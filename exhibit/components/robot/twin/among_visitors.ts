import type { FloorPlan } from "../../../../core/floor_plan.ts";
import type { Pose } from "../../../../core/odometry.ts";
import type { Crowd } from "../../../twin/crowd/crowd.ts";
import { Box, type Hit } from "./box.ts";

export interface Room {
  readonly plan: FloorPlan;
  readonly crowd: Crowd;
}

/** A person's legs, taken as one post, in clothes that reflect about half as well as paper. */
const LEGS = { radius_m: 0.14, albedo: 0.5 };

/** The room, with a white skirting round the floor. Visitors do not step aside, so one may push the robot along. */
export class AmongVisitors extends Box {
  constructor(private readonly room: Room) {
    const { bounds: { min, max }, layout: { pitch_m } } = room.plan;
    const across_m = (axis: "x_m" | "y_m"): number => 2 * Math.max(-min[axis], max[axis]) + pitch_m;
    super({ length_m: across_m("x_m"), width_m: across_m("y_m") });
  }

  override cast(x_m: number, y_m: number, dx: number, dy: number): Hit {
    let hit = super.cast(x_m, y_m, dx, dy);
    for (const person of this.room.crowd.people()) {
      const toX = person.x_m - x_m;
      const toY = person.y_m - y_m;
      const half_m = Math.sqrt(LEGS.radius_m ** 2 - (toX * dy - toY * dx) ** 2);
      const range_m = toX * dx + toY * dy - half_m;
      if (range_m > 0 && range_m < hit.range_m) {
        hit = { range_m, squareness: half_m / LEGS.radius_m, albedo: LEGS.albedo };
      }
    }
    return hit;
  }

  override confine(given: Pose, radius_m: number): Pose {
    let pose = given;
    for (const { x_m, y_m } of this.room.crowd.people()) {
      const share = (radius_m + LEGS.radius_m) / Math.hypot(pose.x_m - x_m, pose.y_m - y_m);
      if (share > 1 && share < Infinity) {
        pose = { ...pose, x_m: x_m + share * (pose.x_m - x_m), y_m: y_m + share * (pose.y_m - y_m) };
      }
    }
    return super.confine(pose, radius_m);
  }
}
