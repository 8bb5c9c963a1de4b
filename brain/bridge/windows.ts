export interface WindowDesign {
  readonly type: string;
  /** The window's length, in ticks. */
  readonly num_reports: number;
  /** What is longer than the window is a rest after each decision. */
  readonly period?: number;
  /** The winner must have more spikes than the next by more than this. */
  readonly threshold: number;
}

/**
 * Winner-take-all among populations (Thibeault 2012, 3.2.2). A `STANDARD` window decides at its end. A `MOVING` one slides on
 * until it can decide. A tie decides nothing.
 */
export class WinnerTakeAll {
  /** Each rival's spikes in the window. */
  readonly #sums: number[];
  #decided: number[] | undefined;
  readonly #history: Uint32Array[];
  /** Since the window began. It is negative in a rest. */
  #ticks = 0;

  constructor(private readonly design: WindowDesign, rivals: number) {
    this.#sums = new Array(rivals).fill(0);
    this.#history = this.#sums.map(() => new Uint32Array(design.num_reports));
  }

  /** The spikes in the window or, while it has none, those of the last decision. */
  get sums(): readonly number[] {
    return this.#sums.some(Boolean) ? this.#sums : this.#decided ?? this.#sums;
  }

  /** Takes each rival's spikes in one tick, and returns the winner if there now is one. */
  step(counts: readonly number[]): number | undefined {
    const { type, num_reports, period = num_reports, threshold } = this.design;
    const sums = this.#sums;
    const age = this.#ticks++;
    if (age < 0) return undefined;
    if (age === 0) sums.fill(0);
    this.#history.forEach((history, i) => {
      sums[i] += counts[i] - (age < num_reports ? 0 : history[age % num_reports]);
      history[age % num_reports] = counts[i];
    });
    if (type !== "MOVING" && age + 1 < num_reports) return undefined;
    const [first, second = 0] = sums.toSorted((a, b) => b - a);
    const isDecided = first - second > threshold;
    if (isDecided || type !== "MOVING") this.#ticks = num_reports - period;
    if (isDecided) this.#decided = [...sums];
    return isDecided ? sums.indexOf(first) : undefined;
  }
}
