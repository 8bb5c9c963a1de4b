import type { FloorLayout, Point, Tile, TileShape } from "./floor_plan.ts";

export interface Grid {
  readonly shape: TileShape;
  readonly pitch_m: number;
  readonly columns: number;
  readonly rows: number;
}

/**
 * A full grid centred on the origin. Tiles are named 0, 1, 2... along the rows, from the lower left corner.
 *
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { gridLayout } from "innervate";
 *
 * const { tiles } = gridLayout({ shape: "square", pitch_m: 0.5, columns: 3, rows: 3 });
 * assert.equal(tiles.length, 9);
 * assert.deepEqual(tiles[0], { name: "0", x_m: -0.5, y_m: -0.5 });
 * ```
 */
export function gridLayout({ shape, pitch_m, columns, rows }: Grid): FloorLayout {
  const rowPitch_m = shape === "hexagon" ? pitch_m * Math.sqrt(3) / 2 : pitch_m;
  const stagger = shape === "hexagon" && rows > 1 ? 0.5 : 0;
  const tiles = Array.from({ length: columns * rows }, (_, i): Tile => {
    const row = Math.floor(i / columns);
    return {
      name: String(i),
      x_m: (i % columns + (row % 2) * stagger - (columns - 1 + stagger) / 2) * pitch_m,
      y_m: (row - (rows - 1) / 2) * rowPitch_m,
    };
  });
  return { shape, pitch_m, angle_rad: 0, tiles, ...defaultDoors(tiles) };
}

/** How many tiles are sampled to find the pitch. Each is compared with every other tile. */
const SURVEY_TILES = 101;
/** Ada's tiles (Eng and others 2003), assumed when a floor has one tile and so no pitch to measure. */
const ADA_PITCH_M = 0.66;

/**
 * A floor of any outline, from its tiles' centres. Shape, pitch and rotation are read from how the tiles lie.
 *
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { surveyedLayout } from "innervate";
 *
 * const layout = surveyedLayout([
 *   { name: "a", x_m: 0, y_m: 0 },
 *   { name: "b", x_m: 0.5, y_m: 0 },
 *   { name: "c", x_m: 0, y_m: 0.5 },
 *   { name: "d", x_m: 0.5, y_m: 0.5 },
 * ]);
 * assert.equal(layout.shape, "square");
 * assert.equal(layout.pitch_m, 0.5);
 * ```
 */
export function surveyedLayout(tiles: readonly Tile[], shape?: TileShape): FloorLayout {
  if (tiles.length < 2) {
    return { shape: shape ?? "hexagon", pitch_m: ADA_PITCH_M, angle_rad: 0, tiles, ...defaultDoors(tiles) };
  }
  const stride = Math.ceil(tiles.length / SURVEY_TILES);
  const sample = tiles.filter((_, i) => i % stride === 0);
  const gaps_m = sample
    .map((tile) =>
      tiles.reduce((least, other) => other === tile ? least : Math.min(least, apart(tile, other)), Infinity)
    )
    .sort((a, b) => a - b);
  const pitch_m = gaps_m[gaps_m.length >> 1];
  const bearings = sample.flatMap((tile) =>
    tiles
      .filter((other) => other !== tile && apart(tile, other) < 1.2 * pitch_m)
      .map((other) => Math.atan2(other.y_m - tile.y_m, other.x_m - tile.x_m))
  );
  const sixfold = symmetry(bearings, 6);
  const fourfold = symmetry(bearings, 4);
  // A single row fits both equally, and only squares make a straight-edged strip.
  shape ??= sixfold.strength > fourfold.strength + 0.01 ? "hexagon" : "square";
  const { angle_rad } = shape === "hexagon" ? sixfold : fourfold;
  return { shape, pitch_m, angle_rad, tiles, ...defaultDoors(tiles) };
}

/** The index of the tile whose centre is nearest to a point. */
export function nearestTile(tiles: readonly Point[], point: Point): number {
  return tiles.reduce((best, tile, i) => apart(tile, point) < apart(tiles[best], point) ? i : best, 0);
}

/** The candidate that is nearest to a point, if any is within reach. */
export function nearestTo<T extends Point>(point: Point, candidates: readonly T[], reach_m: number): T | undefined {
  const nearest: T | undefined = candidates[nearestTile(candidates, point)];
  return nearest && apart(nearest, point) <= reach_m ? nearest : undefined;
}

/** The distance between two points, in metres. */
export function apart(a: Point, b: Point): number {
  return Math.sqrt((a.x_m - b.x_m) ** 2 + (a.y_m - b.y_m) ** 2);
}

/** How well the bearings repeat `order` times round the circle (0 to 1), and at what rotation. */
function symmetry(bearings: readonly number[], order: number): { strength: number; angle_rad: number } {
  const x = bearings.reduce((sum, bearing) => sum + Math.cos(order * bearing), 0);
  const y = bearings.reduce((sum, bearing) => sum + Math.sin(order * bearing), 0);
  return { strength: Math.hypot(x, y) / bearings.length, angle_rad: Math.atan2(y, x) / order };
}

/** In at the middle of the left side, out at the middle of the right. */
export function defaultDoors(tiles: readonly Tile[]): { entrance: number; exit: number } {
  const xs = tiles.map((tile) => tile.x_m).sort((a, b) => a - b);
  const y_m = tiles.reduce((sum, tile) => sum + tile.y_m, 0) / tiles.length;
  return {
    entrance: nearestTile(tiles, { x_m: xs[0], y_m }),
    exit: nearestTile(tiles, { x_m: xs[xs.length - 1], y_m }),
  };
}
