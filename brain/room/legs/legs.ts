// Finds legs among the returns of one scan.
import type { Point } from "../../../core/floor_plan.ts";
import { RADIANS_PER_DEGREE } from "../../../core/vector.ts";
import { type Foreground, placeOf, type ScannerPose } from "../../../mqtt/topics/scanners.ts";

/** The middle of something that may be a leg. */
export interface Leg extends Point {
  readonly range_m: number;
  /** How long before the end of its scan it was seen. */
  readonly age_s: number;
  readonly returns: number;
  /** It has about the returns that a whole leg gives. One that has not may be partly hidden, or be a stray return. */
  readonly isClear: boolean;
  /** It was not cut from something wider. */
  readonly standsFree: boolean;
}

interface Return extends Point {
  readonly angle_deg: number;
  readonly range_m: number;
  readonly age_s: number;
}

/** A beam meets the near side of a leg, which is on average π/4 of its radius of 6 cm before the middle. */
const DEPTH_M = 0.047;
/** Returns are of one thing if they are nearer than this plus the spacing of the beams. */
const GAP_M = 0.08;
/** So many beams in a row may be lost within one thing. */
const LOST_BEAMS = 1.6;
/** The widths of a leg in its trousers. */
const WIDTH_M = { least: 0.055, most: 0.23 };
/** Something wider than this that is no deeper than that is a door, a box or a wall. */
const FLAT = { width_m: 0.5, depth_m: 0.05 };
/** No row of people is so wide without a gap. */
const WIDEST_M = 1.2;

export function findLegs(pose: ScannerPose, { step_deg, angles_deg, ranges_m, ages_ms }: Foreground): Leg[] {
  const returns = ranges_m.map((range_m, i): Return => {
    const { x_m, y_m } = placeOf(pose, angles_deg[i], range_m);
    return { x_m, y_m, range_m, angle_deg: angles_deg[i], age_s: ages_ms[i] / 1000 };
  });
  const clusters = clustered(returns, step_deg);
  return clusters.flatMap((cluster, i) => {
    if (isFurniture(cluster)) return [];
    const isFringe = cluster.length === 1 &&
      [clusters[i - 1]?.at(-1), clusters[i + 1]?.[0]].some((other) => other && shades(other, cluster[0], step_deg));
    const parts = split(cluster, step_deg);
    return parts.map((part) => legOf(part, pose, step_deg, { isFringe, standsFree: parts.length === 1 }));
  });
}

function distance_m(a: Point, b: Point): number {
  return Math.sqrt((a.x_m - b.x_m) ** 2 + (a.y_m - b.y_m) ** 2);
}

function spacing_m({ range_m }: Return, step_deg: number): number {
  return range_m * step_deg * RADIANS_PER_DEGREE;
}

function beamsApart(a: Return, b: Return, step_deg: number): number {
  const turn_deg = Math.abs(a.angle_deg - b.angle_deg) % 360;
  return Math.min(turn_deg, 360 - turn_deg) / step_deg;
}

/** A beam that grazes a nearer thing may give a range at which there is nothing. */
function shades(nearer: Return, further: Return, step_deg: number): boolean {
  return nearer.range_m < further.range_m && beamsApart(nearer, further, step_deg) < LOST_BEAMS;
}

function clustered(returns: readonly Return[], step_deg: number): Return[][] {
  const areJoined = (a: Return, b: Return): boolean =>
    beamsApart(a, b, step_deg) < 1 + LOST_BEAMS && distance_m(a, b) < GAP_M + spacing_m(a, step_deg);
  const clusters: Return[][] = [];
  for (const [i, each] of returns.entries()) {
    if (i > 0 && areJoined(returns[i - 1], each)) clusters[clusters.length - 1].push(each);
    else clusters.push([each]);
  }
  // A whole turn ends where it began.
  if (clusters.length > 1 && areJoined(returns[returns.length - 1], returns[0])) {
    clusters[0].unshift(...clusters.pop()!);
  }
  return clusters;
}

function isFurniture(cluster: readonly Return[]): boolean {
  const first = cluster[0];
  const last = cluster[cluster.length - 1];
  const width_m = distance_m(first, last);
  if (width_m < FLAT.width_m) return false;
  const offChord_m = ({ x_m, y_m }: Point): number =>
    Math.abs((x_m - first.x_m) * (last.y_m - first.y_m) - (y_m - first.y_m) * (last.x_m - first.x_m)) / width_m;
  return width_m > WIDEST_M || cluster.every((each) => offChord_m(each) < FLAT.depth_m);
}

/** Cuts what is too wide for one leg, at the widest gap that is near its middle. */
function split(cluster: Return[], step_deg: number): Return[][] {
  const { length } = cluster;
  const width_m = distance_m(cluster[0], cluster[length - 1]) + spacing_m(cluster[0], step_deg);
  if (length < 2 || width_m <= WIDTH_M.most) return [cluster];
  let cut = 1;
  let best = 0;
  for (let i = 1; i < length; i++) {
    const merit = distance_m(cluster[i - 1], cluster[i]) * i * (length - i);
    if (merit <= best) continue;
    best = merit;
    cut = i;
  }
  return [...split(cluster.slice(0, cut), step_deg), ...split(cluster.slice(cut), step_deg)];
}

function legOf(
  part: readonly Return[],
  pose: ScannerPose,
  step_deg: number,
  { isFringe, standsFree }: { isFringe: boolean; standsFree: boolean },
): Leg {
  let x_m = 0;
  let y_m = 0;
  for (const each of part) {
    x_m += (each.x_m - pose.x_m) / part.length;
    y_m += (each.y_m - pose.y_m) / part.length;
  }
  const range_m = Math.max(Math.sqrt(x_m * x_m + y_m * y_m), DEPTH_M);
  return {
    x_m: pose.x_m + x_m * (1 + DEPTH_M / range_m),
    y_m: pose.y_m + y_m * (1 + DEPTH_M / range_m),
    range_m,
    age_s: part[part.length >> 1].age_s,
    returns: part.length,
    standsFree,
    isClear: !isFringe && part.length * spacing_m(part[0], step_deg) >= WIDTH_M.least,
  };
}
