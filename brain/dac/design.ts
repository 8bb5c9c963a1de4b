import { InputError } from "../../core/errors.ts";

/** One internal-state population, IS+ or IS-. */
export interface InternalStates {
  /** y: for each of its cells, the strength of the connection to each action. */
  readonly reflexes: readonly (readonly number[])[];
  /** θ */
  readonly threshold: number;
  /** γ, of the input from the inhibitory population. */
  readonly inhibition: number;
  /** η. At 0 the model is the reactive layer alone, DAC0. */
  readonly learning_rate: number;
}

/** A DAC2 controller, in the terms of Eng and others (2003), section 4.3.2. */
export interface DacDesign {
  /** N, the size of the CS population. */
  readonly sensors: number;
  readonly appetitive: InternalStates;
  readonly aversive: InternalStates;
  /** α, γ and θ of the inhibitory population. */
  readonly inhibitory: { readonly persistence: number; readonly gain: number; readonly threshold: number };
  /** γs */
  readonly transduction: number;
  /** γr */
  readonly prediction: number;
  /** θ of the UR population. */
  readonly action_threshold: number;
  /** Not in the paper: the share of a weight that is lost in each step for which its CS cell is fully active. */
  readonly forgetting?: number;
}

/**
 * The action when no UR cell passes its threshold.
 *
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { Dac, EXPLORE } from "innervate";
 *
 * const untaught = new Dac({
 *   sensors: 1,
 *   appetitive: { reflexes: [[1, 0]], threshold: 0.3, inhibition: 2, learning_rate: 0.1 },
 *   aversive: { reflexes: [[0, 1]], threshold: 0.3, inhibition: 0, learning_rate: 0.1 },
 *   inhibitory: { persistence: 0.5, gain: 1, threshold: 0.4 },
 *   transduction: 1,
 *   prediction: 0.5,
 *   action_threshold: 0.5,
 * });
 * assert.equal(untaught.step([0], [0, 0]), EXPLORE);
 * ```
 */
export const EXPLORE = -1;

/** A design as flat arrays, with the cells of IS+ followed by those of IS-. */
export interface Wiring {
  readonly cells: number;
  readonly appetitive_cells: number;
  readonly actions: number;
  /** One row for each cell. */
  readonly reflexes: Float32Array;
}

export function wire({ sensors, appetitive, aversive }: DacDesign): Wiring {
  const rows = [...appetitive.reflexes, ...aversive.reflexes];
  if (!Number.isInteger(sensors) || sensors < 1) throw new InputError(`DAC needs at least 1 sensor, not ${sensors}`);
  if (appetitive.reflexes.length === 0 || aversive.reflexes.length === 0) {
    throw new InputError("DAC needs at least one appetitive and one aversive cell");
  }
  const actions = rows[0].length;
  if (actions === 0 || rows.some(({ length }) => length !== actions)) {
    throw new InputError("every row of DAC's reflexes must have one strength for each action");
  }
  const reflexes = Float32Array.from(rows.flat());
  return { cells: rows.length, appetitive_cells: appetitive.reflexes.length, actions, reflexes };
}

export function checkLength(name: string, { length }: ArrayLike<number>, wanted: number): void {
  if (length !== wanted) throw new InputError(`DAC was given ${length} ${name}, and needs ${wanted}`);
}
