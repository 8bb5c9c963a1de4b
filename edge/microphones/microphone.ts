import { length, subtract, type Vector } from "../../core/vector.ts";

/** At 20 °C. It rises by 0.6 m/s with each degree. */
export const SOUND_M_S = 343;

/** One channel of an input, and the microphone on it. */
export interface Microphone {
  /** From 0. */
  readonly channel: number;
  readonly place: Vector;
  /** How much later than the others its channel is. */
  readonly delay_s: number;
}

export function apart_m(a: Vector, b: Vector): number {
  return length(subtract(a, b));
}
