import * as Plot from "@observablehq/plot";
import { CUES, GROUPING } from "../../../mqtt/topics/mind.ts";
import { WEIGHTS } from "../../../mqtt/topics/network.ts";
import type { Figure } from "./page.ts";
import { plotted } from "./plots.ts";
import { Series } from "./series.ts";
import type { Conclude, Survey } from "./survey.ts";

const BINS = 200;
const MAX_PROJECTIONS = 20;
const INKS = { red: "#d1342f", green: "#2e8b45", blue: "#3562d4", white: "#777b88" };

/** What Group and the spiking networks have learnt, over time. */
export function learning(survey: Survey): Conclude {
  const cues = new Series(survey.length_s, BINS, CUES.length);
  const weights = new Series(survey.length_s, BINS, MAX_PROJECTIONS);
  survey.on(GROUPING, ({ appetitive, aversive }, { t_s }) => {
    for (const [i, cue] of CUES.entries()) {
      cues.add(cue, t_s, appetitive.reduce((sum, row, level) => sum + row[i] - aversive[level][i], 0));
    }
  });
  survey.on(WEIGHTS, ({ projections }, { agent, t_s }) => {
    for (const { name, learning, mean } of projections) {
      if (learning !== undefined) weights.add(`${agent}: ${name}`, t_s, mean);
    }
  });

  const pointsOf = (series: Series, name: string) => {
    const points = series.of(name).filter(({ mean }) => mean !== undefined);
    return [...points, { ...points.at(-1)!, t_s: survey.length_s }].map(({ t_s, mean }) => ({
      name,
      mean,
      at: survey.place(t_s),
    }));
  };
  const line = { x: "at", y: "mean", curve: "step-after" } as const;
  const frame = { height: 240, marginLeft: 70, x: { type: "utc", label: null } } as const;
  return () => {
    const figures: Figure[] = [];
    if (cues.names.some((cue) => cues.of(cue).some(({ sum }) => sum !== 0))) {
      const marks = CUES.map((cue) => {
        const [colour, form] = cue.split("-");
        return Plot.line(pointsOf(cues, cue), {
          ...line,
          stroke: () => colour,
          strokeDasharray: form === "bullet" ? "5 3" : undefined,
        });
      });
      const color = { legend: true, domain: Object.keys(INKS), range: Object.values(INKS) };
      figures.push({
        title: "What Group has learnt",
        caption:
          "Each cue's appetitive less its aversive weight, summed over crowdedness. Flashes are solid, and bullets dashed.",
        plots: [plotted({ ...frame, color, marks, y: { label: "Net weight", grid: true } })],
      });
    }
    if (weights.names.length > 0) {
      const marks = [Plot.line(weights.names.flatMap((name) => pointsOf(weights, name)), { ...line, stroke: "name" })];
      figures.push({
        title: "Plastic synapses",
        caption: "The mean weight of each projection that learns.",
        plots: [plotted({ ...frame, marks, color: { legend: true }, y: { label: "Mean weight", grid: true } })],
      });
    }
    return { figures };
  };
}
