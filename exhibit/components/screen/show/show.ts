import { rounded } from "../../../../core/arithmetic.ts";
import type { Point } from "../../../../core/floor_plan.ts";
import type { Affect, Happening, Portrait } from "../../../../mqtt/topics/mind.ts";
import { turnOf, wrapped } from "./circle.ts";
import { Tube, type TubeShape } from "./tube.ts";
import { Windows } from "./windows.ts";

/** What the screen shows while the room says nothing of its feelings. */
export const AT_REST: Affect = { arousal: 0, valence: 0.5, joy: 0, sadness: 0, anger: 0, surprise: 0 };
const FEELINGS = Object.keys(AT_REST) as (keyof Affect)[];
/** Feelings colour the whole wall. Smoothed twice over this time, they cannot flash it however they change. */
const FEELING_TAU_S = 0.8;
/** The period of `phase`. Everything that drifts does so a whole number of times in one round, so it can run for ever. */
const ROUND_S = { calm: 420, aroused: 130 };
const MAX_STEP_S = 0.025;
/** Those that come in streams count for less. */
const WEIGHTS = new Map([["step", 0.2], ["drum", 0.3], ["bounce", 0.4], ["shot", 0.4], ["shield", 0.3]]);
/** What belongs to the whole room starts a ripple at this many places. */
const EVERYWHERE = 6;

/** All that a kiosk needs to draw one instant. */
export interface Still extends TubeShape {
  readonly affect: Affect;
  /** From 0 to 1, and round again. */
  readonly phase: number;
  readonly windows: readonly { readonly visitor: number; readonly turn: number; readonly presence: number }[];
  /** What those windows show. It is the same array for as long as none of them changes. */
  readonly portraits: readonly Portrait[];
}

/** The big screen's whole scene. There is one, on the server, so that kiosks cannot drift apart. */
export class Show {
  readonly #tube = new Tube();
  readonly #windows = new Windows();
  readonly #halfway = { ...AT_REST };
  readonly #affect = { ...AT_REST };
  #phase = 0;
  #portraits: readonly Portrait[] = [];

  /** `middle` is the floor's. */
  constructor(private readonly middle: Point) {}

  happen({ kind, x_m, y_m, strength = 1 }: Happening): void {
    const turns = x_m === undefined || y_m === undefined
      ? Array.from({ length: EVERYWHERE }, (_, i) => i / EVERYWHERE)
      : [turnOf(Math.atan2(y_m - this.middle.y_m, x_m - this.middle.x_m))];
    for (const turn of turns) this.#tube.push(turn, strength * (WEIGHTS.get(kind) ?? 1));
  }

  step(elapsed_s: number, affect: Affect, portraits: readonly Portrait[]): void {
    const steps = Math.ceil(elapsed_s / MAX_STEP_S);
    const dt_s = elapsed_s / steps;
    const halfway = this.#halfway;
    const felt = this.#affect;
    for (let step = 0; step < steps; step++) {
      for (const name of FEELINGS) {
        halfway[name] += (affect[name] - halfway[name]) * dt_s / FEELING_TAU_S;
        felt[name] += (halfway[name] - felt[name]) * dt_s / FEELING_TAU_S;
      }
      this.#phase = wrapped(this.#phase + dt_s * ((1 - felt.arousal) / ROUND_S.calm + felt.arousal / ROUND_S.aroused));
      this.#tube.step(dt_s, felt, this.#phase);
      this.#windows.step(dt_s, portraits);
    }
    const shown = this.#windows.open.map(({ portrait }) => portrait);
    const isSame = shown.length === this.#portraits.length && shown.every((it, i) => it === this.#portraits[i]);
    if (!isSame) this.#portraits = shown;
  }

  still(): Still {
    const short = (values: readonly number[], places: number): number[] => values.map((it) => rounded(it, places));
    const { lift, radius, glow } = this.#tube.shape();
    return {
      affect: Object.fromEntries(FEELINGS.map((name) => [name, rounded(this.#affect[name], 4)])) as Affect,
      phase: rounded(this.#phase, 7),
      lift: short(lift, 4),
      radius: short(radius, 4),
      glow: short(glow, 2),
      windows: this.#windows.open.map(({ portrait: { visitor }, turn, presence }) => (
        { visitor, turn: rounded(turn, 6), presence: rounded(presence, 3) }
      )),
      portraits: this.#portraits,
    };
  }
}
