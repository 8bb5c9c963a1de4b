import { clamp } from "../../core/arithmetic.ts";
import { wrapped } from "../../core/odometry.ts";
import { angleOf } from "./circuit.ts";

/**
 * The bearing that a population vector stands for (Fountas 2011, section 4.3.1). Each run of cells above the threshold
 * is fitted with a parabola, and the highest of their peaks wins. Undefined if there is no run, or nothing but one.
 */
export function decodeDirection(rates: ArrayLike<number>, threshold: number): number | undefined {
  const cells = rates.length;
  // Starting from a quiet cell keeps a run that crosses ±180° in one piece.
  const quiet = Array.from(rates).findIndex((rate) => rate <= threshold);
  if (quiet < 0) return undefined;
  let best: { at: number; height: number } | undefined;
  let run: number[] = [];
  for (let cell = quiet + 1; cell <= quiet + cells; cell++) {
    if (rates[cell % cells] > threshold) run.push(rates[cell % cells]);
    else if (run.length > 0) {
      // The silent cell on either side is fitted too, so that a run of one or two has a peak.
      const { offset, height } = peakOf([0, ...run, 0]);
      if (height > (best?.height ?? 0)) best = { at: cell - (run.length + 1) / 2 + offset, height };
      run = [];
    }
  }
  return best && wrapped(angleOf(best.at, cells));
}

/** The peak of the least-squares parabola, from the middle of the values and no farther than their ends. */
function peakOf(values: readonly number[]): { offset: number; height: number } {
  const half = (values.length - 1) / 2;
  const sum = (term: (x: number, y: number) => number): number =>
    values.reduce((total, y, i) => total + term(i - half, y), 0);
  // About the middle, 1, x and x² - mean(x²) are orthogonal, so each coefficient is found alone.
  const meanSquare = sum((x) => x * x) / values.length;
  const mean = sum((_, y) => y) / values.length;
  const slope = sum((x, y) => x * y) / sum((x) => x * x);
  const bend = sum((x, y) => (x * x - meanSquare) * y) / sum((x) => (x * x - meanSquare) ** 2);
  const offset = bend < 0 ? clamp(-slope / (2 * bend), -half, half) : Math.sign(slope) * half;
  return { offset, height: mean + slope * offset + bend * (offset ** 2 - meanSquare) };
}
