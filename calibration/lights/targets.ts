import type { FloorPlan, Point } from "../../core/floor_plan.ts";
import type { Head } from "../../edge/aiming/head.ts";
import { touches } from "../../edge/lights/zones.ts";
import type { Joints } from "../../mqtt/topics/aiming.ts";
import type { Zone } from "../../mqtt/topics/lights.ts";

/** The motors must be this share of their travel from their end stops, to leave room for nudging. */
const ROOM = 0.06;
/** Near the pan axis, panning does not move the beam, and the operator cannot steer it. */
const MIN_TILT_DEG = 12;
/** The beam starts off its tile, and should not start in a no-go zone either. */
const UNSURE_DEG = 10;

const roomy = ({ pan, tilt }: Joints): boolean => Math.min(pan, tilt, 1 - pan, 1 - tilt) > ROOM;

/**
 * The motor positions for the nth point. Points take turns among the ways to reach a tile, as a surveyor measures on
 * both faces: that is what shows the true travel. The first two stay central, in case the head hangs any way round.
 */
export function poseFor(head: Head, { x_m, y_m }: Point, nth: number): Joints | undefined {
  const poses = head.solutions([x_m, y_m, 0]).filter(roomy);
  if (nth < 2) return poses.sort((a, b) => Math.abs(a.pan - 0.5) - Math.abs(b.pan - 0.5))[0];
  return poses.sort((a, b) => a.pan - b.pan)[nth % poses.length];
}

/** The usable tile that is furthest from those `used`; the first is the one nearest to being 35° off the pan axis. */
export function nextTile(
  plan: FloorPlan,
  head: Head,
  used: readonly Point[],
  beam: { zones: readonly Zone[]; beam_deg: number },
): number | undefined {
  let best: { tile: number; score: number } | undefined;
  plan.layout.tiles.forEach((point, tile) => {
    const apart_m = Math.min(...used.map(({ x_m, y_m }) => Math.hypot(x_m - point.x_m, y_m - point.y_m)));
    if (apart_m === 0 || (used.length > 0 && apart_m <= (best?.score ?? 0))) return;
    const pose = poseFor(head, point, 0);
    if (pose === undefined) return;
    const tilt_deg = Math.abs(head.tilt_deg(pose));
    const direction = head.direction(pose);
    if (beam.zones.some((zone) => touches(zone, head.origin, direction, beam.beam_deg + UNSURE_DEG))) return;
    const score = used.length === 0 ? -Math.abs(tilt_deg - 35) : tilt_deg < MIN_TILT_DEG ? apart_m / 100 : apart_m;
    if (score > (best?.score ?? -Infinity)) best = { tile, score };
  });
  return best?.tile;
}
