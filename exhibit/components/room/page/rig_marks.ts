import { clamp } from "../../../../core/arithmetic.ts";
import type { Finger, Gazer, Lighting } from "../../lights/page/lighting.ts";
import { GAZER_INK } from "./beam_marks.ts";
import type { Projection } from "./projection.ts";
import { CANVAS_FONT } from "./tile_marks.ts";

const INK = { idle: "#7b8190", lit: "#fff6e0", chosen: "#f0c27b", zone: "#ff8a80", dark: "#0b0c11" };
const HATCH_PX = 9;

export function paintZones(pen: CanvasRenderingContext2D, view: Projection, zones: Lighting["zones"]): void {
  for (const { name, x_m, y_m } of zones) {
    // A zone may be far larger than the canvas, and its hatching is drawn line by line.
    const corners = [0, 1].map((end) => view.toCanvas({ x_m: x_m[end], y_m: y_m[end] }));
    const [[left, right], [top, bottom]] = [view.width_px, view.height_px]
      .map((side, axis) => corners.map((corner) => clamp(corner[axis], -2, side + 2)).sort((a, b) => a - b));
    const width = right - left;
    const height = bottom - top;
    pen.save();
    pen.strokeStyle = INK.zone;
    pen.fillStyle = INK.zone;
    pen.lineWidth = 1;
    pen.globalAlpha = 0.7;
    pen.beginPath();
    pen.rect(left, top, width, height);
    pen.stroke();
    pen.clip();
    pen.beginPath();
    for (let x = left - height; x < right; x += HATCH_PX) {
      pen.moveTo(x, bottom);
      pen.lineTo(x + height, top);
    }
    pen.globalAlpha = 0.22;
    pen.stroke();
    pen.globalAlpha = 1;
    pen.font = `600 10px ${CANVAS_FONT}`;
    if (pen.measureText(name).width < width) pen.fillText(name, left + width / 2, top + height / 2);
    pen.restore();
  }
}

/** A circle where each finger hangs and a diamond for each gazer. With `naming`, each holds the end of its name. */
export function paintHeads(
  pen: CanvasRenderingContext2D,
  view: Projection,
  { fingers, gazers }: Lighting,
  naming?: { readonly chosen?: string },
): void {
  const radius = naming ? clamp(0.2 * view.px_per_m, 7, 10) : clamp(0.06 * view.px_per_m, 2, 4);
  const paint = ({ origin, key, name }: Finger | Gazer, ink: string, busy: boolean, diamond: boolean): void => {
    // A head that hangs beyond the canvas is shown at its edge.
    const [x, y] = view.toCanvas({ x_m: origin[0], y_m: origin[1] })
      .map((px, axis) => clamp(px, 1.5 * radius, [view.width_px, view.height_px][axis] - 1.5 * radius));
    const tip = 1.35 * radius;
    const shape = new Path2D(diamond ? `M${x} ${y - tip}l${tip} ${tip}l${-tip} ${tip}l${-tip} ${-tip}z` : undefined);
    if (!diamond) shape.arc(x, y, radius, 0, 2 * Math.PI);
    const chosen = naming?.chosen === key;
    pen.strokeStyle = chosen ? INK.chosen : ink;
    pen.fillStyle = chosen || (busy && !naming) ? pen.strokeStyle : INK.dark;
    pen.fill(shape);
    pen.stroke(shape);
    if (!naming) return;
    pen.fillStyle = chosen ? INK.dark : INK.lit;
    pen.fillText(/\d{1,3}$/.exec(name)?.[0] ?? name.slice(0, 2), x, y + 0.5, 1.6 * radius);
  };
  pen.save();
  pen.lineWidth = 1.25;
  pen.font = `600 ${1.05 * radius}px ${CANVAS_FONT}`;
  for (const finger of fingers) paint(finger, finger.beam?.level ? INK.lit : INK.idle, !!finger.beam?.level, false);
  for (const gazer of gazers) paint(gazer, GAZER_INK, gazer.view?.holder !== undefined, true);
  pen.restore();
}
