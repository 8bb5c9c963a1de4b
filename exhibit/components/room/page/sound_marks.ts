import type { Point } from "../../../../core/floor_plan.ts";
import { RADIANS_PER_DEGREE } from "../../../../core/vector.ts";
import type { Feeds } from "../../../console/protocol.ts";
import type { Projection } from "./projection.ts";

export interface SoundMarks {
  readonly map?: Feeds["sound-maps"][number];
  readonly microphones: readonly Point[];
  /** Where the newest sound of each kind was. */
  readonly sounds: readonly (Point & { readonly kind: string })[];
  /** For those of them whose distance is unknown: where the microphones are, and which way the sound was. */
  readonly directions: readonly (Point & { readonly kind: string; readonly azimuth_deg: number })[];
}

const HEAT = [255, 170, 60];
const DIMMING = "rgb(8 9 13 / 0.6)";
const RING_PX = 13;
/** How far along a direction its name is written. */
const NAME_PX = 70;

/** Dims the floor, and lays over it how well the microphones agree on each place. */
export function paintSounds(pen: CanvasRenderingContext2D, view: Projection, marks: SoundMarks): void {
  pen.save();
  pen.fillStyle = DIMMING;
  pen.fillRect(0, 0, view.width_px, view.height_px);
  if (marks.map) {
    const { x_m, y_m } = marks.map;
    const [left, top] = view.toCanvas({ x_m: x_m[0], y_m: y_m[1] });
    const [right, bottom] = view.toCanvas({ x_m: x_m[1], y_m: y_m[0] });
    pen.drawImage(heatOf(marks.map), left, top, right - left, bottom - top);
  }
  pen.fillStyle = "#9fdcff";
  pen.strokeStyle = pen.fillStyle;
  for (const microphone of marks.microphones) {
    const [x, y] = view.toCanvas(microphone);
    pen.fillRect(x - 3, y - 3, 6, 6);
  }
  pen.fillStyle = "#fff";
  pen.strokeStyle = pen.fillStyle;
  pen.lineWidth = 2;
  pen.font = "600 12px sans-serif";
  pen.shadowColor = "#000";
  pen.shadowBlur = 4;
  for (const sound of marks.sounds) {
    const [x, y] = view.toCanvas(sound);
    pen.beginPath();
    pen.arc(x, y, RING_PX, 0, 2 * Math.PI);
    pen.stroke();
    pen.fillText(sound.kind, x, y - RING_PX - 9);
  }
  pen.setLineDash([8, 6]);
  for (const direction of marks.directions) {
    const [x, y] = view.toCanvas(direction);
    const right = Math.cos(direction.azimuth_deg * RADIANS_PER_DEGREE);
    const down = -Math.sin(direction.azimuth_deg * RADIANS_PER_DEGREE);
    const length_px = view.width_px + view.height_px;
    pen.beginPath();
    pen.moveTo(x, y);
    pen.lineTo(x + length_px * right, y + length_px * down);
    pen.stroke();
    pen.fillText(direction.kind, x + NAME_PX * right + RING_PX * down, y + NAME_PX * down - RING_PX * right);
  }
  pen.restore();
}

const drawn = new WeakMap<object, HTMLCanvasElement>();

function heatOf(map: NonNullable<SoundMarks["map"]>): HTMLCanvasElement {
  if (drawn.has(map)) return drawn.get(map)!;
  const { columns, levels } = map;
  const rows = Math.max(1, Math.floor(levels.length / columns));
  const least = Math.min(...levels);
  const most = Math.max(...levels);
  const image = new ImageData(columns, rows);
  for (let i = 0; i < columns * rows; i++) {
    const share = (levels[i] - least) / (most - least || 1);
    image.data.set([...HEAT, 255 * share ** 2], 4 * ((rows - 1 - Math.floor(i / columns)) * columns + i % columns));
  }
  const canvas = Object.assign(document.createElement("canvas"), { width: columns, height: rows });
  canvas.getContext("2d")!.putImageData(image, 0, 0);
  drawn.set(map, canvas);
  return canvas;
}
