import { mounted, type Pose } from "../../../../core/odometry.ts";
import type { Projection } from "./projection.ts";

/** An arrowhead about the size of a Koala, in metres. */
const OUTLINE = [[0.22, 0], [-0.16, 0.16], [-0.08, 0], [-0.16, -0.16]];

/** Where the overhead cameras see robots. */
export function paintRobots(
  pen: CanvasRenderingContext2D,
  view: Projection,
  robots: readonly (Pose | undefined)[],
): void {
  pen.save();
  Object.assign(pen, { fillStyle: "#f0c27b", strokeStyle: "#08090d", lineWidth: 2, lineJoin: "round" });
  for (const pose of robots.filter((each) => each !== undefined)) {
    pen.beginPath();
    for (const [x_m, y_m] of OUTLINE) pen.lineTo(...view.toCanvas(mounted(pose, { x_m, y_m, heading_rad: 0 })));
    pen.closePath();
    pen.fill();
    pen.stroke();
  }
  pen.restore();
}
