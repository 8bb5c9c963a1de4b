import type { Pair } from "../../core/plane_transform.ts";
import { boxOf } from "../../core/polygon.ts";
import type { Space } from "../../core/space.ts";
import type { OutsideTrackerConfig } from "./config.ts";

/**
 * Points that are known both in a tracker's numbers and in metres. By default, TUIO's and Augmenta's unit square covers
 * the space from its top left corner, and the other formats are in metres already.
 */
export function knownPoints(
  { format, transform }: OutsideTrackerConfig,
  space: Space,
): readonly { from: Pair; to: Pair }[] {
  if (transform) return transform;
  if (format === "osc" || format === "mqtt") return [{ from: [0, 0], to: [0, 0] }, { from: [1, 1], to: [1, 1] }];
  const { outline } = space.layout;
  const { min, max } = outline ? boxOf(outline) : space.cells.bounds;
  const edge_m = outline ? 0 : space.cells.layout.pitch_m / 2;
  return [{ from: [0, 0], to: [min.x_m - edge_m, max.y_m + edge_m] }, {
    from: [1, 1],
    to: [max.x_m + edge_m, min.y_m - edge_m],
  }];
}
