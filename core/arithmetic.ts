export function clamp(value: number, low = 0, high = 1): number {
  return value < low ? low : value > high ? high : value;
}

/** Rounds to so many decimal places, which keeps payloads short. */
export function rounded(value: number, places: number): number {
  const scale = 10 ** places;
  return Math.round(value * scale) / scale;
}

/** The value that the given share of the samples do not exceed (nearest rank), or NaN if there are none. */
export function quantile(samples: ArrayLike<number>, share: number): number {
  return Float64Array.from(samples).sort()[Math.max(0, Math.ceil(share * samples.length) - 1)] ?? NaN;
}
