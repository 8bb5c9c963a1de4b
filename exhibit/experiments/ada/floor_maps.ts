import * as Plot from "@observablehq/plot";
import type { Point } from "../../../core/floor_plan.ts";
import { plotted, WIDTH } from "../plots.ts";

export interface FloorMap {
  readonly title: string;
  /** One for each tile. */
  readonly values: readonly number[];
}

const COLUMNS = 3;
const GAP = 14;

/** Small maps of the floor from above, with one colour scale, and a ring round `marked`. */
export function floorMaps(
  tiles: readonly Point[],
  maps: readonly FloorMap[],
  color: Plot.ScaleOptions,
  marked?: Point,
): string {
  const span = (axis: keyof Point): [number, number] => {
    const all = tiles.map((tile) => tile[axis]);
    return [Math.min(...all) - 0.5, Math.max(...all) + 0.5];
  };
  const [x, y] = [span("x_m"), span("y_m")];
  const per_m = (WIDTH / COLUMNS - GAP) / (x[1] - x[0]);
  const cells = maps.map((map, i) => ({ ...map, fx: i % COLUMNS, fy: Math.floor(i / COLUMNS) }));
  const facets = { fx: "fx", fy: "fy" };
  const dots = cells.flatMap(({ values, fx, fy }) => tiles.map((tile, i) => ({ ...tile, fx, fy, value: values[i] })));
  const drawn = plotted({
    ...{ height: (cells.at(-1)!.fy + 1) * (per_m * (y[1] - y[0]) + 2 * GAP), margin: 0, marginTop: 1.5 * GAP },
    fx: { axis: null, domain: [0, 1, 2], padding: 0.05 },
    fy: { axis: null, padding: 0.1 },
    x: { axis: null, domain: x },
    y: { axis: null, domain: y },
    color,
    marks: [
      Plot.dot(dots, { ...facets, x: "x_m", y: "y_m", fill: "value", symbol: "hexagon", r: 0.34 * per_m }),
      Plot.text(cells, { ...facets, text: "title", frameAnchor: "top", dy: -GAP, fontSize: 13, fontWeight: 600 }),
      marked && Plot.dot(cells, { ...facets, x: marked.x_m, y: marked.y_m, r: 9, stroke: "black", strokeWidth: 2 }),
    ],
  });
  return colourKey(color, dots.map(({ value }) => value)) + drawn;
}

/** Plot's own key to a continuous scale needs a canvas. */
function colourKey(color: Plot.ScaleOptions, values: readonly number[]): string {
  const [least, most] = [values.reduce((a, b) => Math.min(a, b)), values.reduce((a, b) => Math.max(a, b))];
  const steps = Array.from({ length: 40 }, (_, i) => [i, i + 1].map((each) => least + (most - least) * each / 40));
  return plotted({
    ...{ width: 320, height: 52, marginTop: 4, marginBottom: 36, color },
    x: { label: color.label, labelAnchor: "left", labelArrow: false, ticks: 5 },
    marks: [Plot.rectX(steps, { x1: "0", x2: "1", fill: "0", inset: -0.3 })],
  });
}
