// Solves the scanners' poses against each other, from where each saw one walker at the same moments.
import { quantile } from "../../core/arithmetic.ts";
import { apart } from "../../core/floor_layout.ts";
import type { Point } from "../../core/floor_plan.ts";
import { mounted, type Pose } from "../../core/odometry.ts";
import { leastSquares } from "../least_squares.ts";

/** Where a scanner saw the walker, in its own frame. */
export type Glimpse = readonly [t_s: number, x_m: number, y_m: number];

/** One moment, as two scanners saw it. */
export interface Match {
  readonly scanners: readonly [number, number];
  readonly places: readonly [Point, Point];
}

/** Glimpses further apart in time say too little of the way between them. */
const MAX_GAP_S = 0.25;
/** The spread of two scanners' views of one walker. What is far beyond it is someone else, or a stray return. */
const NOISE_M = 0.05;
/** Two scanners are tied by so many matches, if those spread so far. */
const TIE = { matches: 30, spread_m: 0.5 };
/** The fit takes at most about so many matches for each scanner. */
const MATCHES_EACH = 400;

export function placed(pose: Pose, { x_m, y_m }: Point): Point {
  return mounted(pose, { x_m, y_m, heading_rad: 0 });
}

export function matchesOf(walks: readonly (readonly Glimpse[])[]): Match[] {
  const matches: Match[] = [];
  for (const [a, walk] of walks.entries()) {
    for (let b = a + 1; b < walks.length; b++) {
      let next = 1;
      for (const [t_s, x_m, y_m] of walk) {
        while (next < walks[b].length && walks[b][next][0] < t_s) next++;
        if (next >= walks[b].length) break;
        const [from_s, fromX_m, fromY_m] = walks[b][next - 1];
        const [to_s, toX_m, toY_m] = walks[b][next];
        if (t_s < from_s || to_s - from_s > MAX_GAP_S || to_s === from_s) continue;
        const share = (t_s - from_s) / (to_s - from_s);
        const other = { x_m: fromX_m + share * (toX_m - fromX_m), y_m: fromY_m + share * (toY_m - fromY_m) };
        matches.push({ scanners: [a, b], places: [{ x_m, y_m }, other] });
      }
    }
  }
  return matches;
}

/** The median distance between this scanner's view of the walker and another's. NaN if no other saw them too. */
export function disagreement_m(scanner: number, poses: readonly Pose[], matches: readonly Match[]): number {
  const gaps_m = matches.filter(({ scanners }) => scanners.includes(scanner))
    .map(({ scanners: [a, b], places }) => apart(placed(poses[a], places[0]), placed(poses[b], places[1])));
  return quantile(gaps_m, 0.5);
}

/** Scanners that the walk ties together, with their poses in the frame of the first of them. */
export type Group = Map<number, Pose>;

export function solveGroups(count: number, matches: readonly Match[]): Group[] {
  const groups: Group[] = [];
  for (let first = 0; first < count; first++) {
    if (groups.some((group) => group.has(first))) continue;
    const group: Group = new Map([[first, { x_m: 0, y_m: 0, heading_rad: 0 }]]);
    for (let size = 0; size < group.size;) {
      size = group.size;
      for (let scanner = first + 1; scanner < count; scanner++) {
        if (group.has(scanner) || groups.some((other) => other.has(scanner))) continue;
        const pairs = pairsOf(scanner, group, matches);
        if (isTie(pairs)) group.set(scanner, robustRigidFit(pairs));
      }
    }
    groups.push(refined(group, matches));
  }
  return groups;
}

/** A place in a scanner's own frame, and the same in the frame of a group. */
type Pair = readonly [own: Point, common: Point];

function pairsOf(scanner: number, group: Group, matches: readonly Match[]): Pair[] {
  return matches.flatMap(({ scanners, places }): Pair[] => {
    const side = scanners.indexOf(scanner);
    const pose = side < 0 ? undefined : group.get(scanners[1 - side]);
    return pose ? [[places[side], placed(pose, places[1 - side])]] : [];
  });
}

function meanOf(points: readonly Point[]): Point {
  const mean = (key: keyof Point): number => points.reduce((sum, point) => sum + point[key], 0) / points.length;
  return { x_m: mean("x_m"), y_m: mean("y_m") };
}

function isTie(pairs: readonly Pair[]): boolean {
  const middle = meanOf(pairs.map(([own]) => own));
  return pairs.length >= TIE.matches && quantile(pairs.map(([own]) => apart(own, middle)), 0.75) >= TIE.spread_m;
}

/** The pose that best takes one set of places to the other (Procrustes), which needs no first guess. */
function rigidFit(pairs: readonly Pair[]): Pose {
  const from = meanOf(pairs.map(([own]) => own));
  const to = meanOf(pairs.map(([, common]) => common));
  let dot = 0;
  let cross = 0;
  for (const [own, common] of pairs) {
    dot += (own.x_m - from.x_m) * (common.x_m - to.x_m) + (own.y_m - from.y_m) * (common.y_m - to.y_m);
    cross += (own.x_m - from.x_m) * (common.y_m - to.y_m) - (own.y_m - from.y_m) * (common.x_m - to.x_m);
  }
  const heading_rad = Math.atan2(cross, dot);
  const turned = placed({ x_m: 0, y_m: 0, heading_rad }, from);
  return { x_m: to.x_m - turned.x_m, y_m: to.y_m - turned.y_m, heading_rad };
}

/** Fits again without the worst third. */
function robustRigidFit(pairs: readonly Pair[]): Pose {
  const rough = rigidFit(pairs);
  const miss_m = ([own, common]: Pair): number => apart(placed(rough, own), common);
  const limit_m = quantile(pairs.map(miss_m), 2 / 3);
  return rigidFit(pairs.filter((pair) => miss_m(pair) <= limit_m));
}

/**
 * Fits all of a group's poses at once. One more unknown is how far the walker's legs are thicker than usual, which would
 * otherwise draw scanners that face each other together.
 */
function refined(group: Group, all: readonly Match[]): Group {
  const [first, ...others] = group.keys();
  if (others.length === 0) return group;
  const own = all.filter(({ scanners }) => scanners.every((scanner) => group.has(scanner)));
  const every = Math.ceil(own.length / (MATCHES_EACH * group.size));
  const matches = own.filter((_, i) => i % every === 0);
  const groupOf = (values: readonly number[]): Group =>
    new Map([
      [first, group.get(first)!],
      ...others.map((
        scanner,
        i,
      ): [number, Pose] => [scanner, { x_m: values[3 * i], y_m: values[3 * i + 1], heading_rad: values[3 * i + 2] }]),
    ]);
  const start = others.map((scanner) => group.get(scanner)!).flatMap((it) => [it.x_m, it.y_m, it.heading_rad]);
  const { values } = leastSquares([...start, 0], (values) => {
    const poses = groupOf(values);
    const deeper_m = values[values.length - 1];
    const residuals = [deeper_m / NOISE_M];
    for (const { scanners, places } of matches) {
      const a = placed(poses.get(scanners[0])!, deepened(places[0], deeper_m));
      const b = placed(poses.get(scanners[1])!, deepened(places[1], deeper_m));
      const scale_m = Math.sqrt(NOISE_M ** 2 + ((a.x_m - b.x_m) ** 2 + (a.y_m - b.y_m) ** 2) / 4);
      residuals.push((a.x_m - b.x_m) / scale_m, (a.y_m - b.y_m) / scale_m);
    }
    return residuals;
  });
  return groupOf(values);
}

function deepened({ x_m, y_m }: Point, by_m: number): Point {
  const scale = 1 + by_m / Math.sqrt(x_m * x_m + y_m * y_m);
  return { x_m: x_m * scale, y_m: y_m * scale };
}
