import type { Clock } from "../../../../core/clock.ts";
import type { FloorPlan, Point } from "../../../../core/floor_plan.ts";
import type { Pose } from "../../../../core/odometry.ts";
import type { SpaceLayout } from "../../../../core/space.ts";
import type { Compliance } from "../../../../mqtt/topics/mind.ts";
import type { Visitor } from "../../../../mqtt/topics/room.ts";
import type { Occupancy } from "../../../../mqtt/topics/zones.ts";
import type { Lighting } from "../../lights/page/lighting.ts";
import type { ScannerPicture } from "../../scanners/console.ts";
import { paintScanners } from "../../scanners/page/marks.ts";
import { paintBeams, paintRing, paintSights } from "./beam_marks.ts";
import { Glow } from "./glow.ts";
import { paintCompliance, paintGoal } from "./mind_marks.ts";
import { Projection } from "./projection.ts";
import { paintHeads, paintZones } from "./rig_marks.ts";
import { paintRobots } from "./robot_marks.ts";
import { paintSounds, type SoundMarks } from "./sound_marks.ts";
import { paintNamedDoors, paintSpaceZones, paintWalls } from "./space_marks.ts";
import { paintDoors, paintTroubles, type Troubled } from "./tile_marks.ts";
import { bodyRadius_px, paintDots, paintTracks, Trails } from "./track_marks.ts";

export interface Scene {
  /** The light of each tile. */
  readonly rgb: Uint8Array;
  readonly space: SpaceLayout;
  readonly occupancy?: Occupancy | null;
  readonly tracks: readonly Visitor[];
  readonly robots: readonly (Pose | undefined)[];
  readonly scanners?: readonly ScannerPicture[];
  readonly troubled: Troubled;
  readonly lighting: Lighting;
  /** Names the heads instead of the visitors and doors, and picks out the one with this key. */
  readonly naming?: { readonly chosen?: string };
  /** Drawn in place of the visitors' weights and trails. */
  readonly sounds?: SoundMarks;
  /** Group's. */
  readonly goal?: Point;
  readonly tested?: readonly Compliance[] | null;
  /** Where the operator is pressing, or about to. */
  readonly pointers: readonly Point[];
}

/** An unlit tile. */
const GLASS = [18, 20, 27];
/** From a lamp's level to a pixel's, for each channel. The glow adds the rest. */
const SHADES = GLASS.map((dark) => Uint8Array.from({ length: 256 }, (_, level) => dark + (240 - dark) * level / 255));
/** Finer than this costs a phone much and shows little. */
const MAX_PIXEL_RATIO = 2;
/** Smaller tiles are left flat. */
const SHEEN_FROM_PX = 12;

interface Layout {
  readonly view: Projection;
  readonly outlines: readonly Path2D[];
  readonly sheen: HTMLCanvasElement;
  readonly glow: Glow;
  readonly ratio: number;
}

/** Draws the floor on a canvas, at most once for each frame of the screen and only when something has changed. */
export class Painter {
  readonly #plan: FloorPlan;
  readonly #clock: Clock;
  readonly #pen: CanvasRenderingContext2D;
  readonly #trails = new Trails();
  readonly #calm = matchMedia("(prefers-reduced-motion: reduce)");
  readonly #observer = new ResizeObserver(() => this.#fit());
  #layout: Layout | undefined;
  #scene: Scene | undefined;
  #frame: number | undefined;

  constructor(canvas: HTMLCanvasElement, plan: FloorPlan, clock: Clock) {
    this.#plan = plan;
    this.#clock = clock;
    this.#pen = canvas.getContext("2d")!;
    this.#observer.observe(canvas);
  }

  show(scene: Scene): void {
    this.#scene = scene;
    this.#frame ??= requestAnimationFrame(() => {
      this.#frame = undefined;
      this.#paint();
    });
  }

  /** The place on the floor under a pointer. */
  locate({ clientX, clientY }: MouseEvent): Point | undefined {
    const { left, top } = this.#pen.canvas.getBoundingClientRect();
    return this.#layout?.view.toFloor(clientX - left, clientY - top);
  }

  stop(): void {
    this.#observer.disconnect();
    if (this.#frame !== undefined) cancelAnimationFrame(this.#frame);
  }

  #fit(): void {
    const { canvas } = this.#pen;
    if (canvas.clientWidth === 0 || canvas.clientHeight === 0) return;
    const view = new Projection(this.#plan, canvas.clientWidth, canvas.clientHeight);
    const ratio = Math.min(MAX_PIXEL_RATIO, devicePixelRatio);
    canvas.width = Math.round(ratio * view.width_px);
    canvas.height = Math.round(ratio * view.height_px);
    const outlines = this.#plan.layout.tiles.map((_, tile) => view.outline(tile));
    this.#layout = { view, ratio, outlines, glow: new Glow(view), sheen: sheenOf(view, outlines, canvas, ratio) };
    this.#paint();
  }

  #paint(): void {
    if (this.#layout === undefined || this.#scene === undefined) return;
    const { view, outlines, sheen, glow, ratio } = this.#layout;
    const { rgb, tracks, robots, troubled, lighting, naming, sounds, goal, tested, pointers } = this.#scene;
    const pen = this.#pen;
    pen.resetTransform();
    pen.clearRect(0, 0, pen.canvas.width, pen.canvas.height);
    pen.scale(ratio, ratio);
    pen.textAlign = "center";
    pen.textBaseline = "middle";

    let last = -1;
    outlines.forEach((outline, tile) => {
      const shade = SHADES[0][rgb[3 * tile]] << 16 | SHADES[1][rgb[3 * tile + 1]] << 8 | SHADES[2][rgb[3 * tile + 2]];
      if (shade !== last) pen.fillStyle = `#${shade.toString(16).padStart(6, "0")}`;
      last = shade;
      pen.fill(outline);
    });
    if (view.pitch_px >= SHEEN_FROM_PX) pen.drawImage(sheen, 0, 0, sheen.width / ratio, sheen.height / ratio);
    glow.paint(pen, rgb);
    paintRing(pen, view, lighting.ring);
    paintZones(pen, view, lighting.zones);
    paintBeams(pen, view, lighting.fingers);
    paintSights(pen, view, lighting.gazers);
    if (sounds) paintSounds(pen, view, sounds);
    const isPlain = naming !== undefined || sounds !== undefined;
    const { space, occupancy } = this.#scene;
    if (space.outline) paintWalls(pen, view, space.outline);
    if (!isPlain) {
      paintSpaceZones(pen, view, space, occupancy);
      if (space.outline || this.#plan.layout.entrances) paintNamedDoors(pen, view, space);
      else paintDoors(pen, view);
    }
    paintTroubles(pen, view, troubled);
    if (goal) paintGoal(pen, view, goal);
    this.#trails.follow(tracks, this.#clock.now_ms());
    if (!this.#calm.matches && !sounds) this.#trails.paint(pen, view, tracks);
    pen.strokeStyle = "#fff";
    pen.lineWidth = 1.5;
    for (const pointer of pointers) {
      pen.beginPath();
      pen.arc(...view.toCanvas(pointer), Math.max(22, 1.9 * bodyRadius_px(view)), 0, 2 * Math.PI);
      pen.stroke();
    }
    if (tested) paintCompliance(pen, view, tracks, tested);
    if (isPlain) paintDots(pen, view, tracks);
    paintRobots(pen, view, robots);
    paintHeads(pen, view, lighting, naming);
    if (!isPlain) paintTracks(pen, view, tracks);
    if (!isPlain) paintScanners(pen, view, this.#scene.scanners ?? []);
  }
}

/** What makes a flat colour look like lit glass: each tile darkens toward its edge, which catches a little light. */
function sheenOf(
  view: Projection,
  outlines: readonly Path2D[],
  { width, height }: HTMLCanvasElement,
  ratio: number,
): HTMLCanvasElement {
  const canvas = Object.assign(document.createElement("canvas"), { width, height });
  const pen = canvas.getContext("2d")!;
  pen.scale(ratio, ratio);
  pen.strokeStyle = "rgb(255 255 255 / 0.075)";
  outlines.forEach((outline, tile) => {
    const [x, y] = view.centreOf(tile);
    const shading = pen.createRadialGradient(x, y, 0.1 * view.pitch_px, x, y, 0.62 * view.pitch_px);
    shading.addColorStop(0, "rgb(0 0 0 / 0)");
    shading.addColorStop(1, "rgb(0 0 0 / 0.3)");
    pen.fillStyle = shading;
    pen.fill(outline);
    pen.stroke(outline);
  });
  return canvas;
}
