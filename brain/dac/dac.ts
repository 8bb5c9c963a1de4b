import { checkLength, type DacDesign, EXPLORE, wire, type Wiring } from "./design.ts";

export interface DacState {
  /** One row for each cell of IS+ and then of IS-, with one weight for each CS cell. */
  readonly weights: readonly number[];
  /** v of the inhibitory population. */
  readonly inhibitory: number;
}

/**
 * The reactive and adaptive layers of Distributed Adaptive Control (Eng and others 2003, equations 1 to 8).
 *
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { Dac, EXPLORE } from "innervate";
 *
 * const dac = new Dac({
 *   sensors: 1,
 *   appetitive: { reflexes: [[1, 0]], threshold: 0.3, inhibition: 2, learning_rate: 0.1 },
 *   aversive: { reflexes: [[0, 1]], threshold: 0.3, inhibition: 0, learning_rate: 0.1 },
 *   inhibitory: { persistence: 0.5, gain: 1, threshold: 0.4 },
 *   transduction: 1,
 *   prediction: 0.5,
 *   action_threshold: 0.5,
 * });
 * const bell = [0];
 * assert.equal(dac.step(bell, [0, 0]), EXPLORE);
 * // After ten meals at the bell, the bell alone calls up the first action.
 * for (let i = 0; i < 10; i++) dac.step(bell, [1, 0]);
 * assert.equal(dac.step(bell, [0, 0]), 0);
 * ```
 */
export class Dac {
  /** The weights, laid out as in `DacState`. */
  readonly weights: Float32Array;
  readonly #design: DacDesign;
  readonly #wiring: Wiring;
  readonly #u: Float32Array;
  readonly #v: Float32Array;
  readonly #o: Uint8Array;
  #inhibitory = 0;

  constructor(design: DacDesign) {
    this.#design = design;
    this.#wiring = wire(design);
    const { cells } = this.#wiring;
    this.weights = new Float32Array(cells * design.sensors);
    this.#u = new Float32Array(design.sensors);
    this.#v = new Float32Array(cells);
    this.#o = new Uint8Array(cells);
  }

  /**
   * Returns the action, or `EXPLORE`. A sensor's reading is a distance: 0 excites its CS cell most.
   * `stimuli` is US+ followed by US-.
   */
  step(sensors: ArrayLike<number>, stimuli: ArrayLike<number>): number {
    const { appetitive, aversive, inhibitory, transduction, sensors: N } = this.#design;
    const { cells, appetitive_cells } = this.#wiring;
    const u = this.#u;
    const v = this.#v;
    const o = this.#o;
    const w = this.weights;
    checkLength("sensor readings", sensors, N);
    checkLength("stimuli", stimuli, cells);

    for (let j = 0; j < N; j++) u[j] = Math.exp(-transduction * sensors[j]); // Equation 5
    const I = Number(this.#inhibitory > inhibitory.threshold);
    let averse = 0;
    for (let i = 0; i < cells; i++) {
      const { inhibition, threshold } = i < appetitive_cells ? appetitive : aversive;
      let input = stimuli[i] - inhibition * I; // Equations 1 and 1'
      for (let j = 0; j < N; j++) input += w[i * N + j] * u[j];
      v[i] = input;
      o[i] = Number(v[i] > threshold); // Equation 3
      if (i >= appetitive_cells) averse += o[i] / aversive.reflexes.length;
    }
    this.#inhibitory = inhibitory.persistence * this.#inhibitory + inhibitory.gain * averse; // Equation 2
    this.#learn();
    return this.#act();
  }

  save(): DacState {
    return { weights: [...this.weights], inhibitory: this.#inhibitory };
  }

  restore({ weights, inhibitory }: DacState): void {
    checkLength("weights", weights, this.weights.length);
    this.weights.set(weights);
    this.#inhibitory = inhibitory;
  }

  #learn(): void {
    const { appetitive, aversive, prediction, forgetting = 0, sensors: N } = this.#design;
    const { cells, appetitive_cells } = this.#wiring;
    const u = this.#u;
    const v = this.#v;
    const w = this.weights;
    for (let j = 0; j < N; j++) {
      let e = 0;
      for (let i = 0; i < cells; i++) {
        e += w[i * N + j] * v[i] / (i < appetitive_cells ? appetitive : aversive).reflexes.length; // Equation 7
      }
      const unpredicted = u[j] - prediction * e; // Equation 6
      for (let i = 0; i < cells; i++) {
        const change = (i < appetitive_cells ? appetitive : aversive).learning_rate * v[i] * unpredicted; // Equation 8
        w[i * N + j] = Math.max(0, (1 - forgetting * u[j]) * w[i * N + j] + change);
      }
    }
  }

  /** Equation 4, and winner-take-all. Its inputs are all-or-none, so a tie goes to the more depolarised cells. */
  #act(): number {
    const { cells, actions, reflexes: y } = this.#wiring;
    let winner = EXPLORE;
    let highest = this.#design.action_threshold;
    let strongest = Infinity;
    for (let l = 0; l < actions; l++) {
      let r = 0;
      let graded = 0;
      for (let i = 0; i < cells; i++) {
        r += y[i * actions + l] * this.#o[i];
        graded += y[i * actions + l] * this.#o[i] * this.#v[i];
      }
      if (r > highest || (r === highest && graded > strongest)) {
        winner = l;
        highest = r;
        strongest = graded;
      }
    }
    return winner;
  }
}
