import type { Activity } from "./activity.ts";
import type { Backend } from "./backend.ts";
import type { Plan } from "./network/plan.ts";

export interface Trouble {
  readonly kind: "runaway" | "not-a-number";
  readonly population: string;
  readonly message: string;
}

/** Long enough that the burst with which many networks start is not taken for a runaway. */
const WINDOW_MS = 200;

/** Watches for populations that fire without restraint, and for voltages that have stopped being numbers. */
export class Guard {
  /** What is wrong, as of the last full window. */
  troubles: readonly Trouble[] = [];
  readonly #plan: Plan;
  #totals: number[];
  #counted_s = 0;
  #planned_ms = 0;

  constructor(plan: Plan) {
    this.#plan = plan;
    this.#totals = plan.populations.map(() => 0);
  }

  /** Called as a run is submitted. If that ends a window, it reads the voltages, alongside the run's own read-back. */
  voltages(backend: Backend, steps: number): Promise<(Float32Array | undefined)[]> | undefined {
    this.#planned_ms += steps * this.#plan.dt_ms;
    if (this.#planned_ms < WINDOW_MS - 1e-6) return undefined;
    this.#planned_ms = 0;
    return Promise.all(this.#plan.populations.map(({ variables: { v }, count }) => v && backend.read(v.at, count)));
  }

  review(activity: Activity, voltages: (Float32Array | undefined)[] | undefined): void {
    const { populations, network: { runaway_hz } } = this.#plan;
    activity.totals().forEach((total, i) => this.#totals[i] += total);
    this.#counted_s += activity.duration_s;
    if (voltages === undefined) return;
    this.troubles = populations.flatMap(({ name, count }, i): Trouble[] => {
      // A source of spikes has no voltage, and fires as fast as it is told to.
      const v = voltages[i];
      if (v === undefined) return [];
      let broken = 0;
      while (broken < count && Number.isFinite(v[broken])) broken++;
      const rate_hz = this.#totals[i] / count / this.#counted_s;
      if (broken < count) {
        const message = `the voltage of neuron ${broken} of ${name} is ${
          v[broken]
        }; use a shorter step or smaller weights`;
        return [{ kind: "not-a-number", population: name, message }];
      }
      const message = `${name} has run away: it fires at ${Math.round(rate_hz)} Hz, and runaway_hz is ${runaway_hz}`;
      return rate_hz > runaway_hz ? [{ kind: "runaway", population: name, message }] : [];
    });
    this.#totals.fill(0);
    this.#counted_s = 0;
  }
}
