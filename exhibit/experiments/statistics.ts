import jStat from "jstat";

/** The mean, or NaN if there are no values. */
export function mean(values: readonly number[]): number {
  return values.reduce((sum, value) => sum + value, 0) / values.length;
}

/** The standard error of the mean, or NaN for fewer than two values. */
export function standardError(values: readonly number[]): number {
  const middle = mean(values);
  return Math.sqrt(mean(values.map((value) => (value - middle) ** 2)) / (values.length - 1));
}

/** Whether the mean is above zero by more than two standard errors. */
export function isClearlyPositive(differences: readonly number[]): boolean {
  return mean(differences) > 2 * standardError(differences);
}

/** Half the width of the mean's 95 % confidence interval, by Student's t. NaN for fewer than two values. */
export function margin(values: readonly number[]): number {
  if (values.length < 2) return NaN;
  return jStat.studentt.inv(0.975, values.length - 1) * standardError(values);
}

/** Such as `1.20 ± 0.11`: the mean and its 95 % confidence interval. */
export function meanAndMargin(values: readonly number[], places: number): string {
  return fixed(mean(values), places) + (values.length > 1 ? ` ± ${fixed(margin(values), places)}` : "");
}

/** A number for people to read, or a dash where there was nothing to measure. */
export function fixed(value: number, places: number): string {
  return Number.isFinite(value) ? value.toFixed(places) : "–";
}

/** Such as `1.20 ± 0.05`: the mean and its standard error. */
export function meanAndError(values: readonly number[], places: number): string {
  return fixed(mean(values), places) + (values.length > 1 ? ` ± ${fixed(standardError(values), places)}` : "");
}

export function percent(share: number): string {
  return `${fixed(100 * share, 0)} %`;
}
