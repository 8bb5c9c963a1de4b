import type { Point } from "../../../core/floor_plan.ts";
import type { Mode } from "../../../mqtt/topics/room.ts";

export interface ClapsJob {
  readonly seed: number;
  /** Whether claps are answered with flowers. The control has none. */
  readonly flowers: boolean;
  readonly length_s: number;
}

export interface Clap {
  readonly mode: Mode;
  /** The tile that it was placed on, or -1. */
  readonly tile: number;
  /** From that tile to the nearest loaded one, if there are both. */
  readonly distance_m?: number;
  /** The same for tiles drawn at random. */
  readonly random_m: readonly number[];
}

export interface ClapsResult {
  readonly tiles: readonly Point[];
  readonly claps: readonly Clap[];
  readonly spent_s: Readonly<Partial<Record<Mode, number>>>;
}
