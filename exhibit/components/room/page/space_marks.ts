// The walls, the doors and the zones of a space, drawn as on an architect's plan.
import type { Point } from "../../../../core/floor_plan.ts";
import { boxOf, outside_m, type Polygon, sidesOf } from "../../../../core/polygon.ts";
import type { Door, SpaceLayout } from "../../../../core/space.ts";
import type { Occupancy } from "../../../../mqtt/topics/zones.ts";
import type { Projection } from "./projection.ts";
import { CANVAS_FONT, DOOR_INK } from "./tile_marks.ts";

const INK = { wall: "#8b8f9c", zone: "#b9bdc9", occupied: "#f0c27b", halo: "rgb(11 12 17 / 0.85)" };
/** From the wall to the middle of a door's name. */
const LABEL_GAP_PX = 13;
/** A door that is further than this from every wall, such as a stair, is drawn as a ring. */
const IN_WALL_M = 0.6;

function pathOf(view: Projection, outline: Polygon): Path2D {
  const path = new Path2D();
  for (const corner of outline) path.lineTo(...view.toCanvas(corner));
  path.closePath();
  return path;
}

function label(pen: CanvasRenderingContext2D, view: Projection, text: string): void {
  pen.font = `600 ${view.width_px < 600 ? 9 : 11}px ${CANVAS_FONT}`;
  pen.letterSpacing = "2px";
  pen.strokeStyle = INK.halo;
  pen.lineWidth = 3;
  pen.setLineDash([]);
  pen.strokeText(text.toUpperCase(), 1, 0);
  pen.fillText(text.toUpperCase(), 1, 0);
}

export function paintWalls(pen: CanvasRenderingContext2D, view: Projection, outline: Polygon): void {
  pen.save();
  pen.strokeStyle = INK.wall;
  pen.lineWidth = 2;
  pen.stroke(pathOf(view, outline));
  pen.restore();
}

/** Each zone's edge and name, and how many are in it. */
export function paintSpaceZones(
  pen: CanvasRenderingContext2D,
  view: Projection,
  { zones }: SpaceLayout,
  occupancy: Occupancy | null | undefined,
): void {
  for (const { name, outline } of zones) {
    const count = occupancy?.zones[name]?.count ?? 0;
    const { min, max } = boxOf(outline);
    pen.save();
    pen.strokeStyle = count > 0 ? INK.occupied : INK.zone;
    pen.fillStyle = pen.strokeStyle;
    pen.lineWidth = count > 0 ? 2 : 1;
    pen.setLineDash([6, 4]);
    pen.stroke(pathOf(view, outline));
    pen.translate(...view.toCanvas({ x_m: (min.x_m + max.x_m) / 2, y_m: (min.y_m + max.y_m) / 2 }));
    label(pen, view, count > 0 ? `${name} ${count}` : name);
    pen.restore();
  }
}

/** Each door as a bar in its wall, with its name just outside. */
export function paintNamedDoors(pen: CanvasRenderingContext2D, view: Projection, layout: SpaceLayout): void {
  for (const door of layout.doors) {
    const wall = layout.outline && wallAt(door, layout.outline);
    const half_px = view.px_per_m * door.width_m / 2;
    pen.save();
    pen.strokeStyle = door.use === "out" ? DOOR_INK.exit : DOOR_INK.entrance;
    pen.fillStyle = pen.strokeStyle;
    pen.translate(...view.toCanvas(wall?.foot ?? door));
    pen.beginPath();
    if (wall) {
      pen.rotate(-wall.along_rad);
      pen.lineWidth = 6;
      pen.moveTo(-half_px, 0);
      pen.lineTo(half_px, 0);
    } else {
      pen.lineWidth = 1.5;
      pen.arc(0, 0, half_px, 0, 2 * Math.PI);
    }
    pen.stroke();
    pen.translate(0, wall ? -wall.outward * LABEL_GAP_PX : -half_px - LABEL_GAP_PX);
    label(pen, view, door.name);
    pen.restore();
  }
}

/** The nearest point of the wall that a door is in, its direction, and whether outside is to the left of that (1) or not (-1). */
function wallAt(door: Door, outline: Polygon): { foot: Point; along_rad: number; outward: number } | undefined {
  const [[a, b]] = sidesOf(outline).toSorted((one, other) => outside_m(one, door) - outside_m(other, door));
  if (outside_m([a, b], door) > IN_WALL_M) return undefined;
  // From left to right, or from the bottom up, so that the name is not upside down.
  const along_rad = a.x_m === b.x_m ? Math.PI / 2 : Math.atan((b.y_m - a.y_m) / (b.x_m - a.x_m));
  const x = Math.cos(along_rad);
  const y = Math.sin(along_rad);
  const along_m = (door.x_m - a.x_m) * x + (door.y_m - a.y_m) * y;
  const foot = { x_m: a.x_m + along_m * x, y_m: a.y_m + along_m * y };
  const isLeftOutside = outside_m(outline, { x_m: foot.x_m - 0.01 * y, y_m: foot.y_m + 0.01 * x }) > 0;
  return { foot, along_rad, outward: isLeftOutside ? 1 : -1 };
}
