import { OPEN_CIRCUIT_COUNTS, type Reading, SENSORS, STATUS } from "../../firmware/ring_frame.ts";

/** Longer than a tile takes to start, and than a loose contact takes to settle. */
const DEAD_AFTER_S = 2;
/** An alert ends this far under the limit, so that it does not flicker. */
const COOLING_C = 5;

export type SensorFault = "dead" | "stuck";

export interface SensorLimits {
  readonly rate_hz: number;
  readonly stuck_after_s: number;
  readonly overheat_c: number;
}

/** The latest reading of every sensor on the floor, and whether it can be believed. */
export class Sensors {
  /** Three for each tile. NaN where there is no reading to believe. */
  readonly counts: Float32Array;
  readonly #raw: Float32Array;
  readonly #last: Uint16Array;
  /** How many readings in a row were the same, and how many were impossible. */
  readonly #unchanged: Uint32Array;
  readonly #impossible: Uint32Array;
  readonly #temperature_c: Float32Array;
  readonly #hot: Uint8Array;
  readonly #stuckReadings: number;
  readonly #deadReadings: number;
  readonly #overheat_c: number;

  constructor(tiles: number, { rate_hz, stuck_after_s, overheat_c }: SensorLimits) {
    this.counts = new Float32Array(SENSORS * tiles).fill(NaN);
    this.#raw = new Float32Array(SENSORS * tiles).fill(NaN);
    this.#last = new Uint16Array(SENSORS * tiles);
    this.#unchanged = new Uint32Array(SENSORS * tiles);
    this.#impossible = new Uint32Array(SENSORS * tiles);
    this.#temperature_c = new Float32Array(tiles).fill(NaN);
    this.#hot = new Uint8Array(tiles);
    this.#stuckReadings = stuck_after_s * rate_hz;
    this.#deadReadings = DEAD_AFTER_S * rate_hz;
    this.#overheat_c = overheat_c;
  }

  read(tile: number, { counts, status, temperature_c }: Reading): void {
    const starting = (status & STATUS.starting) !== 0;
    for (let i = 0, sensor = SENSORS * tile; i < SENSORS; i++, sensor++) {
      if (Number.isNaN(counts[i])) continue;
      this.#raw[sensor] = starting ? NaN : counts[i];
      if (starting || counts[i] <= OPEN_CIRCUIT_COUNTS) {
        // While a tile restarts, whoever stood on it is taken to be there still.
        if (++this.#impossible[sensor] > this.#deadReadings || !starting) this.counts[sensor] = NaN;
        continue;
      }
      this.#impossible[sensor] = 0;
      this.#unchanged[sensor] = counts[i] === this.#last[sensor] ? this.#unchanged[sensor] + 1 : 0;
      this.#last[sensor] = counts[i];
      this.counts[sensor] = this.#unchanged[sensor] > this.#stuckReadings ? NaN : counts[i];
    }
    if (starting) return;
    this.#temperature_c[tile] = temperature_c;
    const limit_c = this.#overheat_c - (this.#hot[tile] ? COOLING_C : 0);
    this.#hot[tile] = Number(temperature_c >= limit_c || (status & STATUS.cut_out) !== 0);
  }

  /** The tile is out of reach. Its faults stand until it is read again. */
  forget(tile: number): void {
    this.counts.fill(NaN, SENSORS * tile, SENSORS * (tile + 1));
    this.#raw.fill(NaN, SENSORS * tile, SENSORS * (tile + 1));
  }

  /** What the tile's sensors last read, believable or not; null for one that is absent or out of reach. */
  raw(tile: number): (number | null)[] {
    return Array.from(
      this.#raw.subarray(SENSORS * tile, SENSORS * (tile + 1)),
      (counts) => counts >= 0 ? counts : null,
    );
  }

  /** The tile's sensors that have this fault, numbered from 1. */
  faulty(tile: number, fault: SensorFault): number[] {
    const found: number[] = [];
    for (let i = 0, sensor = SENSORS * tile; i < SENSORS; i++, sensor++) {
      const dead = this.#impossible[sensor] > this.#deadReadings;
      if (fault === "dead" ? dead : !dead && this.#unchanged[sensor] > this.#stuckReadings) found.push(i + 1);
    }
    return found;
  }

  overheating(tile: number): boolean {
    return this.#hot[tile] === 1;
  }

  temperature_c(tile: number): number {
    return this.#temperature_c[tile];
  }
}
