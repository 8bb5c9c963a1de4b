import type { Point } from "../../../../core/floor_plan.ts";
import type { Compliance } from "../../../../mqtt/topics/mind.ts";
import type { Visitor } from "../../../../mqtt/topics/room.ts";
import type { Projection } from "./projection.ts";
import { CANVAS_FONT } from "./tile_marks.ts";
import { bodyRadius_px } from "./track_marks.ts";

const INK = { goal: "#e2ceff", following: "#fff", rewarded: "#ffd98a", dark: "rgb(10 11 16 / 0.8)" };

/** A target on the place that Group leads visitors to. */
export function paintGoal(pen: CanvasRenderingContext2D, view: Projection, goal: Point): void {
  const [x, y] = view.toCanvas(goal);
  const radius = Math.max(16, Math.min(0.9 * view.pitch_px, 60));
  pen.save();
  pen.strokeStyle = INK.goal;
  pen.fillStyle = INK.goal;
  pen.shadowColor = "#000";
  pen.shadowBlur = 4;
  pen.lineWidth = 2;
  for (const share of [1, 0.55]) {
    pen.beginPath();
    pen.arc(x, y, share * radius, 0, 2 * Math.PI);
    pen.stroke();
  }
  pen.font = `600 11px ${CANVAS_FONT}`;
  pen.letterSpacing = "2px";
  pen.fillText("GOAL", x + 1, y - radius - 9);
  pen.restore();
}

/** An arc round each visitor who has been tested. It closes, in gold, when they are rewarded. */
export function paintCompliance(
  pen: CanvasRenderingContext2D,
  view: Projection,
  tracks: readonly Visitor[],
  tested: readonly Compliance[],
): void {
  const radius = 1.55 * bodyRadius_px(view);
  for (const { visitor, compliance, state } of tested) {
    const track = tracks.find(({ id }) => id === visitor);
    if (track === undefined) continue;
    const isRewarded = state === "rewarded";
    pen.beginPath();
    pen.arc(...view.toCanvas(track), radius, -Math.PI / 2, (2 * (isRewarded ? 1 : compliance) - 0.5) * Math.PI);
    for (const [ink, width] of [[INK.dark, 5], [isRewarded ? INK.rewarded : INK.following, 2.5]] as const) {
      pen.strokeStyle = ink;
      pen.lineWidth = width;
      pen.stroke();
    }
  }
}
