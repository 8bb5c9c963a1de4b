// Tells whether a scanner has been covered or moved, by comparing its scans with the room that it used to see.
import { directionOf, type Surroundings } from "../../mqtt/topics/scanners.ts";
import type { Scan } from "./scan.ts";

export type Verdict = "working" | "blocked" | "knocked";

/** Nearer things are the scanner's own corner, or whatever covers it. */
const NEAR_M = 0.6;
/** With fewer directions to compare, nothing can be told. */
const LEAST_DIRECTIONS = 20;
/** It is blocked if it has lost this share of its view, or if that share of all its beams end close by. */
const BLOCKED = { lost: 0.8, near: 0.9 };
/**
 * People only shorten beams, so beams that pass through walls are the sign of a knock. It has been turned if another
 * heading fits this much better, and shoved if half its beams pass through and some others fall short.
 */
const KNOCKED = { suspect: 0.1, better: 1.15, through: 0.5, short: 0.1 };

export function judgeMounting(scan: Scan, known: Surroundings | undefined): Verdict {
  const { length } = scan.ranges_m;
  let gettingOut = 0;
  let near = 0;
  for (let i = 0; i < length; i++) {
    if (scan.ranges_m[i] > NEAR_M) gettingOut++;
    else if (scan.ranges_m[i] > 0) near++;
  }
  if (near > BLOCKED.near * length) return "blocked";
  if (known === undefined) return "working";
  const directions = Int32Array.from(scan.angles_deg, (angle_deg) => directionOf(known, angle_deg));
  const { same, through, short, lost } = compare(scan, directions, known.ranges_m, 0);
  const all = same + through + short + lost;
  if (all < LEAST_DIRECTIONS) return "working";
  // A scanner that has been turned to the wall has lost its old view too, but has another.
  if (lost > BLOCKED.lost * all) return gettingOut < all / 2 ? "blocked" : "knocked";
  if (through < KNOCKED.suspect * (same + through) || through < LEAST_DIRECTIONS / 2) return "working";
  if (through > KNOCKED.through * (same + through) && short + lost > KNOCKED.short * all) return "knocked";
  for (let turn = 1; turn < known.ranges_m.length; turn++) {
    if (compare(scan, directions, known.ranges_m, turn).same > KNOCKED.better * same) return "knocked";
  }
  return "working";
}

/** Counts how the beams compare with the known ranges, were the scanner turned by so many directions. */
function compare(
  { ranges_m }: Scan,
  directions: Int32Array,
  known_m: readonly number[],
  turn: number,
): Record<"same" | "through" | "short" | "lost", number> {
  const counts = { same: 0, through: 0, short: 0, lost: 0 };
  for (let i = 0; i < ranges_m.length; i++) {
    const expected_m = known_m[(directions[i] + turn) % known_m.length];
    if (expected_m <= NEAR_M) continue;
    const beyond_m = ranges_m[i] - expected_m;
    if (Math.abs(beyond_m) <= 0.04 + 0.01 * expected_m) counts.same++;
    else if (ranges_m[i] <= NEAR_M) counts.lost++;
    else if (beyond_m > 0) counts.through++;
    else counts.short++;
  }
  return counts;
}
