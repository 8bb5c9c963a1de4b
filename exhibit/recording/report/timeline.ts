import * as Plot from "@observablehq/plot";
import { type Mode, MODES } from "../../../mqtt/topics/room.ts";
import { plotted } from "./plots.ts";

const GOALS = ["survival", "recognition", "interaction", "happiness"] as const;
const HEADS = ["fingers", "gazers"] as const;
const FLOOR = ["loaded_tiles", "visitors"] as const;
export const LEVELS = [...GOALS, ...HEADS, ...FLOOR] as const;
export type Level = typeof LEVELS[number];

export interface Timeline {
  readonly length_s: number;
  /** A level that is absent leaves a gap. */
  readonly samples: readonly ({ readonly t_s: number } & Partial<Record<Level, number>>)[];
  /** `share` is how much of that stretch the mode had. */
  readonly modes: readonly { mode: Mode; from_s: number; to_s: number; share: number }[];
  readonly sounds: readonly { kind: string; t_s: number; count: number }[];
}

/** The levels of the room over one time axis, as in figure 15 of Eng and others (2003). Those with no data are left out. */
export function timelinePlots(
  { length_s, samples, modes, sounds }: Timeline,
  place: (t_s: number) => number | Date,
  axis: Plot.ScaleOptions,
): string[] {
  const x = ({ t_s }: { t_s: number }): number | Date => place(t_s);
  const lines = (levels: readonly Level[], height: number, y: Plot.ScaleOptions = {}): Plot.PlotOptions[] => {
    const keys = levels.filter((key) => samples.some((sample) => sample[key] !== undefined));
    const most = samples.reduce((most, sample) => Math.max(most, ...keys.map((key) => sample[key] || 0)), 1);
    return keys.length === 0 ? [] : [{
      height,
      y: { grid: true, domain: [0, most], label: null, ticks: 3, ...y },
      color: { legend: true, domain: keys.map((key) => key.replace("_", " ")) },
      marks: keys.map((key) =>
        // Fingers and gazers often follow the same visitors, and one line would hide the other.
        Plot.line(samples, { x, y: key, stroke: () => key.replace("_", " "), strokeWidth: key === "fingers" ? 4 : 1.5 })
      ),
    }];
  };
  const kinds = [...new Set(sounds.map(({ kind }) => kind))].sort();
  const ends = {
    x1: ({ from_s }: { from_s: number }) => place(from_s),
    x2: ({ to_s }: { to_s: number }) => place(to_s),
  };
  const panels: Plot.PlotOptions[] = [
    ...lines(GOALS, 130, { domain: [0, 1] }),
    ...modes.length === 0 ? [] : [{
      height: 110,
      y: { domain: MODES.toReversed(), label: null },
      opacity: { domain: [0, 1] },
      marks: [Plot.barX(modes, { ...ends, y: "mode", fillOpacity: "share", shapeRendering: "crispEdges" })],
    }],
    ...lines(HEADS, 70),
    ...kinds.length === 0 ? [] : [{
      height: 25 + 16 * kinds.length,
      y: { domain: kinds, label: null },
      opacity: { domain: [0, 4], clamp: true },
      marks: [Plot.tickX(sounds, { x, y: "kind", strokeOpacity: "count" })],
    }],
    ...lines(FLOOR, 120),
  ];
  return panels.map((panel, i) => {
    const isLast = i === panels.length - 1;
    return plotted({
      ...panel,
      marginLeft: 70,
      marginRight: 20,
      marginTop: 8,
      marginBottom: isLast ? 40 : 8,
      height: panel.height! + (isLast ? 32 : 0),
      x: { ...axis, domain: [place(0), place(length_s)], grid: true, ...isLast ? {} : { axis: null } },
    });
  });
}
