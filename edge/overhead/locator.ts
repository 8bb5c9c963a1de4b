import { clamp } from "../../core/arithmetic.ts";
import { mounted, type Pose, wrapped } from "../../core/odometry.ts";
import { type Blob, BlobFinder } from "./blobs.ts";
import { discsOf, type OverheadConfig, viewOf } from "./config.ts";

/** The area that a disc may have, as a multiple of the area that the config gives. */
const AREA = { least: 0.4, most: 2.5 };
/** A disc with less than this share of the next one's area is partly hidden, and its centre is off. */
const WHOLE = 0.75;
/** How far the discs may lie from their places, in their circle's radius. */
const MISFIT = 0.25;
const MAX_CANDIDATES = 8;
/** The robot is first looked for this near to where it was, in that radius. */
const NEARBY = 4;

interface Fix extends Pose {
  readonly discs: number;
  readonly misfit: number;
}

/** Finds a robot by the three discs on its top, or by any two of them (Reger and others 2000). */
export class Locator {
  readonly #finder: BlobFinder;
  readonly #discs: ReturnType<typeof discsOf>;
  readonly #view: ReturnType<typeof viewOf>;
  #last: Blob | undefined;

  constructor(private readonly config: OverheadConfig) {
    this.#discs = discsOf(config);
    this.#view = viewOf(config);
    this.#finder = new BlobFinder(this.#discs.map(({ rgb }) => rgb), ...config.picture);
  }

  /** `rgb` is in rows from the top left. */
  locate(rgb: Uint8Array): Pose & { discs: number } | undefined {
    const { picture, discs: { circle_m } } = this.config;
    const reach = NEARBY * circle_m * this.#view.px_per_m;
    const around = ({ x, y }: Blob): number[] =>
      [x - reach, y - reach, x + reach, y + reach].map((edge, i) => clamp(Math.round(edge), 0, picture[i % 2]));
    const near = this.#last && this.#search(rgb, around(this.#last));
    return near?.discs === 3 ? near : this.#search(rgb, [0, 0, ...picture]);
  }

  #search(rgb: Uint8Array, area: readonly number[]): Fix | undefined {
    const usual = Math.PI * (this.config.discs.diameter_m * this.#view.px_per_m / 2) ** 2;
    const oddness = ({ area }: Blob): number => Math.abs(Math.log(area / usual));
    const [front, left, right] = this.#finder.find(rgb, area).map((blobs): (Blob | undefined)[] => [
      ...blobs.filter(({ area }) => area > AREA.least * usual && area < AREA.most * usual)
        .sort((a, b) => oddness(a) - oddness(b)).slice(0, MAX_CANDIDATES),
      undefined,
    ]);
    let best: Fix | undefined;
    for (const blobs of front.flatMap((a) => left.flatMap((b) => right.map((c) => [a, b, c])))) {
      const fix = this.#fit(blobs);
      if (!fix || best && (best.discs - fix.discs || fix.misfit - best.misfit) >= 0) continue;
      best = fix;
      this.#last = blobs.find(Boolean);
    }
    return best;
  }

  /** The rigid motion that brings the discs nearest to the blobs. */
  #fit(blobs: readonly (Blob | undefined)[]): Fix | undefined {
    const { centre_px, px_per_m, turn_rad } = this.#view;
    const seen = blobs.flatMap((blob, i) =>
      blob
        ? {
          ...this.#discs[i],
          area: blob.area,
          u: (blob.x - centre_px[0]) / px_per_m,
          v: (centre_px[1] - blob.y) / px_per_m,
        }
        : []
    ).sort((a, b) => b.area - a.area);
    if (seen.length === 3 && seen[2].area < WHOLE * seen[1].area) seen.pop();
    if (seen.length < 2) return undefined;
    const mean = (of: (disc: typeof seen[0]) => number): number =>
      seen.reduce((sum, disc) => sum + of(disc), 0) / seen.length;
    const [x0, y0, u0, v0] = (["x_m", "y_m", "u", "v"] as const).map((key) => mean((disc) => disc[key]));
    const heading_rad = Math.atan2(
      mean(({ x_m, y_m, u, v }) => (x_m - x0) * (v - v0) - (y_m - y0) * (u - u0)),
      mean(({ x_m, y_m, u, v }) => (x_m - x0) * (u - u0) + (y_m - y0) * (v - v0)),
    );
    const pose = mounted({ x_m: u0, y_m: v0, heading_rad }, { x_m: -x0, y_m: -y0, heading_rad: 0 });
    const misfit = mean(({ x_m, y_m, u, v }) => {
      const placed = mounted(pose, { x_m, y_m, heading_rad: 0 });
      return Math.hypot(placed.x_m - u, placed.y_m - v);
    }) / this.config.discs.circle_m;
    const found = mounted({ x_m: 0, y_m: 0, heading_rad: -turn_rad }, pose);
    const isInside = Math.hypot(found.x_m, found.y_m) < this.config.arena.radius_m;
    return misfit < MISFIT && isInside
      ? { ...found, heading_rad: wrapped(found.heading_rad), discs: seen.length, misfit }
      : undefined;
  }
}
