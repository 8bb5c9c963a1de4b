import { apart } from "../../core/floor_layout.ts";
import type { Point } from "../../core/floor_plan.ts";
import type { Head } from "../../edge/aiming/head.ts";
import type { Joints } from "../../mqtt/topics/aiming.ts";
import type { Target } from "../targets/targets.ts";

/** The motors must be this share of their travel from their end stops, to leave room for nudging. */
const ROOM = 0.06;
/** Near the pan axis, panning does not move the beam, and the operator cannot steer it. */
const MIN_TILT_DEG = 12;
const FIRST_TILT_DEG = 35;

/** A head as it is thought to hang, and the poses that it may take. */
export interface Reach {
  readonly head: Head;
  allows(joints: Joints): boolean;
}

const roomy = ({ pan, tilt }: Joints): boolean => Math.min(pan, tilt, 1 - pan, 1 - tilt) > ROOM;

/**
 * The motor positions for the nth point. Points take turns among the ways to reach a target, as a surveyor measures on
 * both faces: that is what shows the true travel. The first two stay central, in case the head hangs any way round.
 */
export function poseFor({ head, allows }: Reach, { x_m, y_m }: Point, nth: number): Joints | undefined {
  const poses = head.solutions([x_m, y_m, 0]).filter((pose) => roomy(pose) && allows(pose));
  if (nth < 2) return poses.sort((a, b) => Math.abs(a.pan - 0.5) - Math.abs(b.pan - 0.5))[0];
  return poses.sort((a, b) => a.pan - b.pan)[nth % poses.length];
}

/** The usable target that is furthest from those `used`; the first is the one nearest to being 35° off the pan axis. */
export function nextTarget(targets: readonly Target[], reach: Reach, used: readonly Point[]): Target | undefined {
  let best: { target: Target; score: number } | undefined;
  for (const target of targets) {
    const apart_m = Math.min(...used.map((point) => apart(point, target)));
    if (apart_m === 0 || (used.length > 0 && apart_m <= (best?.score ?? 0))) continue;
    const pose = poseFor(reach, target, 0);
    if (pose === undefined) continue;
    const tilt_deg = Math.abs(reach.head.tilt_deg(pose));
    const spread = tilt_deg < MIN_TILT_DEG ? apart_m / 100 : apart_m;
    const score = used.length === 0 ? -Math.abs(tilt_deg - FIRST_TILT_DEG) : spread;
    if (score > (best?.score ?? -Infinity)) best = { target, score };
  }
  return best?.target;
}
