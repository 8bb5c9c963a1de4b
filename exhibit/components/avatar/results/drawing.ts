// A chart as SVG path data, in metres with y up, for the console and for saved pictures.
import type { Point } from "../../../../core/floor_plan.ts";
import type { Chart, ItemKind } from "../../../../mqtt/topics/avatar.ts";

export const ITEM_COLOURS: Readonly<Record<ItemKind, string>> = {
  health: "#3fbf77",
  weapon: "#b07df5",
  ammunition: "#5b8def",
  other: "#35b6c7",
};

const MARGIN_M = 3;

/** A path of dots, to be stroked with round caps. */
export function dots(places: readonly (Point | readonly [number, number])[]): string {
  return places.map((place) => `M${"x_m" in place ? `${place.x_m} ${place.y_m}` : place.join(" ")}h0`).join("");
}

export function strokes(path: Chart["path"]): string {
  return path.map((life) => `M${life.map(([, x_m, y_m]) => `${x_m} ${y_m}`).join("L")}`).join("");
}

/** Left, top, width and height of all that is on it, once it is flipped by `scale(1 -1)`. */
export function extent({ walls, points, path }: Chart): [number, number, number, number] {
  const places = [...walls, ...points.map(({ x_m, y_m }) => [x_m, y_m]), ...path.flat().map((step) => step.slice(1))];
  const [[left, right], [bottom, top]] = [0, 1].map((axis) =>
    [Math.min, Math.max].map((most) => places.reduce((end, place) => most(end, place[axis]), places[0]?.[axis] ?? 0))
  );
  return [left - MARGIN_M, -top - MARGIN_M, right - left + 2 * MARGIN_M, top - bottom + 2 * MARGIN_M];
}

/** A whole SVG file, on white. It holds no text of the game's. */
export function picture(chart: Chart): string {
  const [x, y, width, height] = extent(chart);
  const layer = (d: string, colour: string, width_m: number, opacity = 1): string =>
    `<path d="${d}" stroke="${colour}" stroke-width="${width_m}" stroke-opacity="${opacity}"/>`;
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="${x} ${y} ${width} ${height}">`,
    `<rect x="${x}" y="${y}" width="${width}" height="${height}" fill="#fff"/>`,
    `<g transform="scale(1 -1)" fill="none" stroke-linecap="round" stroke-linejoin="round">`,
    layer(dots(chart.walls), "#22252e", 0.3),
    layer(dots(chart.points), "#9da1ad", 0.4),
    layer(strokes(chart.path), "#c9791a", 0.15, 0.7),
    ...Object.entries(ITEM_COLOURS).map(([kind, colour]) =>
      layer(dots(chart.items.filter((item) => item.kind === kind)), colour, 0.9)
    ),
    "</g></svg>\n",
  ].join("\n");
}
