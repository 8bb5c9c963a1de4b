import type { Projection } from "./projection.ts";

/** The glow is soft, so it is worked out on a coarse grid and stretched. */
const CELLS_PER_PITCH = 3;
const CELL_PX = { least: 6, most: 16 };
/** The standard deviation of one tile's light. */
const SPREAD = { pitches: 0.7, most_px: 46 };
const STRENGTH = 0.7;
/** The glow fades out over this distance from the canvas's edge, which would otherwise cut it off. */
const FADE_PX = 26;

/** The light that the tiles spill on their neighbours and beyond the floor. */
export class Glow {
  readonly #pen: CanvasRenderingContext2D;
  readonly #image: ImageData;
  readonly #light: Float32Array;
  readonly #edge: Float32Array;
  readonly #cell_px: number;
  /** For each tile, the cells that it lights and how strongly. */
  readonly #reach: { readonly cells: Int32Array; readonly shares: Float32Array }[];

  constructor(view: Projection) {
    const cell_px = Math.min(CELL_PX.most, Math.max(CELL_PX.least, view.pitch_px / CELLS_PER_PITCH));
    this.#cell_px = cell_px;
    const canvas = document.createElement("canvas");
    const columns = Math.ceil(view.width_px / cell_px);
    const rows = Math.ceil(view.height_px / cell_px);
    canvas.width = columns;
    canvas.height = rows;
    this.#pen = canvas.getContext("2d")!;
    this.#image = this.#pen.createImageData(columns, rows);
    this.#light = new Float32Array(3 * columns * rows);
    this.#edge = Float32Array.from({ length: columns * rows }, (_, cell) => {
      const column = cell % columns;
      const row = Math.floor(cell / columns);
      return Math.min(1, Math.min(column, row, columns - 1 - column, rows - 1 - row) * cell_px / FADE_PX);
    });

    const spread_px = Math.max(0.7 * cell_px, Math.min(SPREAD.pitches * view.pitch_px, SPREAD.most_px));
    // A tile too large to count as a point glows evenly out to this radius.
    const core_px = Math.max(0, 0.6 * (SPREAD.pitches * view.pitch_px - spread_px));
    const peak = STRENGTH * view.pitch_px ** 2 / (2 * Math.PI * (spread_px + core_px) ** 2);
    const radius = Math.ceil((core_px + 3 * spread_px) / cell_px);
    this.#reach = view.plan.layout.tiles.map((_, tile) => {
      const [x, y] = view.centreOf(tile).map((px) => px / cell_px - 0.5);
      const cells: number[] = [];
      const shares: number[] = [];
      for (let row = Math.max(0, Math.round(y) - radius); row < Math.min(rows, y + radius); row++) {
        for (let column = Math.max(0, Math.round(x) - radius); column < Math.min(columns, x + radius); column++) {
          const beyond = Math.max(0, Math.hypot(column - x, row - y) * cell_px - core_px) / spread_px;
          if (beyond > 3) continue;
          cells.push(row * columns + column);
          shares.push(peak * Math.exp(-beyond * beyond / 2));
        }
      }
      return { cells: Int32Array.from(cells), shares: Float32Array.from(shares) };
    });
  }

  paint(pen: CanvasRenderingContext2D, rgb: Uint8Array): void {
    const light = this.#light.fill(0);
    this.#reach.forEach(({ cells, shares }, tile) => {
      const red = rgb[3 * tile];
      const green = rgb[3 * tile + 1];
      const blue = rgb[3 * tile + 2];
      for (let i = 0; i < cells.length; i++) {
        const at = 3 * cells[i];
        light[at] += red * shares[i];
        light[at + 1] += green * shares[i];
        light[at + 2] += blue * shares[i];
      }
    });
    const { data, width, height } = this.#image;
    for (let cell = 0; cell < this.#edge.length; cell++) {
      // The brightness goes into the opacity, so that the page shows through where there is no light.
      const brightest = Math.max(1, light[3 * cell], light[3 * cell + 1], light[3 * cell + 2]);
      for (let channel = 0; channel < 3; channel++) {
        data[4 * cell + channel] = 255 * light[3 * cell + channel] / brightest;
      }
      data[4 * cell + 3] = (brightest - 1) * this.#edge[cell];
    }
    this.#pen.putImageData(this.#image, 0, 0);
    pen.save();
    pen.globalCompositeOperation = "screen";
    pen.drawImage(this.#pen.canvas, 0, 0, width * this.#cell_px, height * this.#cell_px);
    pen.restore();
  }
}
