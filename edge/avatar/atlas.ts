import { rounded } from "../../core/arithmetic.ts";
import type { Point } from "../../core/floor_plan.ts";
import type { Vector } from "../../core/vector.ts";
import type { Chart, ItemKind } from "../../mqtt/topics/avatar.ts";
import { BoundedMap } from "./bounded_map.ts";

const WALL_GRID_M = 0.25;
const MAX_WALL_POINTS = 20_000;
const MAX_POINTS = 5000;
const MAX_ITEMS = 1000;

/** Seen from above, to a centimetre. */
export function placeOf([x_m, y_m]: Vector): Point {
  return { x_m: rounded(x_m, 2), y_m: rounded(y_m, 2) };
}

/** What is remembered of one map. */
export class Atlas {
  /** The navigation points, by id. */
  readonly points = new BoundedMap<string, Vector>(MAX_POINTS);
  readonly #walls = new BoundedMap<number, [number, number]>(MAX_WALL_POINTS);
  readonly #items = new BoundedMap<string, Chart["items"][number]>(MAX_ITEMS);

  addPoint(id: string, at: Vector): void {
    this.points.set(id, at);
  }

  addWall([x_m, y_m]: Vector): void {
    const column = Math.round(x_m / WALL_GRID_M);
    const row = Math.round(y_m / WALL_GRID_M);
    const key = column * 65_536 + row;
    if (!this.#walls.has(key)) this.#walls.set(key, [column * WALL_GRID_M, row * WALL_GRID_M]);
  }

  addItem({ id, kind, at }: { id: string; kind: ItemKind; at: Vector }): void {
    if (!this.#items.has(id)) this.#items.set(id, { ...placeOf(at), kind });
  }

  chart(visited: ReadonlySet<string>): Omit<Chart, "path"> {
    return {
      walls: [...this.#walls.values()],
      points: Array.from(this.points, ([id, at]) => ({ ...placeOf(at), visited: visited.has(id) })),
      items: [...this.#items.values()],
    };
  }
}
