/** Two grey pictures of one size, each in rows from the top left: the left eye's, and then the right's. */
export type Pair = Uint8Array;

export interface RetinaDesign {
  /** The size of each eye's picture, in pixels. */
  readonly picture: readonly [width: number, height: number];
  readonly patch: readonly [width: number, height: number];
  /** The right patch is taken this far left of the middle, as if the eyes converged. */
  readonly offset_px: number;
  readonly coding: "raw" | "on-off";
  /** The change from one picture to the next that makes a pixel pass. */
  readonly threshold: number;
}

/** Cuts a patch from the middle of each picture (Elliott and Shadbolt 2003, section 4). */
export class Retina {
  #last: Pair | undefined;

  constructor(private readonly design: RetinaDesign) {}

  /**
   * `vertical_px` is how much lower things appear in the right picture, and `gaze` moves both patches right and down. Beyond
   * a picture, its edge is repeated.
   */
  see(pair: Pair, vertical_px: number, gaze: readonly number[] = [0, 0]): Pair {
    const { picture: [width, height], patch: [columns, rows], offset_px, coding, threshold } = this.design;
    const last = this.#last ?? pair;
    const patches = new Uint8Array(2 * columns * rows);
    let at = 0;
    for (const eye of [0, 1]) {
      const left = (width - columns >> 1) + gaze[0] - eye * offset_px;
      const top = (height - rows >> 1) + gaze[1] + eye * vertical_px;
      for (let y = top; y < top + rows; y++) {
        const row = (eye * height + Math.max(0, Math.min(height - 1, y))) * width;
        for (let x = left; x < left + columns; x++, at++) {
          const i = row + Math.max(0, Math.min(width - 1, x));
          if (coding === "raw" || Math.abs(pair[i] - last[i]) > threshold) patches[at] = pair[i];
        }
      }
    }
    this.#last = pair;
    return patches;
  }
}
