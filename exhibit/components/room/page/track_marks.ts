import { clamp } from "../../../../core/arithmetic.ts";
import { visitorColour } from "../../../../core/colour.ts";
import type { Point } from "../../../../core/floor_plan.ts";
import type { Visitor } from "../../../../mqtt/topics/room.ts";
import type { Projection } from "./projection.ts";
import { CANVAS_FONT } from "./tile_marks.ts";

const TRAIL = { lasts_ms: 2500, step_ms: 160 };
/** Under this speed a heading is only noise. */
const WALKING_M_S = 0.15;
const BODY = { radius_m: 0.21, most_px: 27 };
/** The smallest disc that holds a weight, and the scale under which discs of that size would hide the floor. */
const LEGIBLE = { radius_px: 7.5, from_px_per_m: 16 };
const DARK = "rgb(10 11 16 / 0.9)";

/** A visitor's colour, with enough white in it that even the blues stand out from the dark. */
export function inkOf(id: number, { white = 0.25, opacity = 1 } = {}): string {
  const levels = visitorColour(id).map((level) => Math.round(255 * (white + (1 - white) * level)));
  return `rgb(${levels.join(" ")} / ${opacity})`;
}

/** Where each track has lately been. */
export class Trails {
  #points = new Map<number, (Point & { readonly at_ms: number })[]>();

  follow(tracks: readonly Visitor[], now_ms: number): void {
    this.#points = new Map(tracks.map(({ id, x_m, y_m }) => {
      const points = this.#points.get(id)?.filter(({ at_ms }) => now_ms - at_ms < TRAIL.lasts_ms) ?? [];
      if (now_ms - (points.at(-1)?.at_ms ?? -Infinity) >= TRAIL.step_ms) points.push({ x_m, y_m, at_ms: now_ms });
      return [id, points];
    }));
  }

  paint(pen: CanvasRenderingContext2D, view: Projection, tracks: readonly Visitor[]): void {
    pen.save();
    pen.lineWidth = clamp(0.035 * view.px_per_m, 1.25, 4);
    pen.lineCap = "round";
    pen.lineJoin = "round";
    for (const track of tracks) {
      const points = [...this.#points.get(track.id) ?? [], track].map((point) => view.toCanvas(point));
      const tail = points[0];
      const head = points.at(-1)!;
      const fading = pen.createLinearGradient(...tail, ...head);
      fading.addColorStop(0, inkOf(track.id, { opacity: 0 }));
      fading.addColorStop(1, inkOf(track.id, { white: 0.65 }));
      pen.strokeStyle = fading;
      pen.beginPath();
      pen.moveTo(...tail);
      // Curving through the midpoints takes out the sway from foot to foot.
      for (let i = 1; i < points.length; i++) {
        const [x, y] = points[i];
        const [nextX, nextY] = points[i + 1] ?? head;
        pen.quadraticCurveTo(x, y, (x + nextX) / 2, (y + nextY) / 2);
      }
      pen.stroke();
    }
    pen.restore();
  }
}

export function bodyRadius_px({ px_per_m }: Projection): number {
  const least_px = px_per_m >= LEGIBLE.from_px_per_m ? LEGIBLE.radius_px : 2.5;
  return clamp(BODY.radius_m * px_per_m, least_px, BODY.most_px);
}

/** Only where each track is, for a plan whose figures are something else's. */
export function paintDots(pen: CanvasRenderingContext2D, view: Projection, tracks: readonly Visitor[]): void {
  pen.strokeStyle = DARK;
  pen.lineWidth = 1.5;
  for (const track of tracks) {
    pen.fillStyle = inkOf(track.id, { white: 0.6 });
    pen.beginPath();
    pen.arc(...view.toCanvas(track), clamp(0.1 * view.px_per_m, 3, 8), 0, 2 * Math.PI);
    pen.fill();
    pen.stroke();
  }
}

/** A disc for each track: its weight inside, a point for its heading, and a tag with the size of a group. */
export function paintTracks(pen: CanvasRenderingContext2D, view: Projection, tracks: readonly Visitor[]): void {
  pen.save();
  for (const track of tracks) {
    const [x, y] = view.toCanvas(track);
    const radius = bodyRadius_px(view) * (track.people > 1 ? 1.25 : 1);
    const legible = radius >= LEGIBLE.radius_px;
    const rim = clamp(radius / 7, 1.25, 3);
    const body = new Path2D();
    if (track.speed_m_s < WALKING_M_S) body.arc(x, y, radius, 0, 2 * Math.PI);
    else {
      const heading_rad = -track.heading_rad;
      body.arc(x, y, radius, heading_rad + 0.6, heading_rad - 0.6);
      body.lineTo(x + 1.6 * radius * Math.cos(heading_rad), y + 1.6 * radius * Math.sin(heading_rad));
      body.closePath();
    }
    // The tile underneath has the same colour, so the mark needs a dark edge.
    pen.strokeStyle = "rgb(10 11 16 / 0.75)";
    pen.lineWidth = 1.7 * rim;
    pen.stroke(body);
    pen.fillStyle = inkOf(track.id);
    pen.fill(body);
    if (legible) {
      pen.fillStyle = DARK;
      pen.beginPath();
      pen.arc(x, y, radius - rim, 0, 2 * Math.PI);
      pen.fill();
      pen.fillStyle = "#fff";
      pen.font = `600 ${Math.max(8, 0.82 * bodyRadius_px(view))}px ${CANVAS_FONT}`;
      if (track.weighed !== false) {
        pen.fillText(String(Math.round(track.weight_kg)), x, y + 0.5, 2 * (radius - rim) - 1);
      }
    }
  }
  for (const track of tracks) if (track.people > 1) paintGroupTag(pen, view, track);
  pen.restore();
}

function paintGroupTag(pen: CanvasRenderingContext2D, view: Projection, track: Visitor): void {
  const radius = bodyRadius_px(view);
  const size = clamp(0.8 * radius, 8, 14);
  const [x, y] = view.toCanvas(track);
  const tagX = x + radius + 0.4 * size;
  const tagY = y - radius - 0.3 * size;
  const text = `×${track.people}`;
  pen.font = `700 ${size}px ${CANVAS_FONT}`;
  const width = pen.measureText(text).width + 0.7 * size;
  pen.fillStyle = "#f3f1ec";
  pen.beginPath();
  pen.roundRect(tagX - width / 2, tagY - 0.7 * size, width, 1.4 * size, size);
  pen.fill();
  pen.fillStyle = DARK;
  pen.fillText(text, tagX, tagY + 0.5);
}
