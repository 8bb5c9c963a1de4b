// Each scanner on the plan, and its returns in the same colour.
import { RADIANS_PER_DEGREE } from "../../../../core/vector.ts";
import type { Projection } from "../../room/page/projection.ts";
import { CANVAS_FONT } from "../../room/page/tile_marks.ts";
import type { ScannerPicture } from "../console.ts";

const INKS = ["#5fd4e8", "#c9a0ff", "#8fe08a", "#ffb86b", "#7fa8ff", "#f2e06b", "#ff9ad5", "#6be0c0"];
const TROUBLE_INK = "#ff6b6b";
const HALO = "rgb(11 12 17 / 0.85)";
const SIZE_PX = { body: 6, nose: 15, dot: 3, label: 22 };

export function paintScanners(pen: CanvasRenderingContext2D, view: Projection, all: readonly ScannerPicture[]): void {
  for (const [i, scanner] of all.entries()) {
    const isSound = scanner.status === "working" || scanner.status === "starting";
    pen.save();
    pen.fillStyle = isSound ? INKS[i % INKS.length] : TROUBLE_INK;
    for (const [x_m, y_m] of scanner.returns_m) {
      const [x, y] = view.toCanvas({ x_m, y_m });
      pen.fillRect(x - SIZE_PX.dot / 2, y - SIZE_PX.dot / 2, SIZE_PX.dot, SIZE_PX.dot);
    }
    paintBody(pen, view, scanner);
    pen.restore();
  }
}

/** A disc with a nose at its front, and its name on the side that is toward the middle of the plan. */
function paintBody(pen: CanvasRenderingContext2D, view: Projection, { name, status, pose }: ScannerPicture): void {
  const [x, y] = view.toCanvas(pose);
  const front_rad = -pose.yaw_deg * RADIANS_PER_DEGREE;
  pen.strokeStyle = HALO;
  pen.lineWidth = 3;
  pen.beginPath();
  pen.arc(x, y, SIZE_PX.body, front_rad + 1, front_rad - 1);
  pen.lineTo(x + SIZE_PX.nose * Math.cos(front_rad), y + SIZE_PX.nose * Math.sin(front_rad));
  pen.closePath();
  pen.stroke();
  pen.fill();
  const isLeft = x < view.width_px / 2;
  const text = status === "working" ? name : `${name}: ${status}`;
  const textX = x + (isLeft ? SIZE_PX.label : -SIZE_PX.label);
  pen.font = `600 ${view.width_px < 600 ? 9 : 11}px ${CANVAS_FONT}`;
  pen.textAlign = isLeft ? "left" : "right";
  pen.strokeText(text, textX, y);
  pen.fillText(text, textX, y);
}
