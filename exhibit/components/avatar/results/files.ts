import type { Chart, Measures } from "../../../../mqtt/topics/avatar.ts";
import { csvText } from "../../../recording/spreadsheet.ts";
import { picture } from "./drawing.ts";

export interface Round {
  readonly measures: Measures;
  readonly chart: Chart;
}

/** What is saved of a round, by the name of its file. */
export const FILES: Readonly<Record<string, (round: Round) => string>> = {
  "map.svg": ({ chart }) => picture(chart),
  "map.csv": ({ chart: { walls, points, items } }) =>
    csvText([
      ["kind", "x_m", "y_m"],
      ...walls.map((place) => ["wall", ...place]),
      ...points.map(({ x_m, y_m, visited }) => [visited ? "visited point" : "point", x_m, y_m]),
      ...items.map(({ x_m, y_m, kind }) => [kind, x_m, y_m]),
    ]),
  "path.csv": ({ chart }) =>
    csvText([["life", "t_s", "x_m", "y_m"], ...chart.path.flatMap((life, i) => life.map((step) => [i + 1, ...step]))]),
  "statistics.csv": ({ measures }) => csvText([Object.keys(measures), Object.values(measures)]),
};
