import { apart } from "./floor_layout.ts";
import { type FloorLayout, FloorPlan, type Point } from "./floor_plan.ts";
import { boxOf, outside_m, type Polygon } from "./polygon.ts";

export const DOOR_USES = ["both", "in", "out"] as const;

export interface Door extends Point {
  readonly name: string;
  readonly width_m: number;
  /** Which way visitors are meant to go through it. */
  readonly use: typeof DOOR_USES[number];
}

export interface Zone {
  readonly name: string;
  readonly outline: Polygon;
}

/** A cross of tape on the ground, which calibration aims at. */
export interface Mark extends Point {
  readonly name: string;
}

/** A room as plain data, less its cells. */
export interface SpaceLayout {
  /** Absent where the space is no more than a floor of tiles. */
  readonly outline?: Polygon;
  readonly doors: readonly Door[];
  readonly zones: readonly Zone[];
  readonly marks?: readonly Mark[];
}

/** A tracker needs a step or two to be sure of someone, so a track that begins this near a door has come through it. */
const DOORWAY_M = 1.3;

/** The room that visitors are in, whatever senses them and whatever shows them its paint. */
export class Space {
  /** What behaviours paint on: the floor's tiles, or else squares that cover the outline. */
  readonly cells: FloorPlan;

  constructor(readonly layout: SpaceLayout, cells: FloorLayout) {
    this.cells = new FloorPlan(cells);
  }

  /** Whether a point lies within the space, or no more than the margin outside it. */
  contains(point: Point, margin_m = 0): boolean {
    const { outline } = this.layout;
    if (outline) return outside_m(outline, point) <= margin_m;
    const { cells } = this;
    const { x_m, y_m } = point;
    return cells.tileAt(x_m, y_m) >= 0 || cells.nearest(x_m, y_m, 0.5 + margin_m / cells.layout.pitch_m) >= 0;
  }

  /** The nearest door, if the point is in its doorway. */
  doorAt(point: Point): Door | undefined {
    const beyond_m = (door: Door): number => apart(door, point) - door.width_m / 2;
    const [nearest] = this.layout.doors.toSorted((a, b) => beyond_m(a) - beyond_m(b));
    return nearest && beyond_m(nearest) <= DOORWAY_M ? nearest : undefined;
  }
}

/** The two doors of a floor that lists no others: its entrance tile and its exit tile. */
export function doorsOfFloor({ tiles, entrance, exit, pitch_m }: FloorLayout): Door[] {
  const door = (name: string, tile: number, use: Door["use"]): Door => (
    { name, x_m: tiles[tile].x_m, y_m: tiles[tile].y_m, width_m: pitch_m, use }
  );
  return entrance === exit
    ? [door("entrance", entrance, "both")]
    : [door("entrance", entrance, "in"), door("exit", exit, "out")];
}

/** The centres of a grid of squares over an outline's box, row by row, but for those that lie outside it. */
export function cellsWithin(outline: Polygon, cell_m: number): Point[] {
  const { min, max } = boxOf(outline);
  const along = (key: keyof Point): number[] => {
    const count = Math.max(1, Math.round((max[key] - min[key]) / cell_m));
    return Array.from({ length: count }, (_, i) => (min[key] + max[key]) / 2 + (i - (count - 1) / 2) * cell_m);
  };
  const columns = along("x_m");
  return along("y_m").flatMap((y_m) => columns.map((x_m) => ({ x_m, y_m }))).filter((cell) =>
    outside_m(outline, cell) < 0
  );
}
