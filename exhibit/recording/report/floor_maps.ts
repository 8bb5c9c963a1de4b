import * as Plot from "@observablehq/plot";
import type { FloorLayout, Point } from "../../../core/floor_plan.ts";
import { plotted, WIDTH } from "./plots.ts";

export interface FloorMap {
  readonly title: string;
  /** One for each tile. */
  readonly values: readonly number[];
  /** Drawn as a line, with a dot at its end. */
  readonly trace?: readonly Point[];
}

const COLUMNS = 3;
const GAP = 14;
/** In pitches: of a circle with a little less than the tile's area. */
const RADII = { hexagon: 0.515, square: 0.55 };

/** Small maps of the floor from above, with one colour scale, and a ring round `marked`. */
export function floorMaps(
  { tiles, shape = "hexagon", angle_rad = 0 }:
    & { tiles: readonly Point[] }
    & Partial<Pick<FloorLayout, "shape" | "angle_rad">>,
  maps: readonly FloorMap[],
  color: Plot.ScaleOptions,
  marked?: Point,
): string {
  const apart_m = tiles.slice(1).map(({ x_m, y_m }) => Math.hypot(x_m - tiles[0].x_m, y_m - tiles[0].y_m));
  const pitch_m = tiles.length > 1 ? apart_m.reduce((a, b) => Math.min(a, b)) : 1;
  const span = (axis: keyof Point): [number, number] => {
    const all = tiles.map((tile) => tile[axis]);
    return [Math.min(...all) - 0.75 * pitch_m, Math.max(...all) + 0.75 * pitch_m];
  };
  const x = span("x_m");
  const y = span("y_m");
  const per_m = (WIDTH / COLUMNS - GAP) / (x[1] - x[0]);
  const cells = maps.map((map, i) => ({ ...map, fx: i % COLUMNS, fy: Math.floor(i / COLUMNS) }));
  const facets = { fx: "fx", fy: "fy" };
  const dots = cells.flatMap(({ values, fx, fy }) => tiles.map((tile, i) => ({ ...tile, fx, fy, value: values[i] })));
  const traces = cells.flatMap(({ trace = [], fx, fy }) =>
    trace.map((point, i) => ({ ...point, fx, fy, isEnd: i === trace.length - 1 }))
  );
  const place = { ...facets, x: "x_m", y: "y_m" };
  const drawn = plotted({
    height: (cells.at(-1)!.fy + 1) * (per_m * (y[1] - y[0]) + 2 * GAP),
    margin: 0,
    marginTop: 1.5 * GAP,
    fx: { axis: null, domain: [0, 1, 2], padding: 0.05 },
    fy: { axis: null, padding: 0.1 },
    x: { axis: null, domain: x },
    y: { axis: null, domain: y },
    color,
    marks: [
      Plot.dot(dots, {
        ...place,
        fill: "value",
        symbol: shape,
        r: RADII[shape] * pitch_m * per_m,
        rotate: -180 * angle_rad / Math.PI,
      }),
      Plot.line(traces, { ...place, stroke: "white", strokeWidth: 4 }),
      Plot.line(traces, { ...place, stroke: "black", strokeWidth: 2 }),
      Plot.dot(traces, { ...place, filter: "isEnd", r: 4, fill: "white", stroke: "black" }),
      Plot.text(cells, { ...facets, text: "title", frameAnchor: "top", dy: -GAP, fontSize: 13, fontWeight: 600 }),
      marked && Plot.dot(cells, { ...facets, x: marked.x_m, y: marked.y_m, r: 9, stroke: "black", strokeWidth: 2 }),
    ],
  });
  return colourKey(color, dots.map(({ value }) => value)) + drawn;
}

/** Plot's own key to a continuous scale needs a canvas. */
function colourKey(color: Plot.ScaleOptions, values: readonly number[]): string {
  const least = values.reduce((a, b) => Math.min(a, b));
  const most = values.reduce((a, b) => Math.max(a, b));
  const steps = Array.from({ length: 40 }, (_, i) => [i, i + 1].map((each) => least + (most - least) * each / 40));
  return plotted({
    width: 320,
    height: 52,
    marginTop: 4,
    marginBottom: 36,
    color,
    x: { label: color.label, labelAnchor: "left", labelArrow: false, ticks: 5 },
    marks: [Plot.rectX(steps, { x1: "0", x2: "1", fill: "0", inset: -0.3 })],
  });
}
