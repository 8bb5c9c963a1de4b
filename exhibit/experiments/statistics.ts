/** NaN if there are no values. */
export function mean(values: readonly number[]): number {
  return values.reduce((sum, value) => sum + value, 0) / values.length;
}

/** Of the mean. NaN for fewer than two values. */
export function standardError(values: readonly number[]): number {
  const middle = mean(values);
  return Math.sqrt(mean(values.map((value) => (value - middle) ** 2)) / (values.length - 1));
}

/** Whether the mean is above zero by more than two standard errors. */
export function isClearlyPositive(differences: readonly number[]): boolean {
  return mean(differences) > 2 * standardError(differences);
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
