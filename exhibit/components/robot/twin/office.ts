import { mounted, type Pose } from "../../../../core/odometry.ts";
import type { Random } from "../../../../core/random.ts";
import { RADIANS_PER_DEGREE } from "../../../../core/vector.ts";
import type { Pair } from "../../../../edge/stereo/retina.ts";
import { Box, OFFICE } from "./box.ts";

/**
 * The head is set so that, as in figure 7 of Elliott and Shadbolt (2003), the pictures match best about 20 pixels apart
 * when they are 160 wide. Its right camera looks a little outward and upward.
 */
const HEAD = { height_m: 0.3, baseline_m: 0.09, field_deg: 40, outward_deg: 2.1, upward_deg: 0.8, right_gain: 0.95 };
const NOISE_LEVELS = 3;
const TEXTURE = { columns: 2048, rows: 512, texel_m: 0.005, shapes: 4000, least_m: 0.03, most_m: 0.7 };
const FURNITURE = 9;
const FLOOR_GREY = 70;

/** An upright rectangle on the floor: the front of a desk or a cabinet. */
interface Front extends Pose {
  readonly width_m: number;
  readonly height_m: number;
}

/** A furnished room around the origin, as a robot's two cameras see it. */
export class Office {
  readonly #walls = new Box(OFFICE);
  readonly #texture = new Uint8Array(TEXTURE.columns * TEXTURE.rows).fill(150);
  readonly #furniture: Front[];
  readonly #noise: Int8Array;

  constructor(private readonly random: Random) {
    // Overlapping shapes whose sizes follow a power law have the statistics of photographs (Lee and others 2001).
    const { columns, rows, texel_m, shapes, least_m, most_m } = TEXTURE;
    const sides = Array.from({ length: shapes }, () => random.uniform(1 / most_m, 1 / least_m) ** -1 / texel_m);
    for (const side of sides.sort((a, b) => b - a)) {
      const u = random.index(columns);
      const v = random.index(rows);
      const grey = 20 + random.index(220);
      const aspect = random.uniform(0.5, 2);
      for (let i = u; i < u + side / aspect; i++) {
        this.#texture.fill(grey, i % columns * rows + v, i % columns * rows + Math.min(rows, v + side * aspect));
      }
    }
    this.#furniture = Array.from({ length: FURNITURE }, (_, i) => {
      const heading_rad = 2 * Math.PI * (i + random.uniform(0, 0.5)) / FURNITURE;
      const away_m = random.uniform(1.4, 1.85);
      const x_m = away_m * Math.cos(heading_rad);
      const y_m = away_m * Math.sin(heading_rad);
      return { x_m, y_m, heading_rad, width_m: random.uniform(0.4, 1), height_m: random.uniform(0.45, 1.3) };
    });
    this.#noise = Int8Array.from({ length: 1 << 16 }, () => Math.round(random.normal(0, NOISE_LEVELS)));
  }

  render(robot: Pose, [width, height]: readonly [number, number]): Pair {
    const pair = new Uint8ClampedArray(2 * width * height);
    const focal_px = width / 2 / Math.tan(HEAD.field_deg * RADIANS_PER_DEGREE / 2);
    const { columns, rows, texel_m } = TEXTURE;
    let noise = this.random.index(1 << 16);
    for (const eye of [0, 1]) {
      const heading_rad = -eye * HEAD.outward_deg * RADIANS_PER_DEGREE;
      const camera = mounted(robot, { x_m: 0, y_m: (0.5 - eye) * HEAD.baseline_m, heading_rad });
      const horizon_px = height / 2 + eye * focal_px * HEAD.upward_deg * RADIANS_PER_DEGREE;
      const gain = eye ? HEAD.right_gain : 1;
      for (let x = 0; x < width; x++) {
        const aside_rad = Math.atan((width / 2 - x - 0.5) / focal_px);
        // From the bottom up, each surface is seen until the ray passes over it.
        let y = height - 1;
        for (const { range_m, along_m, height_m } of this.#surfaces(camera, camera.heading_rad + aside_rad)) {
          const pixel_m = range_m * Math.cos(aside_rad) / focal_px;
          const column = (Math.floor(along_m / texel_m) & columns - 1) * rows;
          for (; y >= 0; y--) {
            const z_m = HEAD.height_m + (horizon_px - y - 0.5) * pixel_m;
            if (z_m > height_m) break;
            const grey = z_m < 0 ? FLOOR_GREY : this.#texture[column + (z_m / texel_m & rows - 1)];
            pair[(eye * height + y) * width + x] = gain * grey + this.#noise[noise++ & 0xffff];
          }
        }
      }
    }
    return new Uint8Array(pair.buffer);
  }

  /** Nearest first. `along_m` is the place in the texture. */
  #surfaces({ x_m, y_m }: Pose, heading_rad: number): { range_m: number; along_m: number; height_m: number }[] {
    const dx = Math.cos(heading_rad);
    const dy = Math.sin(heading_rad);
    const { range_m } = this.#walls.cast(x_m, y_m, dx, dy);
    const u = x_m + range_m * dx;
    const v = y_m + range_m * dy;
    const surfaces = [{ range_m, along_m: Math.atan2(v, u) * 3, height_m: Infinity }];
    this.#furniture.forEach((front, i) => {
      const nx = Math.cos(front.heading_rad);
      const ny = Math.sin(front.heading_rad);
      const range_m = ((front.x_m - x_m) * nx + (front.y_m - y_m) * ny) / (dx * nx + dy * ny);
      const aside_m = (y_m + range_m * dy - front.y_m) * nx - (x_m + range_m * dx - front.x_m) * ny;
      if (range_m > 0 && Math.abs(aside_m) < front.width_m / 2) {
        surfaces.push({ range_m, along_m: i + aside_m, height_m: front.height_m });
      }
    });
    return surfaces.sort((a, b) => a.range_m - b.range_m);
  }
}

/** On a circle around the origin, facing along it anticlockwise. */
export function onCircle(travel_m: number, diameter_m = 1): Pose {
  const angle_rad = 2 * travel_m / diameter_m;
  return {
    x_m: diameter_m / 2 * Math.sin(angle_rad),
    y_m: -diameter_m / 2 * Math.cos(angle_rad),
    heading_rad: angle_rad,
  };
}
