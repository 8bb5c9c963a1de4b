import type { PlotData, SwitchboardState } from "../../mqtt/topics/bridge.ts";
import type { Report as Reported, Tap } from "../../mqtt/topics/network.ts";
import type { BridgeConfig, Collection, Report } from "./config.ts";
import type { Names } from "./names.ts";
import { plotTypeOf } from "./read.ts";
import { WinnerTakeAll } from "./windows.ts";

const KINDS = {
  STANDARD: "counts",
  MOVING: "counts",
  RASTER: "spikes",
  VOLTAGE: "voltages",
  WEIGHT: "weights",
} as const;
const USUAL_CELLS = { counts: 1, spikes: 50, voltages: 1, weights: 1 };
/** How many ticks each kind of plot shows. */
const SPANS = { counts: 0, spikes: 2000, voltages: 2000, weights: 120_000 };
const MAX_POINTS = 1000;

export interface Speech {
  /** A winner's command. */
  decided(text: string): void;
  /** A command with numbers. */
  measured(text: string): void;
}

interface Plot {
  readonly collection: Collection;
  readonly reports: readonly Report[];
  /** For each series: ticks and values in turn. */
  readonly series: number[][];
  readonly contest?: WinnerTakeAll;
}

/** What comes from the network (Thibeault 2012, 3.2.2): it becomes strings, and plots. */
export class Inputs {
  readonly taps: Tap[];
  /** A raster has one for each report, and any other collection has one in all. */
  readonly #plots: Plot[];
  readonly #sources = new Map<Report, string[]>();
  #tick = 0;

  constructor(private readonly config: BridgeConfig, names: Names) {
    this.taps = config.collections.flatMap(({ type, reports }) =>
      reports.flatMap((report) => {
        const kind = KINDS[type];
        const sources = kind === "weights"
          ? names.projections(report.connection)
          : [names.population(report.connection)];
        this.#sources.set(report, sources);
        return sources.map((name) => ({ kind, name, cells: report.cells ?? USUAL_CELLS[kind] }));
      })
    );
    this.#plots = config.collections.flatMap((collection): Plot[] => {
      const { type, reports } = collection;
      if (type === "RASTER") return reports.map((report) => ({ collection, reports: [report], series: [[]] }));
      const contest = KINDS[type] === "counts" ? new WinnerTakeAll(collection, reports.length) : undefined;
      return [{
        collection,
        reports,
        contest,
        series: reports.flatMap((report) => this.#sources.get(report)!).map(() => []),
      }];
    });
  }

  get tabs(): SwitchboardState["tabs"] {
    const placed = this.#plots.map(({ collection, reports }, id) => {
      const { plot, plotname, tabIndex, plotIndex = Infinity } = { ...collection, ...reports[0] && pick(reports[0]) };
      const labels = reports.flatMap((report) =>
        collection.type === "WEIGHT" ? this.#sources.get(report)! : report.command ?? report.connection
      );
      const shown = {
        id,
        name: plotname ?? labels.join(", ").slice(0, 200),
        type: plotTypeOf(collection),
        labels,
        rows: reports[0]?.cells ?? USUAL_CELLS.spikes,
      };
      return { shown, plotIndex, tabIndex: plot === false ? 0 : tabIndex ?? (plot || plotname ? 1 : 0) };
    }).sort((a, b) => a.plotIndex - b.plotIndex || 0);
    return Array.from(
      { length: Math.max(this.config.tabs.length, ...placed.map(({ tabIndex }) => tabIndex)) },
      (_, i) => {
        const { name, layout } = this.config.tabs[i] ?? { name: `Tab ${i + 1}`, layout: "GRID" };
        return { name, layout, plots: placed.filter(({ tabIndex }) => tabIndex === i + 1).map(({ shown }) => shown) };
      },
    );
  }

  get plots(): PlotData[] {
    return this.#plots.map(({ collection: { type }, contest, series }) => (
      { span: SPANS[KINDS[type]], series: contest?.sums.map((sum) => [sum]) ?? series }
    ));
  }

  take(reported: Reported, speech: Speech): void {
    const { from_step, steps } = reported;
    // A state has been loaded.
    if (from_step < this.#tick) this.#plots.forEach(({ series }) => series.forEach((points) => points.length = 0));
    const tick = from_step + steps;
    this.#tick = tick;
    for (const { collection: { type, period = 1 }, reports, series, contest } of this.#plots) {
      const sources = reports.flatMap((report) => this.#sources.get(report)!.map((name) => ({ name, ...report })));
      for (let step = 0; contest && step < steps; step++) {
        const winner = contest.step(sources.map(({ name }) => reported.counts[name]?.[step] ?? 0));
        if (winner !== undefined && reports[winner].command) speech.decided(reports[winner].command);
      }
      if (contest) continue;
      sources.forEach(({ name, command, cells }, i) => {
        const kind = KINDS[type];
        const spikes = (reported.spikes[name] ?? []).filter(([, cell]) => cell < (cells ?? USUAL_CELLS.spikes));
        const values = kind === "voltages"
          ? reported.voltages[name]?.slice(0, cells ?? 1)
          : reported.weights[name]?.slice(0, 1 + (cells ?? 0));
        const points = kind === "spikes" ? spikes.flat() : values?.length ? [tick, values[0]] : [];
        if (points.length === 0) return;
        const isDue = kind !== "voltages" || Math.floor(tick / period) > Math.floor(from_step / period);
        if (command && isDue) speech.measured([command, ...kind === "spikes" ? points : [tick, ...values]].join(" "));
        const all = series[i].concat(points);
        const recent = all.findIndex((value, at) => at % 2 === 0 && value >= tick - SPANS[kind]);
        series[i] = all.slice(Math.max(recent, all.length - 2 * MAX_POINTS));
      });
    }
  }
}

/** A report's own place among the plots outranks its collection's. */
function pick({ plotname, tabIndex, plotIndex }: Report): Partial<Report> {
  return Object.fromEntries(
    Object.entries({ plotname, tabIndex, plotIndex }).filter(([, value]) => value !== undefined),
  );
}
