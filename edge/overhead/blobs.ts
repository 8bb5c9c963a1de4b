/** A patch of one colour. Pixels are counted from the picture's top left corner. */
export interface Blob {
  readonly x: number;
  readonly y: number;
  readonly area: number;
}

/** A pixel that is darker than this, out of 255, has no colour to speak of. */
const MIN_BRIGHTNESS = 48;
/** How far a pixel's chromaticity may be from a colour's, as a share of that colour's distance from grey. */
const TOLERANCE = 0.45;
const BITS = 6;
const LOST = 8 - BITS;

/** Finds patches of some colours in pictures of one size. It goes by chromaticity, so shade does not matter. */
export class BlobFinder {
  /** For each red, green and blue: the number of its colour from 1, or 0. */
  readonly #table = new Uint8Array(1 << 3 * BITS);
  readonly #labels: Uint8Array;

  constructor(private readonly colours: readonly ArrayLike<number>[], private readonly width: number, height: number) {
    this.#labels = new Uint8Array(width * height);
    const shares = (r: number, g: number, b: number): number[] => [r, g, b].map((each) => each / (r + g + b));
    const apart = (a: number[], b: number[]): number =>
      Math.sqrt((a[0] - b[0]) ** 2 + (a[1] - b[1]) ** 2 + (a[2] - b[2]) ** 2);
    const wanted = colours.map((rgb) => shares(rgb[0], rgb[1], rgb[2]));
    const reach = wanted.map((colour) => TOLERANCE * apart(colour, shares(1, 1, 1)));
    const level = (bits: number): number => ((bits & (1 << BITS) - 1) + 0.5) * (1 << LOST);
    for (let key = 0; key < this.#table.length; key++) {
      const r = level(key >> 2 * BITS);
      const g = level(key >> BITS);
      const b = level(key);
      if (Math.max(r, g, b) < MIN_BRIGHTNESS) continue;
      const own = shares(r, g, b);
      let least = 1;
      for (let i = 0; i < wanted.length; i++) {
        const off = apart(own, wanted[i]) / reach[i];
        if (off < least) {
          least = off;
          this.#table[key] = i + 1;
        }
      }
    }
  }

  /** For each colour, its patches within a rectangle of whole pixels, whose far edges are left out. */
  find(rgb: Uint8Array, [left, top, right, bottom]: readonly number[]): Blob[][] {
    const labels = this.#labels;
    const table = this.#table;
    const width = this.width;
    const seeds: number[] = [];
    for (let y = top; y < bottom; y++) {
      for (let at = y * width + left, end = y * width + right; at < end; at++) {
        labels[at] = table[rgb[3 * at] >> LOST << 2 * BITS | rgb[3 * at + 1] >> LOST << BITS | rgb[3 * at + 2] >> LOST];
        if (labels[at] > 0) seeds.push(at);
      }
    }
    const found = this.colours.map((): Blob[] => []);
    for (const seed of seeds) if (labels[seed] > 0) found[labels[seed] - 1].push(this.#take(seed));
    return found;
  }

  /** Wipes a patch out as it measures it, which leaves every label 0 for the next picture. */
  #take(seed: number): Blob {
    const labels = this.#labels;
    const width = this.width;
    const label = this.#labels[seed];
    const edge = [seed];
    let area = 0;
    let x = 0;
    let y = 0;
    while (edge.length > 0) {
      const at = edge.pop()!;
      if (labels[at] !== label) continue;
      labels[at] = 0;
      area++;
      x += at % width;
      y += Math.floor(at / width);
      edge.push(at - width, at + width);
      if (at % width > 0) edge.push(at - 1);
      if (at % width < width - 1) edge.push(at + 1);
    }
    return { x: x / area + 0.5, y: y / area + 0.5, area };
  }
}
