import type { FloorPlan } from "../../../../core/floor_plan.ts";
import type { SiteSummary } from "../../../console/protocol.ts";
import type { Alert } from "../../../operations/watch/standing_alerts.ts";
import { cornersOf, type Projection } from "./projection.ts";

export const CANVAS_FONT = '-apple-system, "Segoe UI", Roboto, "Helvetica Neue", "Liberation Sans", Arial, sans-serif';
export const DOOR_INK = { entrance: "#d9d6cf", exit: "#7fe3a2" };
const INK = { ...DOOR_INK, alert: "#ffb454", dark: "#0b0c11" };
/** Half the length of a door's name, and its distance from the tiles. */
const LABEL_PX = { half: 40, gap: 12 };

/** The tiles that alerts name, alone or as part of a ring. */
export interface Troubled {
  readonly tiles: readonly number[];
  readonly onRings: readonly number[];
}

export function troubledTiles(alerts: readonly Alert[], { cells: floor, chains }: SiteSummary): Troubled {
  const named = alerts.map(({ id }) => Number(/^tile-(\d+)-/.exec(id)?.[1] ?? NaN));
  return {
    tiles: [...new Set(named)].filter((tile) => tile < (floor?.tiles.length ?? 0)),
    onRings: alerts.flatMap(({ agent, id }) => chains[`${agent}/${id}`] ?? []),
  };
}

export function paintTroubles(pen: CanvasRenderingContext2D, view: Projection, { tiles, onRings }: Troubled): void {
  pen.save();
  pen.strokeStyle = INK.alert;
  pen.fillStyle = "rgb(11 12 17 / 0.75)";
  pen.setLineDash([3, 3]);
  for (const tile of onRings) {
    // The console knows what these tiles were told to show, and that they do not show it.
    const outline = view.outline(tile);
    pen.fill(outline);
    pen.stroke(outline);
  }
  pen.setLineDash([]);
  pen.lineWidth = 2;
  pen.lineJoin = "round";
  const size = Math.min(16, Math.max(6, 0.22 * view.pitch_px));
  pen.font = `700 ${1.25 * size}px ${CANVAS_FONT}`;
  for (const tile of tiles) {
    const [x, y] = view.centreOf(tile);
    pen.stroke(view.outline(tile));
    pen.fillStyle = INK.alert;
    pen.fill(new Path2D(`M${x} ${y - 1.1 * size}l${size} ${1.8 * size}h${-2 * size}z`));
    pen.fillStyle = INK.dark;
    pen.fillText("!", x, y + 0.12 * size);
  }
  pen.restore();
}

/** Outlines the entrance and the exit, and names each just off the floor, as on an architect's plan. */
export function paintDoors(pen: CanvasRenderingContext2D, view: Projection): void {
  const { plan } = view;
  for (const door of ["entrance", "exit"] as const) {
    const tile = plan.layout[door];
    // Where one tile is both, the two names go on opposite sides.
    const side = door === "exit" && tile === plan.layout.entrance ? -1 : 1;
    const [dx, dy] = outward(plan, tile).map((part) => side * part);
    const [x, y] = view.centreOf(tile);
    let clear_px = 0;
    plan.near(plan.x_m[tile], plan.y_m[tile], 1.2 * plan.layout.pitch_m + LABEL_PX.half / view.px_per_m, (other) => {
      const [otherX, otherY] = view.centreOf(other);
      const aside_px = Math.abs((otherX - x) * dy - (otherY - y) * dx);
      const ahead_px = (otherX - x) * dx + (otherY - y) * dy;
      if (aside_px < LABEL_PX.half + view.pitch_px / 2) clear_px = Math.max(clear_px, ahead_px);
    });
    clear_px += LABEL_PX.gap + view.px_per_m * Math.max(...cornersOf(plan).map(({ x_m, y_m }) => x_m * dx - y_m * dy));

    pen.save();
    pen.strokeStyle = INK[door];
    pen.fillStyle = INK[door];
    pen.lineWidth = 1.5;
    pen.lineJoin = "round";
    pen.stroke(view.outline(tile));
    pen.translate(x + dx * clear_px, y + dy * clear_px);
    pen.rotate(dx * Math.PI / 2);
    pen.font = `600 ${view.width_px < 600 ? 9 : 11}px ${CANVAS_FONT}`;
    pen.letterSpacing = "2px";
    pen.fillText(door.toUpperCase(), 1, 0);
    pen.restore();
  }
}

/** The way off the floor from a tile, along one of the canvas's axes: away from the tiles around it. */
function outward(plan: FloorPlan, tile: number): [number, number] {
  let right_m = 0;
  let up_m = 0;
  plan.near(plan.x_m[tile], plan.y_m[tile], 3.1 * plan.layout.pitch_m, (other) => {
    right_m += plan.x_m[tile] - plan.x_m[other];
    up_m += plan.y_m[tile] - plan.y_m[other];
  });
  return Math.abs(right_m) >= Math.abs(up_m) ? [Math.sign(right_m) || -1, 0] : [0, -Math.sign(up_m)];
}
