import { InputError } from "../../core/errors.ts";
import type { Random } from "../../core/random.ts";
import { EPSILON, type FullDesign } from "./design.ts";

/** The width of a SIMD register, in 32-bit floats. */
export const LANES = 4;
/** 800 MB of them. */
const MAX_SLOTS = 200e6;

/** All that a map has learnt. */
export interface MapState {
  readonly iterations: number;
  /** ā, for each afferent. */
  readonly means: Float32Array;
  /** s, in the order of `Wiring`. */
  readonly synapses: Float32Array;
}

/**
 * Where each number lies. Afferents are numbered by sheet, row and column. The kernels keep them in `cells`, with the
 * sheets interleaved and a margin around, so that each row of a target's arbor is one run of cells. A target has `rows`
 * runs of `run` slots, and a slot that has no afferent holds 0.
 */
export class Wiring {
  readonly afferents: number;
  readonly targets: number;
  readonly cells: number;
  readonly rows: number;
  readonly run: number;
  /** The stride from one row of cells to the next. */
  readonly pitch: number;
  /** The cell of each afferent. */
  readonly cellOf: Int32Array;
  /** For each target, the cell of its first slot. */
  readonly corners: Int32Array;
  /** The slots of a run that are not padding. */
  readonly #used: number;
  readonly #afferentAt: Int32Array;

  constructor(readonly design: FullDesign) {
    const { afferents: [width, height], targets: [columns, lines], sheets, arbor } = design;
    const margin = (length: number): number => arbor === undefined || length === 1 ? 0 : (arbor - 1) / 2;
    const side = margin(width);
    const top = margin(height);
    this.afferents = width * height * sheets;
    this.targets = columns * lines;
    this.pitch = (width + 2 * side) * sheets;
    this.rows = arbor === undefined ? 1 : 2 * top + 1;
    this.#used = arbor === undefined ? this.afferents : (2 * side + 1) * sheets;
    this.run = LANES * Math.ceil(this.#used / LANES);
    this.cells = LANES * Math.ceil(this.pitch * (height + 2 * top) / LANES + 1);
    if (this.slots + this.cells > MAX_SLOTS) {
      throw new InputError(`a map has room for ${MAX_SLOTS / 1e6} million synapses; give this one a smaller arbor`);
    }
    this.cellOf = Int32Array.from({ length: this.afferents }, (_, afferent) => {
      const [x, y, sheet] = this.placeOf(afferent);
      return (y + top) * this.pitch + (x + side) * sheets + sheet;
    });
    this.#afferentAt = new Int32Array(this.cells).fill(-1);
    this.cellOf.forEach((cell, afferent) => this.#afferentAt[cell] = afferent);
    this.corners = Int32Array.from({ length: this.targets }, (_, target) => {
      const [x, y] = this.homeOf(target).map(Math.round);
      return arbor === undefined ? 0 : y * this.pitch + x * sheets;
    });
  }

  get slots(): number {
    return this.targets * this.rows * this.run;
  }

  placeOf(afferent: number): [x: number, y: number, sheet: number] {
    const [width, height] = this.design.afferents;
    return [afferent % width, Math.floor(afferent / width) % height, Math.floor(afferent / (width * height))];
  }

  /** The place among the afferents that a target stands for in a perfect map. */
  homeOf(target: number): [x: number, y: number] {
    const { afferents: [width, height], targets: [columns, lines] } = this.design;
    const scaled = (place: number, of: number, onto: number): number => (of > 1 ? place / (of - 1) : 0.5) * (onto - 1);
    return [scaled(target % columns, columns, width), scaled(Math.floor(target / columns), lines, height)];
  }

  /** Calls back for each synapse on a target. */
  visit(target: number, each: (afferent: number, slot: number) => void): void {
    for (let row = 0; row < this.rows; row++) {
      for (let i = 0; i < this.#used; i++) {
        const afferent = this.#afferentAt[this.corners[target] + row * this.pitch + i];
        if (afferent >= 0) each(afferent, (target * this.rows + row) * this.run + i);
      }
    }
  }

  /** A new map whose synapses on each target are in these proportions, and add up to half its greatest release. */
  seeded(proportion: (target: number, afferent: number) => number): MapState {
    const total = this.design.resting_release + this.design.active_release / 2;
    const synapses = new Float32Array(this.slots);
    for (let target = 0; target < this.targets; target++) {
      let sum = 0;
      this.visit(target, (afferent, slot) => {
        const share = Math.max(EPSILON, proportion(target, afferent));
        synapses[slot] = share;
        sum += share;
      });
      this.visit(target, (_afferent, slot) => synapses[slot] *= total / sum);
    }
    return { iterations: 0, means: new Float32Array(this.afferents).fill(EPSILON), synapses };
  }

  /** After Goodhill (1993): a share `bias` falls off with the distance from the target's home, and the rest is noise. */
  biased(random: Random): MapState {
    const { afferents: [width, height], arbor = Infinity, bias } = this.design;
    const furthest = Math.hypot(...[width, height].map((length) => Math.min(length - 1, (arbor + 1) / 2))) || 1;
    return this.seeded((target, afferent) => {
      const [x, y] = this.placeOf(afferent);
      const [homeX, homeY] = this.homeOf(target);
      return bias * (1 - Math.hypot(x - homeX, y - homeY) / furthest) + (1 - bias) * random.uniform();
    });
  }

  /** Throws an `InputError` unless the state is of a map of this shape. */
  check({ means, synapses }: MapState): void {
    if (means.length !== this.afferents || synapses.length !== this.slots) {
      throw new InputError("that state is of a neurotrophic map of another shape");
    }
  }

  /** Throws an `InputError` unless this is a whole number of iterations' activities, each from 0 to 1. */
  checkActivity(activity: ArrayLike<number>, iterations: number): void {
    if (activity.length !== iterations * this.afferents) {
      throw new InputError(`the map was given ${activity.length} activities, and has ${this.afferents} afferents`);
    }
    for (let i = 0; i < activity.length; i++) {
      if (!(activity[i] >= 0 && activity[i] <= 1)) {
        throw new InputError(`an afferent's activity must be from 0 to 1, and number ${i} is ${activity[i]}`);
      }
    }
  }
}
