import { clamp } from "../../../../core/arithmetic.ts";
import { mounted, type Pose } from "../../../../core/odometry.ts";
import type { Random } from "../../../../core/random.ts";
import { discsOf, type OverheadConfig, viewOf } from "../../../../edge/overhead/config.ts";

const GREY = { floor: 150, outside: 25, robot: 40 };
const NOISE_LEVELS = 6;
/** The light falls by this share toward the picture's corners. */
const VIGNETTE = 0.3;
/** The robot's cable comes down from above, and lies across it from this direction. */
const CABLE = { from_rad: 2.2, width_m: 0.005, clear_m: 0.008 };

/** Returns a function that draws what a camera over the arena sees. The picture is valid until the next call. */
export function overheadView(config: OverheadConfig, robot_m: number, random: Random): (pose: Pose) => Uint8Array {
  const [width, height] = config.picture;
  const { centre_px, px_per_m, turn_rad } = viewOf(config);
  const discs = discsOf(config);
  const shade = (x: number, y: number): number => 1 - 2 * VIGNETTE * ((x / width - 0.5) ** 2 + (y / height - 0.5) ** 2);
  const noise = Float32Array.from({ length: 4096 }, () => random.normal(0, NOISE_LEVELS));
  const empty = Uint8ClampedArray.from({ length: 3 * width * height }, (_, i) => {
    const x = Math.floor(i / 3) % width;
    const y = Math.floor(i / 3 / width);
    const isInside = Math.hypot(x - centre_px[0], y - centre_px[1]) < config.arena.radius_m * px_per_m;
    return shade(x, y) * (isInside ? GREY.floor : GREY.outside) + noise[random.index(noise.length)];
  });
  const picture = empty.slice();
  const toPixels = (pose: Pose): [number, number] => {
    const { x_m, y_m } = mounted({ x_m: 0, y_m: 0, heading_rad: turn_rad }, pose);
    return [centre_px[0] + x_m * px_per_m - 0.5, centre_px[1] - y_m * px_per_m - 0.5];
  };
  const along = Math.cos(CABLE.from_rad);
  const across = Math.sin(CABLE.from_rad);
  return (pose) => {
    picture.set(empty);
    const [u, v] = toPixels(pose);
    let drawn = random.index(noise.length);
    const paint = ([cx, cy]: number[], radius_m: number, rgb: ArrayLike<number>): void => {
      const radius = radius_m * px_per_m;
      for (let y = Math.max(0, Math.floor(cy - radius)); y <= Math.min(height - 1, cy + radius + 1); y++) {
        for (let x = Math.max(0, Math.floor(cx - radius)); x <= Math.min(width - 1, cx + radius + 1); x++) {
          const isUnderCable = (x - u) * along + (v - y) * across > CABLE.clear_m * px_per_m &&
            Math.abs((v - y) * along - (x - u) * across) < CABLE.width_m * px_per_m / 2;
          const cover = clamp(radius + 0.5 - Math.sqrt((x - cx) ** 2 + (y - cy) ** 2));
          for (let c = 0, at = 3 * (y * width + x); c < 3; c++, at++) {
            const level = shade(x, y) * (isUnderCable ? GREY.robot : rgb[c]) + noise[drawn++ % noise.length];
            picture[at] += cover * (level - picture[at]);
          }
        }
      }
    };
    paint([u, v], robot_m, [GREY.robot, GREY.robot, GREY.robot]);
    for (const { x_m, y_m, rgb } of discs) {
      paint(toPixels(mounted(pose, { x_m, y_m, heading_rad: 0 })), config.discs.diameter_m / 2, rgb);
    }
    return new Uint8Array(picture.buffer);
  };
}
