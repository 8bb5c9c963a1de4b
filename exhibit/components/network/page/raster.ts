import { clamp } from "../../../../core/arithmetic.ts";
import type { Clock } from "../../../../core/clock.ts";
import { RASTER_S, type Tape } from "./tape.ts";

/** Under time for which a frame came. The rest stays clear, and the page's hatching shows through. */
const GROUND = "#101218";
/** Finer than this costs a phone much and shows little. */
const MAX_PIXEL_RATIO = 2;
/** The right edge eases toward the newest frame, which turns ten jumps a second into a glide. */
const EASING_MS = 250;
const MARK_PX = { width: 1.5, tallest: 14 };

export interface Lane {
  readonly population: number;
  readonly rows: number;
  readonly ink: string;
}

/** One population's spikes on a canvas. It moves what is there and draws only the new strip, so a spike costs once. */
export class Raster {
  readonly #pen: CanvasRenderingContext2D;
  readonly #calm = matchMedia("(prefers-reduced-motion: reduce)");
  readonly #observer = new ResizeObserver(() => this.#fit());
  #ratio = 1;
  #wipes = 0;
  /** The network's time at the right edge. */
  #edge_s: number | undefined;
  /** The same as it was last drawn, in pixels from time 0. */
  #drawn_px = -Infinity;
  #moved_ms = 0;
  #frame: number | undefined;

  constructor(
    canvas: HTMLCanvasElement,
    private readonly tape: Tape,
    private readonly lane: Lane,
    private readonly clock: Clock,
  ) {
    this.#pen = canvas.getContext("2d")!;
    this.#observer.observe(canvas);
  }

  /** To be called when the tape has changed. */
  follow(): void {
    if (this.#frame !== undefined) return;
    this.#moved_ms = this.clock.now_ms();
    this.#frame = requestAnimationFrame(() => this.#move());
  }

  stop(): void {
    this.#observer.disconnect();
    if (this.#frame !== undefined) cancelAnimationFrame(this.#frame);
  }

  #fit(): void {
    const { canvas } = this.#pen;
    this.#ratio = Math.min(MAX_PIXEL_RATIO, devicePixelRatio);
    canvas.width = Math.max(1, Math.round(this.#ratio * canvas.clientWidth));
    canvas.height = Math.max(1, Math.round(this.#ratio * canvas.clientHeight));
    this.#drawn_px = -Infinity;
    this.#paint();
  }

  #move(): void {
    this.#frame = undefined;
    const newest_s = this.tape.frames.at(-1)?.to_s;
    if (this.#wipes !== this.tape.wipes) {
      this.#wipes = this.tape.wipes;
      this.#edge_s = undefined;
      this.#drawn_px = -Infinity;
      this.#pen.clearRect(0, 0, this.#pen.canvas.width, this.#pen.canvas.height);
    }
    if (newest_s === undefined) return;
    const behind_s = this.#calm.matches ? 0 : clamp(newest_s - (this.#edge_s ?? newest_s), 0, 1);
    this.#edge_s = newest_s - behind_s * Math.exp((this.#moved_ms - this.clock.now_ms()) / EASING_MS);
    this.#paint();
    if (behind_s > 0.001) this.follow();
  }

  #paint(): void {
    if (this.#edge_s === undefined) return;
    const pen = this.#pen;
    const { width, height } = pen.canvas;
    const toPixels = (time_s: number): number => Math.round(time_s * width / RASTER_S);
    const edge_px = toPixels(this.#edge_s);
    const strip = Math.min(width, edge_px - this.#drawn_px);
    if (strip <= 0) return;
    this.#drawn_px = edge_px;
    const xOf = (time_s: number): number => width + toPixels(time_s) - edge_px;

    pen.globalCompositeOperation = "copy";
    pen.drawImage(pen.canvas, -strip, 0);
    pen.globalCompositeOperation = "source-over";
    pen.save();
    pen.beginPath();
    pen.rect(width - strip, 0, strip, height);
    pen.clip();
    pen.clearRect(width - strip, 0, strip, height);
    const wide = Math.round(MARK_PX.width * this.#ratio);
    const frames = this.tape.frames.filter(({ from_s, to_s }) =>
      xOf(to_s) + wide > width - strip && xOf(from_s) < width
    );
    pen.fillStyle = GROUND;
    for (const { from_s, to_s } of frames) pen.fillRect(xOf(from_s), 0, xOf(to_s) - xOf(from_s), height);

    const pitch = height / this.lane.rows;
    const tall = Math.round(clamp(0.8 * pitch, pitch < 1 ? 1 : wide, MARK_PX.tallest * this.#ratio));
    pen.fillStyle = this.lane.ink;
    pen.globalAlpha = 0.85;
    for (const { from_s, populations } of frames) {
      const { at_ms = [], rows = [] } = populations[this.lane.population] ?? {};
      at_ms.forEach((after_ms, spike) => {
        const x = xOf(from_s + after_ms / 1000);
        if (x + wide <= width - strip || x >= width) return;
        pen.fillRect(x, Math.round(height - (rows[spike] + 0.5) * pitch - tall / 2), wide, tall);
      });
    }
    pen.restore();
  }
}
