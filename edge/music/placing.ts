import { clamp } from "../../core/arithmetic.ts";
import type { Note } from "../../mqtt/topics/music.ts";
import { CENTRE } from "./channels.ts";

type Point = { readonly x_m: number; readonly y_m: number };

/** Something that can put a sound anywhere between its left and its right. With no speakers, it has no place. */
export interface Pair {
  readonly speakers: readonly Point[];
}

/** The pair that can put a note nearest to its place, with the pan. A note with no place goes to the middle of all. */
export function place<T extends Pair>({ x_m, y_m }: Note, pairs: readonly T[]): { pair: T; pan: number }[] {
  if (x_m === undefined || y_m === undefined) return pairs.map((pair) => ({ pair, pan: CENTRE }));
  return pairs.map((pair) => {
    const [left = { x_m, y_m }, right = left] = pair.speakers;
    const dx = right.x_m - left.x_m;
    const dy = right.y_m - left.y_m;
    const way = dx === 0 && dy === 0
      ? 0.5
      : clamp(((x_m - left.x_m) * dx + (y_m - left.y_m) * dy) / (dx * dx + dy * dy));
    return {
      pair,
      pan: Math.round(127 * way),
      miss_m: Math.hypot(left.x_m + way * dx - x_m, left.y_m + way * dy - y_m),
    };
  }).sort((a, b) => a.miss_m - b.miss_m).slice(0, 1);
}
