// Where one scanner keeps finding legs that are nobody's. What is seen there is no proof that someone walks.
import type { Point } from "../../../core/floor_plan.ts";
import { RADIANS_PER_DEGREE } from "../../../core/vector.ts";
import type { Leg } from "./legs.ts";

/** The view is cut into whole degrees and rings. The last ring stands for all ranges, as lone returns have any range. */
const RINGS = { count: 64, width_m: 0.25 };
/** A stray leg marks its place for so many times its scan's period, up to a limit. A haunt has that much to run off. */
const MARK = { periods: 12, most_s: 20, haunt_s: 3 };

export class Haunts {
  /** When the marks of each place will have run off. */
  readonly #until_s = new Float64Array(360 * RINGS.count).fill(-Infinity);

  mark(t_s: number, period_s: number, leg: Leg, scanner: Point): void {
    const place = placeOf(leg, scanner);
    const until_s = Math.max(t_s, this.#until_s[place]) + MARK.periods * period_s;
    this.#until_s[place] = Math.min(until_s, t_s + MARK.most_s);
  }

  has(t_s: number, leg: Leg, scanner: Point): boolean {
    return this.#until_s[placeOf(leg, scanner)] - t_s > MARK.haunt_s;
  }
}

function placeOf({ x_m, y_m, range_m, returns }: Leg, scanner: Point): number {
  const degree = Math.floor(Math.atan2(y_m - scanner.y_m, x_m - scanner.x_m) / RADIANS_PER_DEGREE + 360) % 360;
  const ring = returns === 1 ? RINGS.count - 1 : Math.min(RINGS.count - 2, Math.floor(range_m / RINGS.width_m));
  return degree * RINGS.count + ring;
}
