/** Means over equal stretches of time, under any number of names, in memory that does not grow with the time. */
export class Series {
  readonly #bins = new Map<string, { sums: Float64Array; counts: Float64Array }>();

  constructor(readonly length_s: number, readonly count: number, private readonly mostNames = 64) {}

  get names(): string[] {
    return [...this.#bins.keys()];
  }

  add(name: string, t_s: number, value: number): void {
    if (!this.#bins.has(name) && this.#bins.size < this.mostNames) {
      this.#bins.set(name, { sums: new Float64Array(this.count), counts: new Float64Array(this.count) });
    }
    const bins = this.#bins.get(name);
    const bin = Math.min(this.count - 1, Math.floor(this.count * t_s / this.length_s));
    if (bins === undefined) return;
    bins.sums[bin] += value;
    bins.counts[bin]++;
  }

  /** One for each stretch, with its middle. `mean` is absent where nothing was added. */
  of(name: string): { t_s: number; sum: number; mean?: number }[] {
    const { sums, counts } = this.#bins.get(name) ?? {};
    return Array.from({ length: this.count }, (_, i) => ({
      t_s: (i + 0.5) * this.length_s / this.count,
      sum: sums?.[i] ?? 0,
      mean: counts?.[i] ? sums![i] / counts[i] : undefined,
    }));
  }
}
