// From a survey to each scanner's pose, with checks on the part of the survey that the fit has not seen.
import { z } from "zod";
import { rounded } from "../../core/arithmetic.ts";
import { Failure } from "../../core/errors.ts";
import type { Point } from "../../core/floor_plan.ts";
import { mounted, type Pose, wrapped } from "../../core/odometry.ts";
import type { Polygon } from "../../core/polygon.ts";
import { RADIANS_PER_DEGREE } from "../../core/vector.ts";
import { placeOf, type ScannerPose, scannerPose, type Surroundings } from "../../mqtt/topics/scanners.ts";
import { disagreement_m, type Glimpse, type Match, matchesOf, placed, solveGroups } from "./walk.ts";
import { placeGroup, shareOnWalls } from "./walls.ts";

/** What has been seen by one scanner. */
export interface Observed {
  readonly name: string;
  readonly pose: ScannerPose;
  readonly surroundings: Surroundings;
  /** The walk that is fitted, and the one that checks the fit. */
  readonly walk: readonly Glimpse[];
  readonly check: readonly Glimpse[];
}

export const solution = z.object({
  pose: scannerPose,
  /** How far its view of the checking walk was from the other scanners', before and after. */
  check: z.object({ before_m: z.number(), after_m: z.number() }).optional(),
  /** The share of the background that was not fitted which lies on the outline, if the outline was used. */
  on_walls: z.number().optional(),
});
export type Solution = z.infer<typeof solution>;

/** Scanners that disagree by more than this after the fit have not been solved. */
const MAX_DISAGREEMENT_M = 0.12;
/** Nearer background is the scanner's own corner, which has many beams and tells little. */
const NEAREST_WALL_M = 0.5;
/** The background is cut into sectors of this width, of which every third is kept for the check. */
const SECTOR_DEG = 8;
const ORIGIN: ScannerPose = { x_m: 0, y_m: 0, yaw_deg: 0 };

export function solve(scanners: readonly Observed[], outline: Polygon | undefined): Solution[] {
  const believed = scanners.map(({ pose }): Pose => ({ ...pose, heading_rad: pose.yaw_deg * RADIANS_PER_DEGREE }));
  const poses = [...believed];
  const onWalls: (number | undefined)[] = [];
  for (const group of solveGroups(scanners.length, matchesOf(scanners.map(({ walk }) => walk)))) {
    const members = [...group].map(([i, pose]) => (
      { pose, believed: believed[i], background: backgroundOf(scanners[i].surroundings, false) }
    ));
    const { frame, isOnWalls } = placeGroup(members, outline);
    if (!isOnWalls && group.size === 1) throw unplaced(scanners[[...group.keys()][0]].name, scanners.length);
    for (const [i, pose] of group) {
      poses[i] = mounted(frame, pose);
      const unfitted = backgroundOf(scanners[i].surroundings, true).map((point) => placed(poses[i], point));
      if (isOnWalls && unfitted.length > 0) onWalls[i] = rounded(shareOnWalls(outline!, unfitted), 2);
    }
  }
  const checks = matchesOf(scanners.map(({ check }) => check));
  refuseDisagreement(scanners, poses, checks);
  return poses.map(({ x_m, y_m, heading_rad }, i) => {
    const before_m = rounded(disagreement_m(i, believed, checks), 3);
    const after_m = rounded(disagreement_m(i, poses, checks), 3);
    const yaw_deg = rounded(wrapped(heading_rad) / RADIANS_PER_DEGREE, 2);
    const check = Number.isNaN(after_m) ? undefined : { before_m, after_m };
    return { pose: { x_m: rounded(x_m, 3), y_m: rounded(y_m, 3), yaw_deg }, check, on_walls: onWalls[i] };
  });
}

function backgroundOf({ first_deg, step_deg, ranges_m }: Surroundings, isForCheck: boolean): Point[] {
  return ranges_m.flatMap((range_m, i) => {
    const isKept = Math.floor(i * step_deg / SECTOR_DEG) % 3 === 0;
    return range_m > NEAREST_WALL_M && isKept === isForCheck
      ? [placeOf(ORIGIN, first_deg + i * step_deg, range_m)]
      : [];
  });
}

function unplaced(name: string, count: number): Failure {
  const walls = `The walls that ${name} sees are not on the space's outline`;
  const remedy = "Check the outline, and its x_m, y_m, yaw_deg and upside_down in the site file";
  if (count === 1) return new Failure(`${walls}. ${remedy}.`);
  return new Failure(`${walls}, and no other scanner saw you when it did. ${remedy}, and walk where two can see you.`);
}

function refuseDisagreement(scanners: readonly Observed[], poses: readonly Pose[], checks: readonly Match[]): void {
  const gaps_m = scanners.map((_, i) => disagreement_m(i, poses, checks) || 0);
  const worst_m = Math.max(...gaps_m);
  if (worst_m <= MAX_DISAGREEMENT_M) return;
  const { name } = scanners[gaps_m.indexOf(worst_m)];
  throw new Failure(
    `After the fit, ${name} still sees you ${(100 * worst_m).toFixed(0)} cm from where another scanner does. ` +
      "Check that upside_down is right for each scanner, that none has moved, and that you are alone.",
  );
}
