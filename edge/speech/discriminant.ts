import { CholeskyDecomposition, Matrix } from "ml-matrix";
import { dotProduct } from "./dot_product.ts";

export interface Example {
  readonly features: ArrayLike<number>;
  /** The index of the example's class, from 0. */
  readonly kind: number;
  readonly speaker?: string;
}

/** For each kind, a weight for each feature and then a constant. */
export type Discriminant = readonly (readonly number[])[];

/**
 * Linear discriminant analysis, in which every kind is as likely. With more features than examples, the correlations must be
 * shrunk; Ledoit and Wolf (2004) give the amount from the examples themselves, so there is nothing to tune. What is
 * independent here is not each recording but each speaker, whose examples must stand together.
 */
export function fitDiscriminant(examples: readonly Example[], kinds: number): Discriminant {
  const count = examples.length;
  const size = examples[0].features.length;
  const means = Array.from({ length: kinds }, (_, kind) => {
    const own = examples.filter((example) => example.kind === kind);
    return Array.from({ length: size }, (_, j) => own.reduce((sum, { features }) => sum + features[j], 0) / own.length);
  });
  const scales: number[] = [];
  const columns = Array.from({ length: size }, (_, j) => {
    const residuals = Float32Array.from(examples, ({ features, kind }) => features[j] - means[kind][j]);
    scales[j] = Math.max(1e-3, Math.sqrt(dotProduct(residuals, 0, residuals, 0, count) / count));
    return residuals.map((each) => each / scales[j]);
  });
  const covariance = new Matrix(size, size);
  const ends = examples.flatMap(({ speaker }, i) => speaker === examples[i + 1]?.speaker ? [] : i + 1);
  // With one speaker, all that can be done is to take each recording for independent.
  const groups = ends.length > 1 ? ends : examples.map((_, i) => i + 1);
  let doubt = 0;
  let signal = 0;
  const sums = new Float64Array(groups.length);
  for (let j = 0; j < size; j++) {
    covariance.set(j, j, 1);
    for (let k = 0; k < j; k++) {
      let value = 0;
      for (let g = 0, from = 0; g < groups.length; from = groups[g++]) {
        const sum = dotProduct(columns[j], from, columns[k], from, groups[g] - from);
        sums[g] = sum;
        value += sum / count;
      }
      for (let g = 0, from = 0; g < groups.length; from = groups[g++]) {
        doubt += ((sums[g] - (groups[g] - from) * value) / count) ** 2;
      }
      signal += value * value;
      covariance.set(j, k, value).set(k, j, value);
    }
  }
  const shrinkage = Math.min(1, Math.max(0.01, doubt * groups.length / (groups.length - 1) / signal) || 1);
  const centre = scales.map((_, j) => means.reduce((sum, mean) => sum + mean[j], 0) / kinds);
  const targets = new Matrix(means.map((mean) => mean.map((value, j) => (value - centre[j]) / scales[j])));
  const solved = new CholeskyDecomposition(covariance.mul(1 - shrinkage).add(Matrix.eye(size).mul(shrinkage))).solve(
    targets.transpose(),
  );
  return means.map((mean, kind) => {
    const weights = scales.map((scale, j) => solved.get(j, kind) / scale);
    return [...weights, -weights.reduce((sum, weight, j) => sum + weight * (mean[j] + centre[j]) / 2, 0)];
  });
}

/** Each kind's logarithmic likelihood, but for a constant. */
export function scoresOf(discriminant: Discriminant, features: ArrayLike<number>): number[] {
  return discriminant.map((weights) => weights.reduce((sum, weight, j) => sum + weight * (features[j] ?? 1), 0));
}
