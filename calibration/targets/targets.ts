import type { Point } from "../../core/floor_plan.ts";

export interface Target extends Point {
  readonly name: string;
}

/** The places on the ground that a wizard sends a beam or a person to, and whose coordinates it knows. */
export interface Targets {
  readonly noun: "tile" | "mark" | "place";
  readonly all: readonly Target[];
  /** What to call it in an instruction, such as "the lit tile, 12". */
  describe(target: Target): string;
  /** Lights one target, or none, if the room can do that. */
  light(lit?: { target: Target; colour: number[] }): void;
  /** Where someone stands on or about a target, or undefined if that is not sensed now. */
  standing(target: Target): Point | undefined;
}
