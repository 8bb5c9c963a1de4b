import type { Clock } from "../../core/clock.ts";
import { type Reading, SENSORS, SLOT_BYTES, STATUS } from "../../firmware/ring_frame.ts";
import { TileModel } from "../../firmware/tile_model.ts";

/** Runs the tile's firmware in the agent, for tiles that can only report their sensors and show a colour. */
export class HostReflexes {
  readonly #clock: Clock;
  readonly #rgb: Uint8Array;
  /** Stays at the last reading, and NaN before the first. */
  readonly #counts: Float32Array;
  readonly #temperature_c: Int8Array;
  #tiles: TileModel[] = [];
  #last_ms: number;

  constructor(tiles: number, clock: Clock) {
    this.#clock = clock;
    this.#rgb = new Uint8Array(3 * tiles);
    this.#counts = new Float32Array(SENSORS * tiles).fill(NaN);
    this.#temperature_c = new Int8Array(tiles);
    this.#last_ms = Math.round(clock.now_ms());
  }

  configure(configs: readonly Uint8Array[]): void {
    this.#tiles = configs.map((config, i) => new TileModel(config, this.#rgb.subarray(3 * i, 3 * i + 3)));
  }

  /** Notes a tile's reading, and sets its status to what the firmware would report. */
  sense(position: number, reading: Reading): Reading {
    for (let i = 0; i < SENSORS; i++) this.#counts[SENSORS * position + i] = Math.round(reading.counts[i]) || 0;
    this.#temperature_c[position] = reading.temperature_c || 0;
    reading.status = this.#tiles[position].status & (STATUS.cut_out | STATUS.loaded);
    return reading;
  }

  /** Red, green and blue for each position, in an array that is used again. A tile that was never read is dark. */
  show(orders: Uint8Array): Uint8Array {
    const now_ms = Math.round(this.#clock.now_ms());
    this.#tiles.forEach((tile, position) => {
      const counts = this.#counts.subarray(SENSORS * position, SENSORS * (position + 1));
      if (Number.isNaN(counts[0])) return;
      tile.order(orders, SLOT_BYTES * position);
      tile.step(now_ms - this.#last_ms, counts, this.#temperature_c[position]);
    });
    this.#last_ms = now_ms;
    return this.#rgb;
  }
}
