import type { FloorPlan, Point } from "../../../core/floor_plan.ts";
import type { Random } from "../../../core/random.ts";

/** How many tiles ahead a leaving visitor looks for a straight line to walk. */
const FORESIGHT_TILES = 5;
const STROLL_M = { least: 1.5, most: 8 };
const STROLL_TRIES = 8;

/** What visitors can see of the room's shape: its doors, its edges and the ways across it. */
export class Ways {
  readonly plan: FloorPlan;
  /** The tiles of all the ways in, with the tile at each door before its fellows. */
  readonly entrance: readonly number[];
  /** For each tile, the centres of the neighbours that it lacks. */
  readonly gaps: readonly (readonly Point[])[];
  readonly #exit: ReadonlySet<number>;
  /** For each tile, the neighbour on the shortest way out, or itself where there is no further to go. */
  readonly #onward: Int32Array;

  /** Each door is `lanes` tiles wide, or as wide as the floor allows. */
  constructor(plan: FloorPlan, lanes: number) {
    this.plan = plan;
    this.gaps = plan.layout.tiles.map((tile) => missingNeighbours(plan, tile));
    this.entrance = plan.entrances.flatMap((door) => this.#doorway(door, Math.ceil(lanes / plan.entrances.length)));
    const stepsOut = plan.stepsTo(...plan.exits);
    // Where no tiles join the two doors, people leave the way they came.
    const exit = stepsOut[plan.layout.entrance] < 0
      ? this.entrance
      : plan.exits.flatMap((door) => this.#doorway(door, lanes));
    this.#exit = new Set(exit);
    this.#onward = shortestWays(plan, exit);
  }

  isExit(tile: number): boolean {
    return this.#exit.has(tile);
  }

  /** The furthest tile on the way out that can be reached in a straight line. */
  towardsExit(from: Point, tile: number): Point {
    const { tiles } = this.plan.layout;
    let goal = this.#onward[tile];
    if (!this.isClear(from, tiles[goal])) return tiles[tile];
    for (let i = 1; i < FORESIGHT_TILES && this.isClear(from, tiles[this.#onward[goal]]); i++) {
      goal = this.#onward[goal];
    }
    return tiles[goal];
  }

  /** Somewhere to stroll to in a straight line: the first of a few tries that goes its full length, or the longest. */
  strollFrom(from: Point, random: Random): Point {
    let best: Point = { x_m: from.x_m, y_m: from.y_m };
    let best_m = 0;
    const wanted_m = random.uniform(STROLL_M.least, STROLL_M.most);
    for (let i = 0; i < STROLL_TRIES && best_m < wanted_m; i++) {
      const angle_rad = random.uniform(0, 2 * Math.PI);
      const x = Math.cos(angle_rad);
      const y = Math.sin(angle_rad);
      const margin_m = this.plan.layout.pitch_m / 2;
      const length_m = Math.min(wanted_m, this.#freeLength(from, x, y, wanted_m + 2 * margin_m) - margin_m);
      if (length_m <= best_m) continue;
      best = { x_m: from.x_m + length_m * x, y_m: from.y_m + length_m * y };
      best_m = length_m;
    }
    return best;
  }

  /** Whether there is floor all along a straight line. */
  isClear(from: Point, to: Point): boolean {
    const dx_m = to.x_m - from.x_m;
    const dy_m = to.y_m - from.y_m;
    const length_m = Math.sqrt(dx_m * dx_m + dy_m * dy_m);
    return length_m === 0 || this.#freeLength(from, dx_m / length_m, dy_m / length_m, length_m) >= length_m;
  }

  #freeLength(from: Point, x: number, y: number, most_m: number): number {
    const stride_m = this.plan.layout.pitch_m / 3;
    for (let along_m = stride_m; along_m < most_m; along_m += stride_m) {
      if (this.plan.tileAt(from.x_m + along_m * x, from.y_m + along_m * y) < 0) return along_m - stride_m;
    }
    return most_m;
  }

  /** The door's tile and its nearest fellows: along the wall if the door is in one. */
  #doorway(door: number, lanes: number): number[] {
    const steps = this.plan.stepsTo(door);
    const inWall = this.gaps[door].length > 0;
    return [...steps.keys()]
      .filter((tile) => steps[tile] >= 0 && steps[tile] <= lanes && (!inWall || this.gaps[tile].length > 0))
      .sort((a, b) => steps[a] - steps[b])
      .slice(0, lanes);
  }
}

function missingNeighbours(plan: FloorPlan, { x_m, y_m }: Point): Point[] {
  const { shape, pitch_m, angle_rad } = plan.layout;
  const sides = shape === "hexagon" ? 6 : 4;
  return Array.from({ length: sides }, (_, side) => angle_rad + 2 * Math.PI * side / sides)
    .map((bearing_rad) => ({ x_m: x_m + pitch_m * Math.cos(bearing_rad), y_m: y_m + pitch_m * Math.sin(bearing_rad) }))
    .filter((centre) => plan.tileAt(centre.x_m, centre.y_m) < 0);
}

/** Breadth first from the doorway. Of equally short ways, each tile takes the one that heads straightest for it. */
function shortestWays(plan: FloorPlan, doorway: readonly number[]): Int32Array {
  const onward = Int32Array.from({ length: plan.count }, (_, tile) => tile);
  const door = onward.slice();
  const steps = new Int32Array(plan.count).fill(-1);
  const toDoor_m = (tile: number) =>
    Math.hypot(plan.x_m[tile] - plan.x_m[door[tile]], plan.y_m[tile] - plan.y_m[door[tile]]);
  const queue = [...doorway];
  for (const tile of queue) steps[tile] = 0;
  for (const tile of queue) {
    for (const next of plan.neighbours(tile)) {
      if (steps[next] < 0) queue.push(next);
      else if (steps[next] <= steps[tile] || toDoor_m(onward[next]) <= toDoor_m(tile)) continue;
      steps[next] = steps[tile] + 1;
      onward[next] = tile;
      door[next] = door[tile];
    }
  }
  return onward;
}
