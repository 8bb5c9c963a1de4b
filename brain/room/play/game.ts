import type { FloorPlan } from "../../../core/floor_plan.ts";
import type { Random } from "../../../core/random.ts";
import type { Happening, Match } from "../../../mqtt/topics/mind.ts";
import type { Visitor } from "../../../mqtt/topics/room.ts";
import type { Brush } from "../easel.ts";
import type { Jump } from "./jumps.ts";

/** What the floor feels in one frame. */
export interface Felt {
  readonly dt_s: number;
  readonly load_kg: Float32Array;
  readonly visitors: readonly Visitor[];
  readonly jumps: readonly Jump[];
}

/** One match. It knows no clock and no bus. */
export interface Game {
  readonly scores: Match["scores"];
  /** It has ended by its own rules. The highest score wins. */
  readonly decided: boolean;
  /** Called for each frame before the start, if the game has something to get ready. */
  prepare?(felt: Felt): void;
  step(felt: Felt): void;
  paint(brush: Brush): void;
}

export interface Pitch {
  readonly floor: FloorPlan;
  readonly random: Random;
  happen(happening: Happening): void;
}

export interface Rules {
  /** How to play, as the console tells it. */
  readonly about: string;
  /** Whether it is a good game for so many, on a floor that has room for `capacity`. */
  suits(heads: number, capacity: number): boolean;
  /** It is played by stamping or jumping, and is left out of a space that has no floor to feel that. */
  readonly needs_floor?: boolean;
  /** When a match that is not decided ends. */
  readonly longest_s: number;
  begin(pitch: Pitch): Game;
}

/**
 * A game for the floor. A file makes it its default export, and the site file names that file.
 *
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { game } from "innervate";
 *
 * const rules = game({
 *   about: "Stand on the red tile.",
 *   suits: (heads) => heads >= 1,
 *   longest_s: 30,
 *   begin({ floor }) {
 *     let isWon = false;
 *     return {
 *       scores: [],
 *       get decided() {
 *         return isWon;
 *       },
 *       step({ visitors }) {
 *         isWon ||= visitors.some(({ x_m, y_m }) => floor.tileAt(x_m, y_m) === 0);
 *       },
 *       paint: (brush) => brush(0, [1, 0, 0]),
 *     };
 *   },
 * });
 * assert.equal(rules.suits(0, 20), false);
 * ```
 */
export function game(rules: Rules): Rules {
  return rules;
}

/** A tile with this much on it is being stood on, even by a child. */
export const STOOD_ON_KG = 10;

export function playerName(visitor: number): string {
  return `Visitor ${visitor}`;
}
