import { z } from "zod";
import { add, dot, length, subtract, type Vector } from "../../core/vector.ts";
import type { Head } from "../../edge/aiming/head.ts";
import { type Geometry, JOINT_KEYS } from "../../mqtt/topics/aiming.ts";
import { fitMount, type MountFit } from "../mount_fit.ts";

export const sighting = z.object({ tile: z.string(), x_m: z.number(), y_m: z.number(), ...JOINT_KEYS });
/** Where the motors stood when the beam was centred on a target, whose name is `tile`. */
export type Sighting = z.infer<typeof sighting>;

/** How well a person centres a beam. */
const OPERATOR_M = 0.03;
/** A beam that is flatter than this is smeared along the floor, and is centred no better for being seen from above. */
const MIN_STEEPNESS = 0.3;
/** Leaving out a sound point lowers the cost by more than this once in 20,000 times (chi-squared, 2 degrees). */
const TELLING_COST = 20;

/** How far the beam passes from the middle of the target. */
export function miss_m(head: Head, seen: Sighting): number {
  const toTarget = subtract([seen.x_m, seen.y_m, 0], head.origin);
  const direction = head.direction(seen);
  return length(add(toTarget, direction, -Math.max(0, dot(toTarget, direction))));
}

/** The miss along the floor, in a form that stays smooth when a bad guess points the beam at the ceiling. */
function residuals(head: Head, seen: Sighting): Vector {
  const toTarget = subtract([seen.x_m, seen.y_m, 0], head.origin);
  const distance_m = length(toTarget);
  const off = add(toTarget, head.direction(seen), -distance_m);
  const slide = off[2] / Math.min(toTarget[2], -MIN_STEEPNESS * distance_m);
  const behind = dot(off, toTarget) / distance_m;
  return [
    (off[0] - slide * toTarget[0]) / OPERATOR_M,
    (off[1] - slide * toTarget[1]) / OPERATOR_M,
    behind / OPERATOR_M,
  ];
}

function fit(from: Geometry, sightings: readonly Sighting[], anyWayRound: boolean): MountFit {
  return fitMount(from, (head) => sightings.flatMap((seen) => residuals(head, seen)), { anyWayRound });
}

/** The head that best explains the sightings. With few, it stays near the plan. */
export function solve(nominal: Geometry, sightings: readonly Sighting[]): Head {
  return fit(nominal, sightings, sightings.length > 0).head;
}

/** The one sighting without which the rest agree far better, and how far they say that it was off. */
export function badPoint(solved: Head, sightings: readonly Sighting[]): { index: number; miss_m: number } | undefined {
  const whole = fit(solved.geometry, sightings, false);
  const [best] = sightings
    .map((_, index) => ({ index, ...fit(solved.geometry, sightings.toSpliced(index, 1), false) }))
    .sort((a, b) => a.cost - b.cost);
  // Where every point is rough, none stands out.
  if (whole.cost - best.cost < Math.max(TELLING_COST, 2 * best.cost)) return undefined;
  return { index: best.index, miss_m: miss_m(best.head, sightings[best.index]) };
}
