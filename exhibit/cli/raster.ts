import type { Activity } from "../../brain/spiking/activity.ts";
import type { Plan } from "../../brain/spiking/network/plan.ts";

const PLOT = { width: 1000, height: 520, left: 130, top: 20, right: 24, rates: 110, gap: 28, bottom: 44 };
/** Enough rows to see a small population beside a large one. */
const MIN_ROWS = 12;
const COLOURS = ["#1f5fa8", "#c2452d", "#2b7a4b", "#7a4fa3", "#9a6b00", "#0f7f8c"];

/** A picture of a run: a sample of each population's neurons against time, and the network's mean rate below. */
export class Raster {
  readonly #bands: { name: string; count: number; rows: number; top: number; height: number; marks: Set<number> }[] =
    [];
  readonly #totals: Float64Array;

  constructor(private readonly plan: Plan, private readonly steps: number) {
    const neurons = plan.populations.reduce((sum, { count }) => sum + count, 0);
    let top = PLOT.top;
    for (const { name, count } of plan.populations) {
      const height = Math.max(MIN_ROWS, Math.round(PLOT.height * count / neurons));
      this.#bands.push({ name, count, rows: Math.min(count, height), top, height, marks: new Set() });
      top += height + 6;
    }
    this.#totals = new Float64Array(Math.min(PLOT.width, steps));
  }

  add(activity: Activity): void {
    activity.list.counts.forEach((count, i) => this.#totals[this.#bin(activity.firstStep + i)] += count);
    for (const { name, count, rows, marks } of this.#bands) {
      const { steps, neurons } = activity.spikes(name);
      neurons.forEach((neuron, i) => {
        const row = Math.ceil(neuron * rows / count);
        if (Math.floor(row * count / rows) === neuron) {
          marks.add(row * PLOT.width + Math.floor(steps[i] * PLOT.width / this.steps));
        }
      });
    }
  }

  /** Populations' names are identifiers, so nothing here needs escaping. */
  svg(): string {
    const { width, left, rates, gap } = PLOT;
    const last = this.#bands[this.#bands.length - 1];
    const base = last.top + last.height + gap + rates;
    const label = (x: number, y: number, anchor: string, text: string): string =>
      `<text x="${x}" y="${y}" text-anchor="${anchor}">${text}</text>`;
    const bands = this.#bands.flatMap(({ name, count, rows, top, height, marks }, i) => {
      const pitch = height / rows;
      const path = [...marks].map((mark) =>
        `M${left + mark % width} ${(top + Math.floor(mark / width) * pitch).toFixed(1)}v${
          Math.max(1.2, 0.8 * pitch).toFixed(1)
        }`
      );
      return [
        `<rect x="${left}" y="${top}" width="${width}" height="${height}" fill="#f5f5f2"/>`,
        `<path d="${path.join("")}" stroke="${COLOURS[i % COLOURS.length]}" stroke-width="1.2"/>`,
        label(left - 10, top + 10, "end", name),
        ...height >= 30 ? [label(left - 10, top + 26, "end", rows < count ? `${rows} of ${count}` : `${count}`)] : [],
      ];
    });

    const stepsIn = new Float64Array(this.#totals.length);
    for (let bin = 0; bin < stepsIn.length; bin++) {
      stepsIn[bin] = Math.ceil((bin + 1) * this.steps / stepsIn.length) - Math.ceil(bin * this.steps / stepsIn.length);
    }
    const neurons = this.#bands.reduce((sum, { count }) => sum + count, 0);
    const rates_hz = this.#totals.map((total, bin) => 1000 * total / neurons / stepsIn[bin] / this.plan.dt_ms);
    const most_hz = Math.ceil(Math.max(1, ...rates_hz));
    const points = Array.from(
      rates_hz,
      (rate, bin) =>
        `${(left + (bin + 0.5) * width / rates_hz.length).toFixed(1)},${(base - rates * rate / most_hz).toFixed(1)}`,
    );
    const duration_s = this.steps * this.plan.dt_ms / 1000;
    const ticks = [0, 1, 2, 3, 4, 5].map((i) =>
      label(left + i * width / 5, base + 18, "middle", `${Number((duration_s * i / 5).toPrecision(4))} s`)
    );
    return [
      `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${left + width + PLOT.right} ${
        base + PLOT.bottom
      }" font-family="sans-serif" font-size="13" fill="#333">`,
      `<rect width="100%" height="100%" fill="white"/>`,
      ...bands,
      `<path d="M${left} ${base - rates}V${base}H${left + width}" fill="none" stroke="#999"/>`,
      `<polyline points="${points.join(" ")}" fill="none" stroke="#333"/>`,
      label(left - 10, base - rates + 8, "end", `${most_hz} Hz`),
      label(left - 10, base - rates / 2 + 4, "end", "mean rate"),
      label(left - 10, base, "end", "0"),
      ...ticks,
      "</svg>\n",
    ].join("\n");
  }

  #bin(step: number): number {
    return Math.floor(step * this.#totals.length / this.steps);
  }
}
