import type { FloorPlan } from "../../core/floor_plan.ts";

/** Ada's 136 m² became a crush at about 40 visitors (Eng and others 2003, section 5.2). */
const ROOM_EACH_M2 = 3.4;
/** Even the smallest floor has room for a pair. */
const MIN_CAPACITY = 2;

/** The head count above which a floor of this size is a crush. */
export function usualCapacity({ count, tile_m2 }: FloorPlan): number {
  return Math.max(MIN_CAPACITY, Math.round(count * tile_m2 / ROOM_EACH_M2));
}

export function headCount(tracks: readonly { readonly people: number }[]): number {
  return tracks.reduce((sum, { people }) => sum + people, 0);
}
