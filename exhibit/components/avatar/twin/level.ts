import { clamp } from "../../../../core/arithmetic.ts";
import type { Vector } from "../../../../core/vector.ts";
import { groundDistance, headingTo } from "../../../../edge/avatar/units.ts";

export const CELL_M = 2;
/** A step is too high to walk up, low enough to jump, and below a bot's rays. */
export const STEP_M = 0.8;
export const BODY_RADIUS_M = 0.5;
/** From the feet to the point that the game calls a player's location. */
export const MIDDLE_M = 0.96;

export interface Hit {
  readonly range_m: number;
  readonly normal: Vector;
}

/** The walls and floors of a map, centred on the origin. */
export class Level {
  readonly width_m: number;
  readonly height_m: number;
  /** The letters of the map, each at the height of a player who stands on it. */
  readonly marks: { readonly letter: string; readonly at: Vector }[] = [];
  readonly #columns: number;
  /** From the bottom row up. A wall's is infinite. */
  readonly #floors_m: Float64Array;

  constructor(readonly name: string, readonly rows: readonly string[]) {
    const columns = rows[0].length;
    this.#columns = columns;
    this.width_m = columns * CELL_M;
    this.height_m = rows.length * CELL_M;
    this.#floors_m = new Float64Array(columns * rows.length);
    rows.toReversed().forEach((text, row) =>
      [...text].forEach((letter, column) => {
        const floor_m = letter === "#" ? Infinity : /[=A-Z]/.test(letter) ? STEP_M : 0;
        this.#floors_m[row * columns + column] = floor_m;
        const x_m = (column + 0.5) * CELL_M - this.width_m / 2;
        const y_m = (row + 0.5) * CELL_M - this.height_m / 2;
        if (/\w/.test(letter)) this.marks.push({ letter: letter.toLowerCase(), at: [x_m, y_m, floor_m + MIDDLE_M] });
      })
    );
  }

  floorAt(x_m: number, y_m: number): number {
    return this.#floor(Math.floor((x_m + this.width_m / 2) / CELL_M), Math.floor((y_m + this.height_m / 2) / CELL_M));
  }

  /** Calls back with the height of each square that a circle overlaps, and the way from it to the circle's centre. */
  touching(x_m: number, y_m: number, radius_m: number, visit: (floor_m: number, dx: number, dy: number) => void): void {
    const x = x_m + this.width_m / 2;
    const y = y_m + this.height_m / 2;
    for (let row = Math.floor((y - radius_m) / CELL_M); row * CELL_M < y + radius_m; row++) {
      for (let column = Math.floor((x - radius_m) / CELL_M); column * CELL_M < x + radius_m; column++) {
        const dx = x - clamp(x, column * CELL_M, (column + 1) * CELL_M);
        const dy = y - clamp(y, row * CELL_M, (row + 1) * CELL_M);
        if (dx * dx + dy * dy < radius_m * radius_m - 1e-9) visit(this.#floor(column, row), dx, dy);
      }
    }
  }

  /** The highest floor under a circle. */
  support(x_m: number, y_m: number, radius_m = BODY_RADIUS_M): number {
    let highest_m = 0;
    this.touching(x_m, y_m, radius_m, (floor_m) => highest_m = Math.max(highest_m, floor_m));
    return highest_m;
  }

  /** The first wall along a level ray, square by square (Amanatides and Woo 1987). */
  trace(from: Vector, heading_rad: number, reach_m: number): Hit | undefined {
    const x = (from[0] + this.width_m / 2) / CELL_M;
    const y = (from[1] + this.height_m / 2) / CELL_M;
    const cos = Math.cos(heading_rad);
    const sin = Math.sin(heading_rad);
    const right = cos < 0 ? -1 : 1;
    const up = sin < 0 ? -1 : 1;
    const perColumn_m = CELL_M / Math.abs(cos);
    const perRow_m = CELL_M / Math.abs(sin);
    let column = Math.floor(x);
    let row = Math.floor(y);
    let toColumn_m = (right > 0 ? column + 1 - x : x - column) * perColumn_m;
    let toRow_m = (up > 0 ? row + 1 - y : y - row) * perRow_m;
    while (true) {
      const isAcross = toColumn_m < toRow_m;
      const range_m = isAcross ? toColumn_m : toRow_m;
      if (range_m > reach_m) return undefined;
      if (isAcross) {
        column = column + right;
        toColumn_m = toColumn_m + perColumn_m;
      } else {
        row = row + up;
        toRow_m = toRow_m + perRow_m;
      }
      if (this.#floor(column, row) === Infinity) return { range_m, normal: isAcross ? [-right, 0, 0] : [0, -up, 0] };
    }
  }

  isInSight(from: Vector, to: Vector): boolean {
    return this.trace(from, headingTo(from, to), groundDistance(from, to)) === undefined;
  }

  #floor(column: number, row: number): number {
    return column < 0 || column >= this.#columns ? Infinity : this.#floors_m[row * this.#columns + column] ?? Infinity;
  }
}
