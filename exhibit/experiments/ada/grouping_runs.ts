import type { Point } from "../../../core/floor_plan.ts";

/** Eng and others (2003), section 5.4. */
export const PAPER_GROUP = 30;

export interface GroupingJob {
  readonly seed: number;
  readonly cues: "learnt" | "random" | "none";
  readonly cycles: number;
}

/** One group of visitors, through one cycle of the modes. */
export interface Visit {
  readonly size: number;
  /** Counted from 1, among groups of this size with these tastes. */
  readonly cycle: number;
  readonly changed: boolean;
  /** The hidden best cue at this crowdedness, and DAC's appetitive weights for it at the end. */
  readonly best: number;
  readonly weights: readonly number[];
  /** For each mode, how far the load's centre of gravity was from the goal, at even steps. */
  readonly to_goal_m: readonly (readonly number[])[];
  readonly group_s: number;
}

export interface GroupingResult {
  readonly visits: readonly Visit[];
  readonly tiles: readonly Point[];
  readonly goal: Point;
  /** For each mode and tile, the share of the time that it was loaded, with large groups before any change. */
  readonly occupancy: readonly (readonly number[])[];
  readonly tally: Record<"best" | "others", { readonly noticed: number; readonly followed: number }>;
}
