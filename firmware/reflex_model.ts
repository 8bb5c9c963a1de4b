// The same arithmetic as tile/reflex.c, for the twin and for boards that cannot run it. A test holds them equal.
import { TIMING_MS } from "./ring_frame.ts";
import type { TileConfig } from "./tile_config.ts";

/** Light on load, above a baseline that follows drift. */
export class ReflexModel {
  loaded = false;
  /** The reading of the empty tile, in 1/256 of a count. */
  #baseline = 0;
  #lower_ms = 0;
  #loaded_ms = 0;
  #level = 0;
  #phase = 0;
  #blend = 0;

  /** `sum` is that of the sensors, here and in `step`. */
  start(config: TileConfig, sum: number): void {
    const occupied = config.zero > 0 && sum - config.zero >= config.on;
    this.#baseline = (occupied ? config.zero : sum) << 8;
  }

  step(config: TileConfig, dt_ms: number, sum: number): void {
    const load = sum - (this.#baseline >> 8);
    const wasLoaded = this.loaded;
    this.loaded = wasLoaded ? load > config.off : load >= config.on;
    this.#follow(config, dt_ms, sum, load);

    if (this.loaded) {
      if (this.#level === 0) this.#phase = 0;
      const blend = Math.floor(255 * Math.min(Math.max(load - config.light, 0), config.span) / config.span);
      if (!wasLoaded || blend > this.#blend) this.#blend = blend;
      this.#level = 0xffff;
    } else {
      this.#level = Math.max(0, this.#level - config.fade * dt_ms);
    }
    this.#phase = (this.#phase + config.pulse * dt_ms) & 0xffff;
  }

  /** What it would show now, as 0xRRGGBB. */
  colour(config: TileConfig): number {
    const swing = (this.#phase < 0x8000 ? this.#phase : 0xffff - this.#phase) >> 7;
    const brightness = mix(this.#level >> 8, 0, mix(0, config.pulse_depth, swing));
    let colour = 0;
    for (let i = 0; i < 3; i++) {
      const lit = mix(config.light_rgb[i], config.heavy_rgb[i], this.#blend);
      colour = colour << 8 | mix(config.idle_rgb[i], lit, brightness);
    }
    return colour;
  }

  #follow(config: TileConfig, dt_ms: number, sum: number, load: number): void {
    this.#loaded_ms = this.loaded ? this.#loaded_ms + dt_ms : 0;
    this.#lower_ms = load < -config.off ? this.#lower_ms + dt_ms : 0;
    if (this.#loaded_ms >= TIMING_MS.accept_load || this.#lower_ms >= TIMING_MS.accept_lower) {
      this.#baseline = sum << 8;
      this.#loaded_ms = 0;
      this.#lower_ms = 0;
    } else if (!this.loaded) {
      const most = config.drift * dt_ms;
      this.#baseline += Math.min(Math.max((sum << 8) - this.#baseline, -most), most);
    }
  }
}

/** A value between `from`, at a share of 0, and `to`, at 255. */
function mix(from: number, to: number, share: number): number {
  const weight = share + (share >> 7);
  return (from * (256 - weight) + to * weight) >> 8;
}
