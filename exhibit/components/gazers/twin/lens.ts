import type { Random } from "../../../../core/random.ts";
import { RADIANS_PER_DEGREE, type Vector } from "../../../../core/vector.ts";

/** The most that a camera sits askew on its head, and that its lens differs from the catalogue. */
const MAX_FLAWS = { boresight_deg: 1, roll_deg: 3, focal_length: 0.05 };
/** The share of the magnification that grows by a constant ratio. The rest comes late, as in real zooms. */
const EVEN_SHARE = { least: 0.4, most: 0.75 };
const BARREL = { least: 0.05, most: 0.2 };

/** Where a picture is taken from, and how. */
export interface Viewpoint {
  readonly origin: Vector;
  readonly forward: Vector;
  readonly right: Vector;
  readonly up: Vector;
  /** The width of the picture at a distance of one, as its middle is magnified. */
  readonly span: number;
  /** A pixel at radius r, in the units of `span`, sees what lies at r (1 + barrel r²). */
  readonly barrel: number;
}

/** The truth about one camera's optics. */
export class Lens {
  readonly #wide: number;
  readonly #tele: number;
  readonly #even: number;
  readonly #barrel: number;
  readonly #turns: readonly number[];

  /** `askew` runs from 0, for a camera that sits squarely on its head, to 1. The glass has its flaws either way. */
  constructor(catalogue_deg: readonly number[], random: Random, askew: number) {
    [this.#wide, this.#tele] = catalogue_deg.map((fov_deg) =>
      2 * Math.tan(fov_deg * RADIANS_PER_DEGREE / 2) * (1 + random.uniform(-1, 1) * MAX_FLAWS.focal_length)
    );
    this.#even = random.uniform(EVEN_SHARE.least, EVEN_SHARE.most);
    this.#barrel = random.uniform(BARREL.least, BARREL.most);
    this.#turns = [MAX_FLAWS.boresight_deg, MAX_FLAWS.boresight_deg, MAX_FLAWS.roll_deg]
      .map((worst_deg) => askew * random.uniform(-worst_deg, worst_deg) * RADIANS_PER_DEGREE);
  }

  viewpoint(origin: Vector, head: Pick<Viewpoint, "forward" | "right" | "up">, zoom: number): Viewpoint {
    let { forward, right, up } = head;
    [forward, right] = swung(forward, right, this.#turns[0]);
    [forward, up] = swung(forward, up, this.#turns[1]);
    [right, up] = swung(right, up, this.#turns[2]);
    const span = this.#wide * (this.#tele / this.#wide) ** (this.#even * zoom + (1 - this.#even) * zoom ** 2.5);
    return { origin, forward, right, up, span, barrel: this.#barrel };
  }
}

function swung(a: Vector, b: Vector, angle: number): [Vector, Vector] {
  const mix = (p: number, q: number): Vector => [p * a[0] + q * b[0], p * a[1] + q * b[1], p * a[2] + q * b[2]];
  return [mix(Math.cos(angle), Math.sin(angle)), mix(-Math.sin(angle), Math.cos(angle))];
}
