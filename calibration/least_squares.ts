import { CholeskyDecomposition, Matrix } from "ml-matrix";

export interface Fit {
  readonly values: number[];
  /** The sum of the squared residuals. */
  readonly cost: number;
}

const MAX_STEPS = 100;
const DIFFERENCE = 1e-6;
const DAMPING = { first: 1e-3, factor: 5, most: 1e10 };
/** A step that gains less than this share of the cost ends the search. */
const SETTLED = 1e-7;

/**
 * The values near `start` that make the residuals least, by the method of Levenberg and Marquardt. A step that makes
 * things worse is never taken. Scale residuals by their standard deviations, and give a prior as one more residual.
 */
export function leastSquares(start: readonly number[], residualsOf: (values: number[]) => number[]): Fit {
  const costOf = (residuals: number[]): number => residuals.reduce((sum, each) => sum + each * each, 0);
  let values = [...start];
  let residuals = residualsOf(values);
  let damping = DAMPING.first;
  for (let step = 0; step < MAX_STEPS; step++) {
    const slopes = new Matrix(values.map((value, i) => {
      return residualsOf(values.with(i, value + DIFFERENCE)).map((moved, j) => (moved - residuals[j]) / DIFFERENCE);
    }));
    const curvature = slopes.mmul(slopes.transpose());
    const gradient = slopes.mmul(Matrix.columnVector(residuals));
    const before = costOf(residuals);
    for (; damping < DAMPING.most; damping *= DAMPING.factor) {
      const damped = Matrix.diag(curvature.diag().map((each) => damping * each + 1e-9)).add(curvature);
      if (!damped.isSymmetric()) break;
      const solver = new CholeskyDecomposition(damped);
      if (!solver.isPositiveDefinite()) continue;
      const change = solver.solve(gradient).to1DArray();
      const tried = values.map((value, i) => value - change[i]);
      const after = residualsOf(tried);
      if (!(costOf(after) < before)) continue;
      values = tried;
      residuals = after;
      damping /= DAMPING.factor;
      break;
    }
    if (!(before - costOf(residuals) > SETTLED * before)) break;
  }
  return { values, cost: costOf(residuals) };
}
