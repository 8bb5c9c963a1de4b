// Geometry of outlines. An outline's last corner joins its first, and its corners may go round either way.
import { clamp } from "./arithmetic.ts";
import type { Point } from "./floor_plan.ts";

export type Polygon = readonly Point[];

/** Each side, as its two ends. Side i starts at corner i. */
export function sidesOf(polygon: Polygon): [Point, Point][] {
  return polygon.map((corner, i) => [corner, polygon[(i + 1) % polygon.length]]);
}

export function area_m2(polygon: Polygon): number {
  return Math.abs(sidesOf(polygon).reduce((sum, [a, b]) => sum + a.x_m * b.y_m - b.x_m * a.y_m, 0)) / 2;
}

export function boxOf(points: readonly Point[]): { min: Point; max: Point } {
  const extreme = (pick: (a: number, b: number) => number): Point => ({
    x_m: points.map(({ x_m }) => x_m).reduce((a, b) => pick(a, b)),
    y_m: points.map(({ y_m }) => y_m).reduce((a, b) => pick(a, b)),
  });
  return { min: extreme(Math.min), max: extreme(Math.max) };
}

/** How far a point lies outside the outline. Inside it, the distance to the nearest side is negative. */
export function outside_m(polygon: Polygon, { x_m, y_m }: Point): number {
  let isInside = false;
  let least_m2 = Infinity;
  let a = polygon[polygon.length - 1];
  for (const b of polygon) {
    const dx_m = b.x_m - a.x_m;
    const dy_m = b.y_m - a.y_m;
    // A ray to the right crosses an odd number of sides if it starts inside.
    if (a.y_m > y_m !== b.y_m > y_m && x_m < a.x_m + dx_m * (y_m - a.y_m) / dy_m) isInside = !isInside;
    const along = clamp(((x_m - a.x_m) * dx_m + (y_m - a.y_m) * dy_m) / (dx_m * dx_m + dy_m * dy_m || 1));
    least_m2 = Math.min(least_m2, (a.x_m + along * dx_m - x_m) ** 2 + (a.y_m + along * dy_m - y_m) ** 2);
    a = b;
  }
  return isInside ? -Math.sqrt(least_m2) : Math.sqrt(least_m2);
}

/** The first two sides that cross or touch, and are not neighbours, by their indices. */
export function crossingOf(polygon: Polygon): [number, number] | undefined {
  const sides = sidesOf(polygon);
  for (let i = 0; i < sides.length; i++) {
    const last = i === 0 ? sides.length - 2 : sides.length - 1;
    for (let j = i + 2; j <= last; j++) if (meet(sides[i], sides[j])) return [i, j];
  }
  return undefined;
}

/** Positive if c lies to the left of the line from a to b, and 0 if it lies on it. */
function turn(a: Point, b: Point, c: Point): number {
  return Math.sign((b.x_m - a.x_m) * (c.y_m - a.y_m) - (b.y_m - a.y_m) * (c.x_m - a.x_m));
}

function meet([a, b]: [Point, Point], [c, d]: [Point, Point]): boolean {
  const overlap = (key: keyof Point): boolean =>
    Math.max(a[key], b[key]) >= Math.min(c[key], d[key]) && Math.max(c[key], d[key]) >= Math.min(a[key], b[key]);
  return overlap("x_m") && overlap("y_m") && turn(a, b, c) * turn(a, b, d) <= 0 && turn(c, d, a) * turn(c, d, b) <= 0;
}

export function rectangle({ x_m, y_m }: Point, width_m: number, depth_m: number): Polygon {
  return [[-1, -1], [1, -1], [1, 1], [-1, 1]].map(([x, y]) => ({
    x_m: x_m + x * width_m / 2,
    y_m: y_m + y * depth_m / 2,
  }));
}

/** So many corners keep within half a percent of a circle's radius. */
const CIRCLE_CORNERS = 32;

export function circle({ x_m, y_m }: Point, radius_m: number): Polygon {
  return Array.from({ length: CIRCLE_CORNERS }, (_, i) => {
    const angle_rad = 2 * Math.PI * i / CIRCLE_CORNERS;
    return { x_m: x_m + radius_m * Math.cos(angle_rad), y_m: y_m + radius_m * Math.sin(angle_rad) };
  });
}
