/** Stands in for a figure that is not known. */
export const UNKNOWN = "–";

export function capitalised(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

const FIGURES = new Intl.NumberFormat("en-GB", { maximumFractionDigits: 2 });

export function figure(value: number, unit?: string): string {
  // Adding zero turns a negative zero into a plain one.
  return FIGURES.format(value + 0).replace("-", "−") + (unit ? `\u00a0${unit}` : "");
}

const UNITS = [["d", 86_400], ["h", 3600], ["min", 60], ["s", 1]] as const;

/** A length of time in its two largest units, such as `3 h 12 min`. */
export function span(total_s: number): string {
  const first = UNITS.findIndex(([, size_s]) => total_s >= size_s || size_s === 1);
  let left_s = total_s;
  return UNITS.slice(first, first + 2).map(([unit, size_s]) => {
    const amount = Math.floor(left_s / size_s);
    left_s -= amount * size_s;
    return `${amount}\u00a0${unit}`;
  }).join(" ");
}
