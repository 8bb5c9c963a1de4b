// Tells a walk from returns that merely hop about. A beam that grazes an edge gives single returns at any range along
// one bearing, and patches that flicker take turns at a few fixed places. A walker's legs get further step by step.
import { apart } from "../../../core/floor_layout.ts";
import type { Point } from "../../../core/floor_plan.ts";
import type { Leg } from "./legs.ts";

/** A sighting is an advance if it is this much further from the start than any before. */
const ADVANCE_M = 0.08;

export class Progress {
  /** How far from the start the legs have been seen, and in how many advances they got there. */
  walked_m = 0;
  advances = 0;
  /** Where a leg of several returns was first seen. */
  #firstSolid: Point | undefined;

  constructor(private readonly origin: Point) {}

  /** Takes the one or two legs of a sighting, by a scanner at this place. */
  note(legs: readonly Leg[], scanner: Point): void {
    const solid = legs.filter(({ returns }) => returns > 1);
    let away_m: number;
    if (solid.length > 0) {
      this.#firstSolid ??= meanOf(solid);
      away_m = apart(meanOf(solid), this.#firstSolid);
    } else {
      away_m = across_m(meanOf(legs), scanner, this.origin);
    }
    if (away_m < this.walked_m + ADVANCE_M) return;
    this.walked_m = away_m;
    this.advances++;
  }
}

function meanOf(legs: readonly Leg[]): Point {
  const last = legs[legs.length - 1];
  return { x_m: (legs[0].x_m + last.x_m) / 2, y_m: (legs[0].y_m + last.y_m) / 2 };
}

/** How far a place is from the line through two others. */
function across_m(place: Point, from: Point, through: Point): number {
  const cross_m2 = (place.x_m - from.x_m) * (through.y_m - from.y_m) -
    (place.y_m - from.y_m) * (through.x_m - from.x_m);
  return Math.abs(cross_m2) / Math.max(apart(from, through), ADVANCE_M);
}
