import { add, subtract, type Vector } from "../../../../core/vector.ts";
import { groundDistance } from "../../../../edge/avatar/units.ts";
import { BODY_RADIUS_M, type Level, MIDDLE_M } from "./level.ts";

const SPACING_M = 4;
const MAX_EDGE_M = 9;
/** Path nodes go first where there is this much room, which is the middle of a corridor. */
const ROOM_M = [2, 1];
const PROBE_M = 0.25;

export interface Edge {
  readonly to: number;
  readonly needsJump: boolean;
}

/** A map's navigation points: one at each start and item, in the order of its marks, and path nodes between them. */
export class Navigation {
  readonly points: Vector[];
  readonly edges: Edge[][];
  /** The length of the shortest way between any two, and the first point on it (Floyd 1962). */
  readonly distances_m: number[][];
  readonly next: number[][];

  constructor(private readonly level: Level) {
    const points = level.marks.map(({ at }) => at);
    this.points = points;
    for (const room_m of ROOM_M) {
      for (let y = -level.height_m / 2; y < level.height_m / 2; y++) {
        for (let x = -level.width_m / 2; x < level.width_m / 2; x++) {
          const at: Vector = [x, y, level.floorAt(x, y) + MIDDLE_M];
          if (level.support(x, y, room_m) === Infinity || level.support(x, y, 1) !== level.floorAt(x, y)) continue;
          if (points.every((other) => groundDistance(at, other) >= SPACING_M || !this.#way(at, other))) points.push(at);
        }
      }
    }
    this.edges = points.map((from, i) =>
      points.flatMap((at, to) => {
        const way = to !== i && groundDistance(from, at) <= MAX_EDGE_M && this.#way(from, at);
        return way ? { to, needsJump: way === "jump" } : [];
      })
    );

    const distances = points.map((_, i) => points.map((_, j) => i === j ? 0 : Infinity));
    this.distances_m = distances;
    const next = points.map(() => points.map((_, j) => j));
    this.next = next;
    this.edges.forEach((edges, i) =>
      edges.forEach(({ to }) => distances[i][to] = groundDistance(points[i], points[to]))
    );
    for (let via = 0; via < points.length; via++) {
      for (let i = 0; i < points.length; i++) {
        for (let j = 0; j < points.length; j++) {
          if (distances[i][via] + distances[via][j] >= distances[i][j]) continue;
          distances[i][j] = distances[i][via] + distances[via][j];
          next[i][j] = next[i][via];
        }
      }
    }
  }

  /** The nearest point in sight. */
  nearest(at: Vector): number {
    let best = 0;
    let least_m = Infinity;
    this.points.forEach((point, i) => {
      const distance_m = groundDistance(at, point);
      if (distance_m < least_m && this.level.isInSight(at, point)) {
        best = i;
        least_m = distance_m;
      }
    });
    return best;
  }

  /** How a body gets along a straight line, if it can. */
  #way(from: Vector, to: Vector): "walk" | "jump" | undefined {
    const probes = Math.ceil(groundDistance(from, to) / PROBE_M);
    let way: "walk" | "jump" = "walk";
    let last_m: number = this.level.support(from[0], from[1]);
    for (let i = 1; i <= probes; i++) {
      const [x, y] = add(from, subtract(to, from), i / probes);
      const floor_m = this.level.support(x, y, 1.2 * BODY_RADIUS_M);
      if (floor_m === Infinity) return undefined;
      if (floor_m > last_m) way = "jump";
      last_m = floor_m;
    }
    return way;
  }
}
