import { useEffect } from "preact/hooks";
import { nearestTo } from "../../../../core/floor_layout.ts";
import type { Point } from "../../../../core/floor_plan.ts";
import { useFeed } from "../../../console/page/live.ts";

/** A track this near to the page's own weight is taken for it. */
const OWN_M = 0.4;

/** Tells by what name the scores know this page's weight, whenever that changes. */
export function useOwnName(place: Point | undefined, name: string | undefined, found: (name: string) => void): void {
  const tracks = useFeed("tracks");
  const match = useFeed("game")?.match;
  // A player keeps the name under which a match first scored them, whatever track they have later.
  const isScored = match?.game === "gunfight" || match?.scores.some((score) => score.name === name);
  const isSettled = match?.phase === "over" || match?.phase === "on" && isScored;
  const id = place && tracks && !isSettled ? nearestTo(place, tracks, OWN_M)?.id : undefined;
  useEffect(() => void (id !== undefined && found(`Visitor ${id}`)), [id]);
}
