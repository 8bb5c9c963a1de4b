import { quantile } from "../../core/arithmetic.ts";
import type { FloorPlan } from "../../core/floor_plan.ts";
import { COUNTS_PER_KG, SENSORS } from "../../firmware/ring_frame.ts";

/** Less than this is noise and drift, and is reported as no load. */
const MIN_LOAD_KG = 3;
/** How often `adapt` is to be called. */
export const ADAPT_PERIOD_S = 0.5;
/** Nobody stands this long without shifting their weight. It is three times the longest stand that must survive. */
export const OBJECT_AFTER_S = 1800;

/** The lightest visitor; and the least that they put on one tile, or on the two, when astride a joint. */
const SOMEONE_KG = { whole: 20, alone: 9, with_neighbour: 15 };
const DRIFT_TAU_S = 20;
/** A load that stays within this band is steady. */
const STEADY_KG = 2;
/** How long a steady reading takes to become the baseline: one too light to be a person, and one below zero. */
const ACCEPT_S = { light: 60, negative: 2 };

export interface BaselineTile {
  readonly index: number;
  /** Its signal, as a multiple of the nominal one. */
  readonly gain: number;
  /** Tiles of one design read about the same when unloaded. One that has none starts from its own first reading. */
  readonly design?: string;
}

/**
 * What each sensor reads when nothing is on its tile. It follows drift only while nobody can be there, so that
 * neither standing still nor being there at start-up makes a person part of the floor.
 */
export class Baseline {
  /** Three for each tile of the floor; NaN until known. */
  readonly zero: Float32Array;
  readonly #plan: FloorPlan;
  readonly #tiles: readonly number[];
  readonly #designs: ReadonlyMap<number, string | undefined>;
  readonly #countsPerKg: Float32Array;
  readonly #sum: Float32Array;
  readonly #samples: Uint16Array;
  readonly #mean: Float32Array;
  readonly #excess_kg: Float32Array;
  readonly #anchor_kg: Float32Array;
  readonly #steady_s: Float32Array;
  /** Where each tile's zero comes from: the other tiles, an earlier run, or seeing it unloaded in this one. */
  readonly #source: ("guessed" | "stored" | "seen")[];
  readonly #object_kg: Float32Array;

  /** `tiles` are those to look after. */
  constructor(plan: FloorPlan, tiles: readonly BaselineTile[]) {
    this.#plan = plan;
    this.#tiles = tiles.map(({ index }) => index);
    this.#designs = new Map(tiles.map(({ index, design }) => [index, design]));
    this.#countsPerKg = new Float32Array(plan.count);
    for (const { index, gain } of tiles) this.#countsPerKg[index] = gain * COUNTS_PER_KG;
    this.zero = new Float32Array(SENSORS * plan.count).fill(NaN);
    this.#sum = new Float32Array(SENSORS * plan.count);
    this.#samples = new Uint16Array(SENSORS * plan.count);
    this.#mean = new Float32Array(SENSORS * plan.count).fill(NaN);
    this.#excess_kg = new Float32Array(plan.count);
    this.#anchor_kg = new Float32Array(plan.count);
    this.#steady_s = new Float32Array(plan.count);
    this.#source = new Array(plan.count).fill("stored");
    this.#object_kg = new Float32Array(plan.count);
  }

  /** Takes in a tile's readings, of which NaN ones are left out, and returns its load. */
  weigh(tile: number, counts: Float32Array): number {
    let excess = 0;
    for (let sensor = SENSORS * tile; sensor < SENSORS * (tile + 1); sensor++) {
      if (Number.isNaN(counts[sensor])) continue;
      this.#sum[sensor] += counts[sensor];
      this.#samples[sensor]++;
      excess += counts[sensor] - this.zero[sensor] || 0;
    }
    const load_kg = excess / this.#countsPerKg[tile];
    return load_kg < MIN_LOAD_KG ? 0 : load_kg;
  }

  adapt(): void {
    const guesses = new Map<string, number>();
    for (const tile of this.#tiles) {
      for (let sensor = SENSORS * tile; sensor < SENSORS * (tile + 1); sensor++) {
        this.#mean[sensor] = this.#sum[sensor] / this.#samples[sensor];
        this.#sum[sensor] = 0;
        this.#samples[sensor] = 0;
      }
    }
    for (const tile of this.#tiles) {
      let excess = 0;
      for (let sensor = SENSORS * tile; sensor < SENSORS * (tile + 1); sensor++) {
        if (Number.isNaN(this.#mean[sensor])) continue;
        if (Number.isNaN(this.zero[sensor])) {
          const design = this.#designs.get(tile);
          if (design !== undefined && !guesses.has(design)) guesses.set(design, this.#typicalZero(design));
          this.zero[sensor] = design === undefined ? this.#mean[sensor] : guesses.get(design)!;
          this.#source[tile] = "guessed";
        }
        excess += this.#mean[sensor] - this.zero[sensor];
      }
      this.#excess_kg[tile] = excess / this.#countsPerKg[tile];
    }
    for (const tile of this.#tiles) if (this.#isRead(tile)) this.#follow(tile);
  }

  /** Takes the latest readings as unloaded. False if the tile has none. */
  tare(tile: number): boolean {
    if (!this.#isRead(tile)) return false;
    this.#approach(tile, 1);
    this.#source[tile] = "seen";
    this.#object_kg[tile] = 0;
    return true;
  }

  /** The weight that has lain on the tile so long that it now counts as floor; 0 once it is taken away. */
  object_kg(tile: number): number {
    return this.#object_kg[tile];
  }

  #follow(tile: number): void {
    const excess_kg = this.#excess_kg[tile];
    if (Math.abs(excess_kg - this.#anchor_kg[tile]) <= STEADY_KG) this.#steady_s[tile] += ADAPT_PERIOD_S;
    else {
      this.#anchor_kg[tile] = excess_kg;
      this.#steady_s[tile] = 0;
    }
    const steady_s = this.#steady_s[tile];
    const seen = this.#source[tile] === "seen";

    if (excess_kg <= -MIN_LOAD_KG) {
      if (steady_s >= ACCEPT_S.negative || !seen) this.tare(tile);
    } else if (excess_kg < MIN_LOAD_KG && seen) {
      this.#approach(tile, ADAPT_PERIOD_S / DRIFT_TAU_S);
    } else if (!this.#mayBearSomeone(tile)) {
      if (steady_s >= ACCEPT_S.light || !seen) this.tare(tile);
    } else if (steady_s >= OBJECT_AFTER_S) {
      this.tare(tile);
      if (excess_kg >= SOMEONE_KG.alone) this.#object_kg[tile] = excess_kg;
    }
  }

  #mayBearSomeone(tile: number): boolean {
    const own_kg = this.#excess_kg[tile];
    // Beside a tile that bears a whole person, a little over a guessed zero is more likely the guess's error.
    const whole_kg = this.#source[tile] === "guessed" ? SOMEONE_KG.whole : Infinity;
    return own_kg >= SOMEONE_KG.alone ||
      this.#plan.neighbours(tile).some((other) =>
        own_kg + this.#excess_kg[other] >= SOMEONE_KG.with_neighbour && this.#excess_kg[other] < whole_kg
      );
  }

  #approach(tile: number, share: number): void {
    for (let sensor = SENSORS * tile; sensor < SENSORS * (tile + 1); sensor++) {
      this.zero[sensor] += share * (this.#mean[sensor] - this.zero[sensor]) || 0;
    }
  }

  #isRead(tile: number): boolean {
    const first = SENSORS * tile;
    return this.#mean[first] >= 0 || this.#mean[first + 1] >= 0 || this.#mean[first + 2] >= 0;
  }

  /** A new tile's zero is guessed from the others of its design. Up to three in four may be stood on. */
  #typicalZero(design: string): number {
    const readings = this.#tiles
      .filter((tile) => this.#designs.get(tile) === design)
      .map((tile) => this.#mean.subarray(SENSORS * tile, SENSORS * (tile + 1)).filter((mean) => mean >= 0))
      .filter((means) => means.length > 0)
      .map((means) => means.reduce((sum, mean) => sum + mean) / means.length);
    const ceiling = quantile(readings, 0.25) + SOMEONE_KG.alone * COUNTS_PER_KG / SENSORS;
    return quantile(readings.filter((reading) => reading <= ceiling), 0.5);
  }
}
