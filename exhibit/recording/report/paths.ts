import * as Plot from "@observablehq/plot";
import { LAMP_COUNT } from "../../../mqtt/topics/tissue.ts";
import { ARENA_RADIUS_M, lampAngle_rad, type Trial } from "../../../mqtt/topics/trials.ts";
import { plotted, WIDTH } from "./plots.ts";

/** One for each lamp, which can be told apart without red and green. */
const COLOURS = ["#0072b2", "#009e73", "#56b4e9", "#7a5195", "#777777", "#a6761d", "#cc79a7", "#d55e00"];
const TITLE_PX = 24;

/** Arenas in rows, each with a set of paths in the colours of their lamps. */
export function pathsPlot(
  sets: readonly { name: string; trials: readonly Trial[] }[],
  columns: number,
  radius_m = ARENA_RADIUS_M,
): string {
  const reach = 1.2 * radius_m;
  const rim = (angle_rad: number, times = 1): { x: number; y: number } => (
    { x: times * radius_m * Math.cos(angle_rad), y: times * radius_m * Math.sin(angle_rad) }
  );
  const placed = sets.map((set, i) => ({ ...set, fx: i % columns, fy: Math.floor(i / columns) }));
  const lamps = placed.flatMap(({ trials, fx, fy }) =>
    trials.map(({ lamp }) => ({ fx, fy, lamp, ...rim(lampAngle_rad(lamp), 1.08) }))
  );
  const points = placed.flatMap(({ trials, fx, fy }) =>
    trials.flatMap(({ lamp, x_m, y_m }) => x_m.map((x, i) => ({ fx, fy, lamp, x, y: y_m[i] })))
  );
  const wall = placed.flatMap(({ fx, fy }) =>
    Array.from({ length: 73 }, (_, i) => ({ fx, fy, ...rim(i * Math.PI / 36) }))
  );
  const side = WIDTH / Math.max(3, columns);
  const at = { x: "x", y: "y", fx: "fx", fy: "fy" };
  const headroom = 2 * reach * TITLE_PX / side;
  return plotted({
    width: side * columns,
    height: (side + TITLE_PX) * Math.ceil(sets.length / columns),
    margin: 0,
    marginBottom: 0,
    x: { domain: [-reach, reach], axis: null },
    y: { domain: [-reach, reach + headroom], axis: null },
    fx: { axis: null, padding: 0, domain: [...Array(columns).keys()] },
    fy: { axis: null, padding: 0 },
    color: { domain: Array.from({ length: LAMP_COUNT }, (_, i) => i + 1), range: COLOURS },
    marks: [
      Plot.line(wall, { ...at, strokeOpacity: 0.4 }),
      Plot.line(points, { ...at, stroke: "lamp", strokeWidth: 2 }),
      Plot.dot(lamps, { ...at, fill: "lamp", r: 8 }),
      Plot.text(lamps, { ...at, text: "lamp", fill: "white" }),
      Plot.text(placed, {
        fx: "fx",
        fy: "fy",
        text: "name",
        frameAnchor: "top",
        dy: 12,
        lineWidth: side / 12,
        textOverflow: "ellipsis",
      }),
    ],
  });
}
