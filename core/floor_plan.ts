import { quote } from "./errors.ts";
import { suggestion } from "./spelling.ts";

/** A place in the room's frame: metres, x to the right and y up, seen from above. */
export interface Point {
  readonly x_m: number;
  readonly y_m: number;
}

/** One tile of a floor: its centre and its name. */
export interface Tile extends Point {
  /** What people call the tile, in site files, tables and alerts. Code and binary frames use its index. */
  readonly name: string;
}

export type TileShape = "hexagon" | "square";

/** Everything that defines a floor, as plain data. */
export interface FloorLayout {
  readonly shape: TileShape;
  /** The distance between the centres of neighbouring tiles. */
  readonly pitch_m: number;
  /** The direction from a tile to one of its neighbours, anticlockwise from the x axis. */
  readonly angle_rad: number;
  readonly tiles: readonly Tile[];
  /** Indices into `tiles`. */
  readonly entrance: number;
  readonly exit: number;
  /** Where the space lists its doors: the tiles at all the ways in, and at all the ways out. */
  readonly entrances?: readonly number[];
  readonly exits?: readonly number[];
}

/** Binary frames give a tile's index 16 bits. */
export const MAX_TILES = 65_535;

/** Neighbours share an edge. The margin allows for surveyed positions and excludes a square's diagonal (1.41). */
const NEIGHBOUR_PITCHES = 1.2;
/** A point this far outside a tile, in pitches, still rests on it: the joint between tiles carries load too. */
const JOINT_PITCHES = 0.02;
/** A floor that is mostly gaps gets larger cells, so as not to have more than about this many for each tile. */
const CELLS_PER_TILE = 8;

/**
 * The geometry of a tiled floor of any outline. Look-ups take the same time on a floor of any size.
 *
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { FloorPlan, gridLayout } from "innervate";
 *
 * const floor = new FloorPlan(gridLayout({ shape: "square", pitch_m: 0.5, columns: 3, rows: 3 }));
 * assert.equal(floor.tileAt(0.1, 0), 4);
 * assert.equal(floor.tileAt(5, 0), -1);
 * assert.deepEqual(floor.neighbours(4).toSorted(), [1, 3, 5, 7]);
 * ```
 */
export class FloorPlan {
  readonly layout: FloorLayout;
  readonly count: number;
  readonly x_m: Float64Array;
  readonly y_m: Float64Array;
  /** The box around the tiles' centres. */
  readonly bounds: { readonly min: Point; readonly max: Point };
  /** A grid of square cells, row by row. Cell i holds the tiles from `#byCell[#starts[i]]` to the next cell's first. */
  readonly #cell_m: number;
  readonly #columns: number;
  readonly #byCell: Int32Array;
  readonly #starts: Int32Array;
  readonly #neighbours: number[][];
  readonly #indices: ReadonlyMap<string, number>;
  /** Unit vectors across each pair of opposite edges. */
  readonly #axes: readonly (readonly [number, number])[];

  constructor(layout: FloorLayout) {
    this.layout = layout;
    this.count = layout.tiles.length;
    this.#indices = new Map(layout.tiles.map(({ name }, tile) => [name, tile]));
    this.x_m = Float64Array.from(layout.tiles, (tile) => tile.x_m);
    this.y_m = Float64Array.from(layout.tiles, (tile) => tile.y_m);
    const extreme = (pick: (a: number, b: number) => number): Point => ({
      x_m: this.x_m.reduce((a, b) => pick(a, b)),
      y_m: this.y_m.reduce((a, b) => pick(a, b)),
    });
    this.bounds = { min: extreme(Math.min), max: extreme(Math.max) };

    const pairs = layout.shape === "hexagon" ? 3 : 2;
    this.#axes = Array.from({ length: pairs }, (_, i) => {
      const angle_rad = layout.angle_rad + i * Math.PI / pairs;
      return [Math.cos(angle_rad), Math.sin(angle_rad)];
    });
    const { min, max } = this.bounds;
    const width_m = max.x_m - min.x_m;
    const depth_m = max.y_m - min.y_m;
    const most = CELLS_PER_TILE * this.count;
    this.#cell_m = Math.max(layout.pitch_m, Math.sqrt(width_m * depth_m / most), (width_m + depth_m) / most);
    this.#columns = this.#column(max.x_m) + 1;
    const cells = layout.tiles.map(({ x_m, y_m }) => this.#row(y_m) * this.#columns + this.#column(x_m));
    this.#byCell = Int32Array.from([...cells.keys()].sort((a, b) => cells[a] - cells[b]));
    this.#starts = new Int32Array((this.#row(max.y_m) + 1) * this.#columns + 1);
    for (const cell of cells) this.#starts[cell + 1]++;
    for (let cell = 1; cell < this.#starts.length; cell++) this.#starts[cell] += this.#starts[cell - 1];
    this.#neighbours = layout.tiles.map(({ x_m, y_m }, tile) => {
      const found: number[] = [];
      this.near(x_m, y_m, NEIGHBOUR_PITCHES * layout.pitch_m, (other) => other !== tile && found.push(other));
      return found;
    });
  }

  /** The tiles at which visitors are meant to come in. */
  get entrances(): readonly number[] {
    return this.layout.entrances ?? [this.layout.entrance];
  }

  /** The tiles at which visitors are meant to leave. */
  get exits(): readonly number[] {
    return this.layout.exits ?? [this.layout.exit];
  }

  /** The area of one tile. */
  get tile_m2(): number {
    return this.layout.pitch_m ** 2 * (this.layout.shape === "hexagon" ? Math.sqrt(3) / 2 : 1);
  }

  /** The index of the tile with this name. */
  named(name: string): number | undefined {
    return this.#indices.get(name);
  }

  /** What to tell someone who asked for a tile that is not there. */
  noSuchTile(name: string): string {
    const hint = /^\d+$/.test(name) && this.count > 12 ? "" : suggestion(name, [...this.#indices.keys()]);
    return `the floor has no tile ${quote(name)}${hint}`;
  }

  /** The tiles that share an edge with this one. */
  neighbours(tile: number): readonly number[] {
    return this.#neighbours[tile];
  }

  /** Visits every tile whose centre lies within the radius. Given a value for each tile, it passes over those with 0. */
  near(
    x_m: number,
    y_m: number,
    radius_m: number,
    visit: (tile: number, distance_m: number) => void,
    where?: Float64Array,
  ): void {
    const { min, max } = this.bounds;
    const lastRow = this.#row(Math.min(y_m + radius_m, max.y_m));
    const lastColumn = this.#column(Math.min(x_m + radius_m, max.x_m));
    const firstColumn = this.#column(Math.max(x_m - radius_m, min.x_m));
    if (firstColumn > lastColumn) return;
    for (let row = this.#row(Math.max(y_m - radius_m, min.y_m)); row <= lastRow; row++) {
      const end = this.#starts[row * this.#columns + lastColumn + 1];
      for (let at = this.#starts[row * this.#columns + firstColumn]; at < end; at++) {
        const tile = this.#byCell[at];
        if (where !== undefined && where[tile] === 0) continue;
        const dx_m = this.x_m[tile] - x_m;
        const dy_m = this.y_m[tile] - y_m;
        const distance_m = Math.sqrt(dx_m * dx_m + dy_m * dy_m);
        if (distance_m <= radius_m) visit(tile, distance_m);
      }
    }
  }

  /** The nearest tile within so many pitches, or -1. By default that allows for a track just off the floor's edge. */
  nearest(x_m: number, y_m: number, pitches = 1.5): number {
    // This is `near` without its callback and its square roots, since the twin asks for every heel and toe.
    const radius_m = pitches * this.layout.pitch_m;
    const { min, max } = this.bounds;
    const lastRow = this.#row(Math.min(y_m + radius_m, max.y_m));
    const lastColumn = this.#column(Math.min(x_m + radius_m, max.x_m));
    const firstColumn = this.#column(Math.max(x_m - radius_m, min.x_m));
    if (firstColumn > lastColumn) return -1;
    let nearest = -1;
    let least_m2 = Infinity;
    for (let row = this.#row(Math.max(y_m - radius_m, min.y_m)); row <= lastRow; row++) {
      const end = this.#starts[row * this.#columns + lastColumn + 1];
      for (let at = this.#starts[row * this.#columns + firstColumn]; at < end; at++) {
        const tile = this.#byCell[at];
        const distance_m2 = (this.x_m[tile] - x_m) ** 2 + (this.y_m[tile] - y_m) ** 2;
        if (distance_m2 >= least_m2) continue;
        nearest = tile;
        least_m2 = distance_m2;
      }
    }
    return Math.sqrt(least_m2) <= radius_m ? nearest : -1;
  }

  /** The tile under a point, or -1 off the floor. */
  tileAt(x_m: number, y_m: number): number {
    const { pitch_m } = this.layout;
    const nearest = this.nearest(x_m, y_m, 0.75);
    if (nearest < 0) return -1;
    const dx_m = x_m - this.x_m[nearest];
    const dy_m = y_m - this.y_m[nearest];
    for (const axis of this.#axes) {
      if (Math.abs(dx_m * axis[0] + dy_m * axis[1]) > (0.5 + JOINT_PITCHES) * pitch_m) return -1;
    }
    return nearest;
  }

  /** For every tile, the fewest steps between neighbours that reach the nearest goal, or -1 where no way leads there. */
  stepsTo(...goals: number[]): Int32Array {
    const steps = new Int32Array(this.count).fill(-1);
    for (const goal of goals) steps[goal] = 0;
    const queue = [...goals];
    for (const tile of queue) {
      for (const next of this.#neighbours[tile]) {
        if (steps[next] >= 0) continue;
        steps[next] = steps[tile] + 1;
        queue.push(next);
      }
    }
    return steps;
  }

  #column(x_m: number): number {
    return Math.floor((x_m - this.bounds.min.x_m) / this.#cell_m);
  }

  #row(y_m: number): number {
    return Math.floor((y_m - this.bounds.min.y_m) / this.#cell_m);
  }
}
