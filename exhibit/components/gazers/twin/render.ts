// What a camera sees: one ray for each pixel, into a floor of lit tiles with people on it.
import { type Colour, visitorColour } from "../../../../core/colour.ts";
import type { FloorPlan } from "../../../../core/floor_plan.ts";
import { dot, subtract, type Vector } from "../../../../core/vector.ts";
import type { Person } from "../../../twin/crowd/crowd.ts";
import type { Viewpoint } from "./lens.ts";

export const WIDTH = 320;
export const HEIGHT = 240;

export interface Scene {
  readonly floor?: { readonly plan: FloorPlan; readonly lights: Uint8Array };
  readonly people: readonly Person[];
}

/** In grey levels. A tile's glass gives back some of the room's light, and its lamps add the rest. */
const GREY = { wall: 24, ground: 38, joint: 14, glass: 44 };
const LAMP_GAIN = 0.75;
const JOINT_M = 0.03;
const SKIN: Colour = [0.75, 0.56, 0.45];
const TROUSERS: Colour = [0.2, 0.22, 0.32];
/** An adult of 1.75 m as ellipsoids: the height of each one's middle, and its radii across and up. */
const BODY = [
  { z_m: 0.5, across_m: 0.17, up_m: 0.52, colour: TROUSERS },
  { z_m: 1.15, across_m: 0.23, up_m: 0.4, colour: undefined },
  { z_m: 1.63, across_m: 0.1, up_m: 0.12, colour: SKIN },
];

/** Renders are one at a time, so they share these. */
const rays = new Float32Array(3 * WIDTH * HEIGHT);
const depths = new Float32Array(WIDTH * HEIGHT);

export function render({ floor, people }: Scene, view: Viewpoint): Uint8Array {
  const rgb = new Uint8Array(3 * WIDTH * HEIGHT);
  castRays(view);
  paintFloor(rgb, view.origin, floor);
  for (const { id, x_m, y_m, weight_kg, wheelchair } of people) {
    const size = Math.min(1, Math.cbrt(weight_kg / 60));
    const [wide, tall] = wheelchair ? [1.3, 0.75] : [size, size];
    for (const { z_m, across_m, up_m, colour = visitorColour(id) } of BODY) {
      paintEllipsoid(rgb, view, [x_m, y_m, tall * z_m], wide * across_m, tall * up_m, colour);
    }
  }
  return rgb;
}

function castRays({ forward, right, up, span, barrel }: Viewpoint): void {
  const [fx, fy, fz] = forward;
  const [rx, ry, rz] = right;
  const [ux, uy, uz] = up;
  for (let row = 0, at = 0; row < HEIGHT; row++) {
    const v = (HEIGHT / 2 - row - 0.5) * span / WIDTH;
    for (let column = 0; column < WIDTH; column++) {
      const u = (column + 0.5 - WIDTH / 2) * span / WIDTH;
      const bulge = 1 + barrel * (u * u + v * v);
      rays[at++] = fx + bulge * (u * rx + v * ux);
      rays[at++] = fy + bulge * (u * ry + v * uy);
      rays[at++] = fz + bulge * (u * rz + v * uz);
    }
  }
}

function paintFloor(rgb: Uint8Array, [ox, oy, oz]: Vector, floor: Scene["floor"]): void {
  const tiles = floor && new TileFinder(floor.plan);
  for (let pixel = 0, at = 0; pixel < depths.length; pixel++, at += 3) {
    const depth = rays[at + 2] < -1e-3 ? -oz / rays[at + 2] : Infinity;
    depths[pixel] = depth;
    const tile = tiles && depth < Infinity ? tiles.at(ox + depth * rays[at], oy + depth * rays[at + 1]) : OFF_FLOOR;
    if (tile >= 0) {
      for (let i = 0; i < 3; i++) rgb[at + i] = GREY.glass + LAMP_GAIN * floor!.lights[3 * tile + i];
    } else {
      const grey = tile === JOINT ? GREY.joint : depth < Infinity ? GREY.ground : GREY.wall;
      for (let i = 0; i < 3; i++) rgb[at + i] = grey;
    }
  }
}

const OFF_FLOOR = -1;
const JOINT = -2;

/** Neighbouring pixels mostly see the same tile, so the last one is tried first. */
class TileFinder {
  #last = 0;
  readonly #normals: Float64Array;
  readonly #half_m: number;

  constructor(private readonly plan: FloorPlan) {
    const { shape, angle_rad, pitch_m } = plan.layout;
    const angles = shape === "hexagon" ? [0, Math.PI / 3, 2 * Math.PI / 3] : [0, Math.PI / 2, 0];
    this.#normals = Float64Array.from(
      angles.flatMap((each) => [Math.cos(angle_rad + each), Math.sin(angle_rad + each)]),
    );
    this.#half_m = pitch_m / 2;
  }

  at(x_m: number, y_m: number): number {
    let out_m = this.#fromMiddle_m(x_m, y_m);
    if (out_m > this.#half_m) {
      const { min, max } = this.plan.bounds;
      if (Math.max(min.x_m - x_m, x_m - max.x_m, min.y_m - y_m, y_m - max.y_m) > 1.5 * this.#half_m) return OFF_FLOOR;
      const tile = this.plan.tileAt(x_m, y_m);
      if (tile < 0) return OFF_FLOOR;
      this.#last = tile;
      out_m = this.#fromMiddle_m(x_m, y_m);
    }
    return out_m > this.#half_m - JOINT_M / 2 ? JOINT : this.#last;
  }

  #fromMiddle_m(x_m: number, y_m: number): number {
    const n = this.#normals;
    const x = x_m - this.plan.x_m[this.#last];
    const y = y_m - this.plan.y_m[this.#last];
    return Math.max(Math.abs(x * n[0] + y * n[1]), Math.abs(x * n[2] + y * n[3]), Math.abs(x * n[4] + y * n[5]));
  }
}

function paintEllipsoid(
  rgb: Uint8Array,
  view: Viewpoint,
  middle: Vector,
  across_m: number,
  up_m: number,
  colour: Colour,
): void {
  const way = subtract(middle, view.origin);
  const ahead_m = dot(way, view.forward);
  const radius_m = Math.max(across_m, up_m);
  if (ahead_m <= radius_m) return;
  const scale = WIDTH / view.span / ahead_m;
  const u = scale * dot(way, view.right);
  const v = -scale * dot(way, view.up);
  // A generous box, since perspective stretches the outline and the lens draws it inward.
  const reach = 1.3 * scale * radius_m * ahead_m / (ahead_m - radius_m) + 0.08 * Math.hypot(u, v);
  const left = Math.max(0, Math.floor(WIDTH / 2 + u - reach));
  const right = Math.min(WIDTH, WIDTH / 2 + u + reach);
  const top = Math.max(0, Math.floor(HEIGHT / 2 + v - reach));
  const bottom = Math.min(HEIGHT, HEIGHT / 2 + v + reach);
  const cx = way[0] / across_m;
  const cy = way[1] / across_m;
  const cz = way[2] / up_m;
  for (let row = top; row < bottom; row++) {
    for (let pixel = row * WIDTH + left; pixel < row * WIDTH + right; pixel++) {
      const x = rays[3 * pixel] / across_m;
      const y = rays[3 * pixel + 1] / across_m;
      const z = rays[3 * pixel + 2] / up_m;
      const a = x * x + y * y + z * z;
      const b = x * cx + y * cy + z * cz;
      const discriminant = b * b - a * (cx * cx + cy * cy + cz * cz - 1);
      if (discriminant < 0) continue;
      const depth = (b - Math.sqrt(discriminant)) / a;
      if (depth >= depths[pixel]) continue;
      depths[pixel] = depth;
      const shade = 70 + 130 * Math.sqrt(discriminant / a);
      for (let i = 0; i < 3; i++) rgb[3 * pixel + i] = shade * colour[i];
    }
  }
}
