import { MAX_FLASHES_HZ } from "../../../mqtt/topics/lights.ts";

/** A flash is two opposing changes of a tenth of full luminance (WCAG 2.3.1). A twelfth leaves a margin. */
const CHANGE = 255 / 12;
/** A slow change is dated from when it reaches the full tenth, which is when an onlooker would count it. */
const WHOLE_CHANGE = 255 / 10;
/** A change that goes on after this long looks like a new one, and is dated afresh. */
const PAUSE_S = 0.5;
const CHANGES = 2 * MAX_FLASHES_HZ;
/** A second, and a margin for frames that bunch up on their way to the tiles. */
const WINDOW_S = 1.05;

/** Holds a tile at its last colour whenever the next would make it flash more than three times in a second. */
export class FlashGuard {
  readonly #shown: Uint8Array;
  /** For each tile: the furthest that its luminance has gone in its present direction, and that direction. */
  readonly #extreme: Float32Array;
  readonly #rising: Uint8Array;
  /** The luminance at which it last turned. */
  readonly #turned: Float32Array;
  /** The times of each tile's latest changes, oldest first. */
  readonly #changed_s: Float64Array;
  #t_s = 0;

  constructor(tiles: number) {
    this.#shown = new Uint8Array(3 * tiles);
    this.#extreme = new Float32Array(tiles);
    this.#turned = new Float32Array(tiles);
    this.#rising = new Uint8Array(tiles);
    this.#changed_s = new Float64Array(CHANGES * tiles).fill(-Infinity);
  }

  /** The bytes that are returned are used again for the next frame. */
  pass(rgb: ArrayLike<number>, dt_s: number): Uint8Array {
    this.#t_s += dt_s;
    const shown = this.#shown;
    const extreme = this.#extreme;
    const rising = this.#rising;
    const changed_s = this.#changed_s;
    for (let tile = 0, at = 0; tile < extreme.length; tile++, at += 3) {
      const level = 0.2126 * rgb[at] + 0.7152 * rgb[at + 1] + 0.0722 * rgb[at + 2];
      const back = rising[tile] ? extreme[tile] - level : level - extreme[tile];
      const first = CHANGES * tile;
      if (back < 0) {
        const latest = first + CHANGES - 1;
        const isUnfinished = Math.abs(extreme[tile] - this.#turned[tile]) < WHOLE_CHANGE;
        if (isUnfinished || this.#t_s - changed_s[latest] > PAUSE_S) changed_s[latest] = this.#t_s;
        extreme[tile] = level;
      } else if (back >= CHANGE) {
        if (this.#t_s - changed_s[first] < WINDOW_S) continue;
        changed_s.copyWithin(first, first + 1, first + CHANGES)[first + CHANGES - 1] = this.#t_s;
        rising[tile] ^= 1;
        this.#turned[tile] = extreme[tile];
        extreme[tile] = level;
      }
      shown[at] = rgb[at];
      shown[at + 1] = rgb[at + 1];
      shown[at + 2] = rgb[at + 2];
    }
    return shown;
  }
}
