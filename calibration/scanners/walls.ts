// Puts a group of scanners into the space, as one rigid thing, so that the walls which they see lie on its outline.
import { apart } from "../../core/floor_layout.ts";
import type { Point } from "../../core/floor_plan.ts";
import { mounted, type Pose, wrapped } from "../../core/odometry.ts";
import { outside_m, type Polygon } from "../../core/polygon.ts";
import { RADIANS_PER_DEGREE } from "../../core/vector.ts";
import { leastSquares } from "../least_squares.ts";
import { placed } from "./walk.ts";

export interface Member {
  /** In the group's frame. */
  readonly pose: Pose;
  /** Where it was believed to be, in the space. */
  readonly believed: Pose;
  /** The background that it sees, in its own frame. */
  readonly background: readonly Point[];
}

export interface Placing {
  /** The group's frame in the space. */
  readonly frame: Pose;
  /** Whether the walls decided it. If not, it is the best fit to where the scanners were believed to be. */
  readonly isOnWalls: boolean;
}

/** How well a pose that was taken with a tape is known. */
const BELIEF = { place_m: 0.2, heading_rad: 10 * RADIANS_PER_DEGREE };
/** Background further than this from the outline is furniture. The fit narrows through these. */
const CAPTURE_M = [0.3, 0.1, 0.04];
export const ON_WALL_M = 0.05;
/** With a smaller share of the background on it, the outline is not where the walls are. */
const LEAST_ON_WALLS = 0.3;
const TRIED_TURNS_DEG = [0, -15, 15];
const MAX_POINTS = 400;
/** A fit that moves every scanner further than this has found the wrong walls, or the room turned round. */
const MAX_MOVE_M = 1;

export function shareOnWalls(outline: Polygon, points: readonly Point[]): number {
  return points.filter((point) => Math.abs(outside_m(outline, point)) <= ON_WALL_M).length / points.length;
}

export function placeGroup(members: readonly Member[], outline: Polygon | undefined): Placing {
  const all = members.flatMap(({ pose, background }) => background.map((point) => placed(pose, point)));
  const points = all.filter((_, i) => i % Math.ceil(all.length / MAX_POINTS) === 0);
  const guesses = members.flatMap(({ pose, believed }) =>
    TRIED_TURNS_DEG.map((turn_deg) =>
      frameOf(pose, { ...believed, heading_rad: believed.heading_rad + turn_deg * RADIANS_PER_DEGREE })
    )
  );
  const byBelief = best(guesses, (frame) => doubts(frame, members));
  if (outline === undefined || points.length === 0) return { frame: byBelief, isOnWalls: false };

  let candidates = [byBelief, ...guesses];
  for (const capture_m of CAPTURE_M) {
    candidates = [best(candidates, (frame) => [
      ...doubts(frame, members),
      ...points.map((point) => bounded(outside_m(outline, placed(frame, point)) / capture_m)),
    ])];
  }
  const [frame] = candidates;
  const isNear = members.some(({ pose, believed }) => apart(mounted(frame, pose), believed) <= MAX_MOVE_M);
  const isOnWalls = isNear && shareOnWalls(outline, points.map((point) => placed(frame, point))) >= LEAST_ON_WALLS;
  return { frame: isOnWalls ? frame : byBelief, isOnWalls };
}

/** A residual that counts for little once it is far beyond 1 (Geman and McClure). */
function bounded(residual: number): number {
  return residual / Math.sqrt(1 + residual * residual);
}

function doubts(frame: Pose, members: readonly Member[]): number[] {
  return members.flatMap(({ pose, believed }) => {
    const { x_m, y_m, heading_rad } = mounted(frame, pose);
    const turn = wrapped(heading_rad - believed.heading_rad) / BELIEF.heading_rad;
    return [(x_m - believed.x_m) / BELIEF.place_m, (y_m - believed.y_m) / BELIEF.place_m, turn].map(bounded);
  });
}

/** The frame in which one pose becomes another. */
function frameOf(own: Pose, wanted: Pose): Pose {
  const heading_rad = wanted.heading_rad - own.heading_rad;
  const turned = placed({ x_m: 0, y_m: 0, heading_rad }, own);
  return { x_m: wanted.x_m - turned.x_m, y_m: wanted.y_m - turned.y_m, heading_rad };
}

function best(starts: readonly Pose[], residualsOf: (frame: Pose) => number[]): Pose {
  const poseOf = ([x_m, y_m, heading_rad]: readonly number[]): Pose => ({ x_m, y_m, heading_rad });
  const fits = starts.map((it) =>
    leastSquares([it.x_m, it.y_m, it.heading_rad], (values) => residualsOf(poseOf(values)))
  );
  return poseOf(fits.reduce((a, b) => b.cost < a.cost ? b : a).values);
}
