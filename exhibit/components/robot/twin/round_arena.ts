import type { Pose } from "../../../../core/odometry.ts";
import { LAMP_COUNT } from "../../../../mqtt/topics/tissue.ts";
import { lampAngle_rad } from "../../../../mqtt/topics/trials.ts";
import { BLACK, Box, type Hit } from "./box.ts";

/** A lamp stands on the wall, this many radii above the sensors. From the middle, one that faces it reads `reading`. */
const LAMP = { height: 0.5, reading: 0.3 };
const ROOM_LIGHT = 0.005;

/** A black circular wall with eight lamps (Reger and others 2000, figures 3 and 5). */
export class RoundArena extends Box {
  /** `lamps` gives those that are lit, one bit each. */
  constructor(private readonly radius_m: number, private readonly lamps: () => number) {
    super({ length_m: 2 * radius_m, width_m: 2 * radius_m, round: true });
  }

  override cast(x_m: number, y_m: number, dx: number, dy: number): Hit {
    const outward_m = x_m * dx + y_m * dy;
    const half_m = Math.sqrt(Math.max(0, this.radius_m ** 2 - x_m * x_m - y_m * y_m + outward_m ** 2));
    return { range_m: half_m - outward_m, squareness: half_m / this.radius_m, albedo: BLACK };
  }

  override confine(pose: Pose, radius_m: number): Pose {
    const share = (this.radius_m - radius_m) / Math.hypot(pose.x_m, pose.y_m);
    return share >= 1 ? pose : { ...pose, x_m: share * pose.x_m, y_m: share * pose.y_m };
  }

  /** It falls with the square of the distance, and with the squared cosine of the angle off the sensor's axis. */
  override light({ x_m, y_m, heading_rad }: Pose): number {
    let sum = ROOM_LIGHT;
    for (let lamp = 1, lit = this.lamps(); lamp <= LAMP_COUNT; lamp++, lit >>= 1) {
      if ((lit & 1) === 0) continue;
      const dx = Math.cos(lampAngle_rad(lamp)) - x_m / this.radius_m;
      const dy = Math.sin(lampAngle_rad(lamp)) - y_m / this.radius_m;
      const facing = Math.max(0, Math.cos(Math.atan2(dy, dx) - heading_rad));
      sum += LAMP.reading * facing ** 2 * (1 + LAMP.height ** 2) / (dx * dx + dy * dy + LAMP.height ** 2);
    }
    return sum;
  }
}
