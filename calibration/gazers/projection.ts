// Where a tile should appear in a picture, and how to put it there.
import type { FloorPlan } from "../../core/floor_plan.ts";
import { add, dot, length, subtract, type Vector } from "../../core/vector.ts";
import type { CameraHead } from "../../edge/gazers/optics.ts";
import type { Joints } from "../../mqtt/topics/aiming.ts";
import type { Blob } from "../../mqtt/topics/gazers.ts";

/** Right of and above the middle of the picture, in picture widths. */
export type Spot = readonly [number, number];
export type Patch = Pick<Blob, "x" | "y" | "area">;

export interface Eye {
  readonly head: CameraHead;
  /** The picture's width at a distance of one. */
  readonly span: number;
  /** What lies at radius r, in the units of `span`, appears at r / (1 + barrel r²). */
  readonly barrel: number;
}

/** Keeps what is beside or behind the camera finite, and on the side where it lies. */
const MIN_DEPTH_M = 0.2;

export function middleOf(plan: FloorPlan, tile: number): Vector {
  return [plan.x_m[tile], plan.y_m[tile], 0];
}

/** `size` is that of the part that shines, as a share of the pitch. */
export function cornersOf(plan: FloorPlan, tile: number, size = 1): Vector[] {
  const { shape, pitch_m, angle_rad } = plan.layout;
  const sides = shape === "hexagon" ? 6 : 4;
  const radius_m = size * pitch_m / 2 / Math.cos(Math.PI / sides);
  return Array.from({ length: sides }, (_, i) => {
    const angle = angle_rad + (2 * i + 1) * Math.PI / sides;
    return add(middleOf(plan, tile), [Math.cos(angle), Math.sin(angle), 0], radius_m);
  });
}

export function project({ head, span, barrel }: Eye, joints: Joints, places: readonly Vector[]): Spot[] {
  const { forward, right, up } = head.picture(joints);
  return places.map((place) => {
    const way = subtract(place, head.origin);
    const depth_m = Math.max(MIN_DEPTH_M, dot(way, forward));
    const x = dot(way, right) / depth_m;
    const y = dot(way, up) / depth_m;
    const scale = 1 / span / (1 + barrel * Math.min(1, x * x + y * y));
    return [scale * x, scale * y];
  });
}

/** The centroid and area of a polygon. In perspective, that centroid is not where the tile's middle appears. */
export function patchOf(outline: readonly Spot[]): Patch {
  let twice = 0;
  let x = 0;
  let y = 0;
  outline.forEach(([ax, ay], i) => {
    const [bx, by] = outline[(i + 1) % outline.length];
    const cross = ax * by - bx * ay;
    twice += cross;
    x += (ax + bx) * cross;
    y += (ay + by) * cross;
  });
  return twice === 0 ? { x: 0, y: 0, area: 0 } : { x: x / (3 * twice), y: y / (3 * twice), area: Math.abs(twice) / 2 };
}

/** The part of a polygon that is in the picture (Sutherland and Hodgman 1974). */
export function cropped(outline: readonly Spot[], aspect: number): readonly Spot[] {
  const edges = [[0, 1, 0.5], [0, -1, 0.5], [1, 1, 0.5 / aspect], [1, -1, 0.5 / aspect]];
  return edges.reduce((polygon, [axis, side, limit]) =>
    polygon.flatMap((a, i): Spot[] => {
      const b = polygon[(i + 1) % polygon.length];
      const outA = side * a[axis] - limit;
      const outB = side * b[axis] - limit;
      const share = outA / (outA - outB);
      const crossing: Spot[] = outA > 0 === outB > 0
        ? []
        : [[a[0] + share * (b[0] - a[0]), a[1] + share * (b[1] - a[1])]];
      return outA > 0 ? crossing : [a, ...crossing];
    }), outline);
}

/** The ways to put a place near a spot of the picture. The fit uses the joints as they are, so near is enough. */
export function aimings(eye: Eye, place: Vector, [x, y]: Spot): Joints[] {
  const { head, span } = eye;
  const width_m = span * length(subtract(place, head.origin));
  return head.solutions(place).flatMap((straight) => {
    const { right, up } = head.picture(straight);
    const gap = ({ pan, tilt }: Joints): number => Math.abs(pan - straight.pan) + Math.abs(tilt - straight.tilt);
    return head.solutions(add(add(place, right, -x * width_m), up, -y * width_m))
      .sort((a, b) => gap(a) - gap(b)).slice(0, 1);
  });
}
