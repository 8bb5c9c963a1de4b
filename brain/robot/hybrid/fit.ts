import { Matrix, SingularValueDecomposition } from "ml-matrix";
import { eachSide, type Sided } from "../../../mqtt/topics/tissue.ts";
import type { Trial } from "../../../mqtt/topics/trials.ts";
import { unwrapped } from "./measures.ts";

export interface Fit {
  /** For the left electrode and the right: the spikes that a pulse on the left causes, and one on the right. */
  readonly weights: Sided<Sided>;
  /** The share of the variance in the wheels' travel that they explain. */
  readonly explained: number;
  /** The delay from a pulse to the wheels. */
  readonly delay_s: number;
}

/** Long enough for the camera's noise and the rounding of pulses to be small. */
const WINDOW_S = 2;
const DELAYS_S = Array.from({ length: 21 }, (_, i) => 0.02 * i);
/** With a worse condition, the two sides were stimulated too much alike to be told apart. */
const MAX_CONDITION_NUMBER = 50;

/**
 * Fits the linear brain of Reger and others (2000, figure 2) by least squares. What each wheel did is read from the paths, and
 * what the tissue was given from the pulses; no spike is used. Undefined if the trials cannot decide it.
 */
export function fitWeights(trials: readonly Trial[]): Fit | undefined {
  const fits = DELAYS_S.flatMap((delay_s) => {
    const windows = trials.flatMap((trial) => windowsOf(trial, delay_s));
    if (windows.length < 4) return [];
    // Wheels are some per cent off their data sheet, which would pass into W.
    const [ahead, aside] = [0, 1].map((way) => {
      const sum = (of: "seen_m" | "counted_m"): number =>
        windows.reduce((total, each) => total + each[of][way] * each.counted_m[way], 0);
      return sum("counted_m") / sum("seen_m") || 1;
    });
    const rows = windows.map(({ pulses, seen_m, spike_m, mode }) => {
      const leftward_m = (mode === "direct" ? 1 : -1) * aside * seen_m[1];
      return [pulses, eachSide((side) => (ahead * seen_m[0] + (side ? leftward_m : -leftward_m)) / spike_m[side])];
    });
    const pulses = new Matrix(rows.map(([given]) => given));
    const spikes = new Matrix(rows.map(([, done]) => done));
    const solver = new SingularValueDecomposition(pulses);
    const variance = spikes.clone().center("column").norm() ** 2;
    if (!(solver.condition < MAX_CONDITION_NUMBER && variance > 0)) return [];
    const solved = solver.solve(spikes);
    const weights = eachSide((electrode) => eachSide((side) => solved.get(side, electrode)));
    return { weights, delay_s, explained: 1 - pulses.mmul(solved).sub(spikes).norm() ** 2 / variance };
  });
  return fits.sort((a, b) => b.explained - a.explained)[0];
}

/** Travel is that of the middle, and then half of what the right wheel does more than the left. */
interface Window extends Pick<Trial, "spike_m" | "mode"> {
  readonly pulses: Sided;
  readonly seen_m: readonly number[];
  readonly counted_m: readonly number[];
}

function windowsOf(trial: Trial, delay_s: number): Window[] {
  const { t_s, x_m, y_m, wheel_base_m, spike_m, mode } = trial;
  if (!spike_m.every((each) => each > 0)) return [];
  const headings = unwrapped(trial);
  let sum_m = 0;
  const ahead_m = t_s.map((_, i) => {
    if (i === 0) return 0;
    const heading_rad = (headings[i] + headings[i - 1]) / 2;
    sum_m += (x_m[i] - x_m[i - 1]) * Math.cos(heading_rad) + (y_m[i] - y_m[i - 1]) * Math.sin(heading_rad);
    return sum_m;
  });
  const at = (values: readonly number[], time_s: number): number => {
    const i = t_s.findIndex((each) => each >= time_s);
    return i <= 0 ? values.at(i)! : values[i] - (values[i] - values[i - 1]) * (t_s[i] - time_s) / (t_s[i] - t_s[i - 1]);
  };
  return Array.from({ length: Math.floor(t_s.at(-1)! / WINDOW_S) }, (_, i) => {
    const change = (values: readonly number[], earlier_s = 0): number =>
      at(values, (i + 1) * WINDOW_S - earlier_s) - at(values, i * WINDOW_S - earlier_s);
    const [left_m, right_m] = trial.wheels_m.map((values) => change(values));
    return {
      spike_m,
      mode,
      pulses: eachSide((side) => change(trial.pulses[side], delay_s)),
      seen_m: [change(ahead_m), change(headings) * wheel_base_m / 2],
      counted_m: [(left_m + right_m) / 2, (right_m - left_m) / 2],
    };
  });
}
