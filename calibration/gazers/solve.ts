import { z } from "zod";
import { quantile } from "../../core/arithmetic.ts";
import type { FloorPlan } from "../../core/floor_plan.ts";
import { RADIANS_PER_DEGREE } from "../../core/vector.ts";
import { CameraHead, spanOf } from "../../edge/gazers/optics.ts";
import { geometry } from "../../mqtt/topics/aiming.ts";
import type { Blob, Sight, Stance } from "../../mqtt/topics/gazers.ts";
import { leastSquares } from "../least_squares.ts";
import { fitMount } from "../mount_fit.ts";
import { cornersOf, cropped, type Eye, patchOf, project } from "./projection.ts";

export interface Sighting {
  readonly tile: number;
  readonly stance: Stance;
  readonly blob: Blob;
}

export const poseSchema = z.object({
  geometry,
  roll_deg: z.number(),
  skew_deg: z.number(),
  aspect: z.number(),
  /** The span of the picture at the wide end of the zoom. */
  span: z.number(),
  barrel: z.number(),
  /** The size of the part of a tile that shines, as a share of the pitch. */
  size: z.number(),
});
/** What the wide end of the zoom tells of a gazer. */
export type Pose = z.infer<typeof poseSchema>;

/** How far each unknown of the camera is expected to lie from the plan. */
const DOUBT = { roll_deg: 5, skew_deg: 2, log_span: 0.15, barrel: 0.3 };
const SIGHTING_DEG = 0.05;
/** Past either of these, a sighting is not of the whole tile: something was in the way, or it left the picture. */
export const TOLERANCE = { miss_deg: 0.25, area: 0.15 };
/** With fewer, the fit can bend to any one of them, so none can be judged. */
const MIN_TO_JUDGE = 9;
/** The errors expected of a close-up. The first two are in picture widths. */
const CLOSE_UP = { deviation: 0.003, tolerance: 0.008, doubt_deg: 0.5 };

export function eyeOf(pose: Pose, span: number = pose.span): Eye {
  return { head: new CameraHead(pose.geometry, pose), span, barrel: pose.barrel };
}

export function plannedPose({ geometry, optics }: Sight): Pose {
  return { ...optics, geometry, span: spanOf(optics.fov_deg[0]), barrel: 0, size: 1 };
}

/** How a sighting of a whole tile differs from what was expected: across and up in degrees, and as a ratio of areas. */
export function misfit(plan: FloorPlan, eye: Eye, { tile, stance, blob }: Sighting): [number, number, number] {
  const { x, y, area } = patchOf(project(eye, stance, cornersOf(plan, tile)));
  const scale_deg = eye.span / RADIANS_PER_DEGREE;
  return [scale_deg * (blob.x - x), scale_deg * (blob.y - y), blob.area / area];
}

/** The pose that explains sightings at the wide end, and those of them that it explains. */
export function solvePose(plan: FloorPlan, nominal: Sight, all: readonly Sighting[]): { pose: Pose; kept: Sighting[] } {
  const kept = [...all];
  while (true) {
    const pose = fitPose(plan, nominal, kept);
    const eye = eyeOf(pose);
    const misfits = kept.map((sighting) => misfit(plan, eye, sighting));
    // Being hidden only ever makes a tile smaller, so the true size lies above the middle.
    const shining = quantile(misfits.map(([, , ratio]) => ratio), 0.65);
    const faults = misfits.map(([x, y, ratio]) =>
      Math.max(Math.hypot(x, y) / TOLERANCE.miss_deg, Math.abs(ratio / shining - 1) / TOLERANCE.area)
    );
    const worst = Math.max(...faults);
    if (kept.length < MIN_TO_JUDGE || !(worst > 1)) return { pose: { ...pose, size: Math.sqrt(shining) }, kept };
    kept.splice(faults.indexOf(worst), 1);
  }
}

function fitPose(plan: FloorPlan, nominal: Sight, sightings: readonly Sighting[]): Pose {
  const planned = { ...plannedPose(nominal), aspect: sightings[0].blob.aspect };
  const doubts = Object.values(DOUBT);
  const poseOf = (geometry: Pose["geometry"], [roll_deg, skew_deg, log_span, barrel]: number[]): Pose => (
    {
      ...planned,
      geometry,
      roll_deg: planned.roll_deg + roll_deg,
      skew_deg,
      span: planned.span * Math.exp(log_span),
      barrel,
    }
  );
  const { head, extras } = fitMount(nominal.geometry, (head, extras) => {
    const eye = eyeOf(poseOf(head.geometry, extras));
    // Degrees are reckoned at the planned span, or shrinking the span would shrink every miss.
    const scale = planned.span / eye.span / SIGHTING_DEG;
    return [
      ...sightings.flatMap((sighting) => misfit(plan, eye, sighting).slice(0, 2).map((miss) => softened(scale * miss))),
      ...extras.map((value, i) => value / doubts[i]),
    ];
  }, { extras: doubts.map(() => 0) });
  return poseOf(head.geometry, extras);
}

/** Squares to the pseudo-Huber loss, under which a wild sighting pulls no harder than a poor one. */
function softened(residual: number): number {
  return Math.sign(residual) * Math.sqrt(8 * (Math.sqrt(1 + residual * residual / 4) - 1));
}

/**
 * The picture's span at one zoom, from how far one tile moves in it as the head turns; unless the sightings disagree.
 * Zoomed in, a tile overflows the picture, so what is compared is the part of it that would be left.
 */
export function solveSpan(
  plan: FloorPlan,
  pose: Pose,
  guess: number,
  sightings: readonly Sighting[],
): number | undefined {
  const { head, barrel } = eyeOf(pose);
  const errors = ([log_span, right_deg, up_deg]: number[]): number[] => {
    const span = guess * Math.exp(log_span);
    const [dx, dy] = [right_deg, up_deg].map((each) => each * RADIANS_PER_DEGREE / span);
    return sightings.flatMap(({ tile, stance, blob }) => {
      const outline = project({ head, span, barrel }, stance, cornersOf(plan, tile, pose.size));
      const { x, y, area } = patchOf(cropped(outline.map(([x, y]) => [x + dx, y + dy]), pose.aspect));
      return [blob.x - x, blob.y - y, Math.sqrt(blob.area) - Math.sqrt(area)];
    });
  };
  const { values } = leastSquares([0, 0, 0], (values) => [
    ...errors(values).map((error) => error / CLOSE_UP.deviation),
    ...values.slice(1).map((off_deg) => off_deg / CLOSE_UP.doubt_deg),
  ]);
  return errors(values).every((error) => Math.abs(error) < CLOSE_UP.tolerance)
    ? guess * Math.exp(values[0])
    : undefined;
}
