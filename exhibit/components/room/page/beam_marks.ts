import { clamp } from "../../../../core/arithmetic.ts";
import { RADIANS_PER_DEGREE } from "../../../../core/vector.ts";
import { type Finger, type Gazer, type Lighting, sightEnd } from "../../lights/page/lighting.ts";
import { extentOf, type Projection } from "./projection.ts";

export const GAZER_INK = "#9fdcff";
/** A beam whose upper edge is further than this from straight down has no pool worth drawing. */
const GRAZING_RAD = 85 * RADIANS_PER_DEGREE;
/** How much is drawn of a beam or a line of sight that does not come down. */
const STUB_M = 4;
/** From the tiles to the ring, outside the doors' names; and from the ring to the canvas's edge. */
const RING_PX = { gap: 34, rim: 4 };

/** Turns the pen so that x runs from a head along its direction, as seen from above. */
function faceAlong(pen: CanvasRenderingContext2D, view: Projection, from: readonly number[], to: number[]): void {
  pen.translate(...view.toCanvas({ x_m: from[0], y_m: from[1] }));
  pen.rotate(-Math.atan2(to[1], to[0]));
}

/** Each lit beam as a shaft from its head, and the ellipse in which its cone meets the floor. */
export function paintBeams(pen: CanvasRenderingContext2D, view: Projection, fingers: readonly Finger[]): void {
  for (const { origin, beam, beam_deg } of fingers) {
    if (!beam?.level) continue;
    const colour = beam.colour.map((part) => Math.round(70 + part * 185 / 255)).join(" ");
    // A long throw spreads its light thinly, and would otherwise hide much of the floor.
    const strength = Math.sqrt(beam.level) * clamp(beam.direction[2] ** 2, 0.25, 1);
    const ink = (opacity: number): string => `rgb(${colour} / ${opacity * strength})`;
    const height = origin[2] * view.px_per_m;
    const lean_rad = Math.acos(clamp(-beam.direction[2], -1, 1));
    const half_rad = beam_deg / 2 * RADIANS_PER_DEGREE;
    const shaft = (x: number, y: number, from: number, to: number): void => {
      const shading = pen.createLinearGradient(0, 0, x, 0);
      pen.fillStyle = shading;
      shading.addColorStop(0, ink(from));
      shading.addColorStop(1, ink(to));
      pen.fill(new Path2D(`M0 0L${x} ${y}V${-y}z`));
    };
    pen.save();
    pen.globalCompositeOperation = "screen";
    faceAlong(pen, view, origin, beam.direction);
    if (lean_rad + half_rad > GRAZING_RAD || height <= 0) {
      shaft(STUB_M * view.px_per_m * Math.sin(lean_rad), STUB_M * view.px_per_m * Math.tan(half_rad), 1, 0);
    } else {
      const [near, far] = [-half_rad, half_rad].map((edge_rad) => height * Math.tan(lean_rad + edge_rad));
      const middle = (near + far) / 2;
      const along = (far - near) / 2;
      const across = height * Math.sin(half_rad) / Math.sqrt(Math.cos(lean_rad) ** 2 - Math.sin(half_rad) ** 2);
      // The shaft's sides are the tangents from the head to the ellipse.
      const tangent = 1 - (along / middle) ** 2;
      if (near > 0) shaft(middle * tangent, across * Math.sqrt(tangent), 0.7, 0.03);
      pen.beginPath();
      pen.ellipse(middle, 0, along, across, 0, 0, 2 * Math.PI);
      pen.fillStyle = ink(0.3);
      pen.fill();
      pen.strokeStyle = ink(0.95);
      pen.lineWidth = 1;
      pen.stroke();
    }
    pen.restore();
  }
}

/** A dashed line from each gazer that someone holds to what it looks at. */
export function paintSights(pen: CanvasRenderingContext2D, view: Projection, gazers: readonly Gazer[]): void {
  for (const gazer of gazers) {
    const { origin, view: sight } = gazer;
    if (sight?.holder === undefined) continue;
    const end = sightEnd(gazer);
    const reach = view.px_per_m * (end ? Math.hypot(end.x_m - origin[0], end.y_m - origin[1]) : STUB_M);
    pen.save();
    faceAlong(pen, view, origin, sight.direction);
    pen.strokeStyle = GAZER_INK;
    pen.globalAlpha = 0.6;
    pen.lineWidth = 1;
    pen.stroke(new Path2D(`M${reach} -5v10`));
    pen.setLineDash([2, 4]);
    pen.stroke(new Path2D(`M0 0H${reach}`));
    pen.restore();
  }
}

/** The ambient lights as a band round the floor. A site does not say where they hang, so only their order is true. */
export function paintRing(pen: CanvasRenderingContext2D, view: Projection, ring: Lighting["ring"]): void {
  if (ring.length === 0) return;
  const { width_m, height_m } = extentOf(view.plan);
  const [width, height] = [[width_m, view.width_px], [height_m, view.height_px]]
    .map(([side_m, side_px]) => Math.min(side_m * view.px_per_m + 2 * RING_PX.gap, side_px - 2 * RING_PX.rim));
  const x = view.width_px / 2;
  const y = view.height_px / 2;
  // A screen's levels are not linear in light, and a dim lamp would look dark.
  const inks = ring.map((colour) => `rgb(${colour.map((part) => 18 + 237 * (part / 255) ** 0.7).join(" ")})`);
  pen.save();
  if (inks.every((ink) => ink === inks[0])) pen.strokeStyle = inks[0];
  else {
    const band = pen.createConicGradient(0, x, y);
    pen.strokeStyle = band;
    [...inks, inks[0]].forEach((ink, i) => band.addColorStop(1 - i / inks.length, ink));
  }
  pen.beginPath();
  pen.roundRect(x - width / 2, y - height / 2, width, height, 28);
  for (const [lineWidth, globalAlpha] of [[2 * RING_PX.rim, 0.18], [2.5, 0.9]]) {
    Object.assign(pen, { lineWidth, globalAlpha }).stroke();
  }
  pen.restore();
}
