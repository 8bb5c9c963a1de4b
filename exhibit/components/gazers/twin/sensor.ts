import type { Random } from "../../../../core/random.ts";
import { HEIGHT, WIDTH } from "./render.ts";

/** In grey levels. It is read from a table at a random place, which costs a fraction of drawing it afresh. */
const NOISE = { deviation: 3, samples: 1 << 15 };
const MOSAIC_PIXELS = 10;
const ON = 2;
const SEPIA = [1.1, 0.9, 0.65];

/** What a camera's electronics make of the light: exposure, noise and the picture effects. */
export class Sensor {
  #noise: Float32Array | undefined;

  constructor(private readonly random: Random) {}

  /** `settings` has each value by its VISCA command. Slim, stretch and the digital effects are not drawn. */
  develop(light: Uint8Array, settings: Readonly<Record<number, number>>): Uint8Array {
    this.#noise ??= Float32Array.from({ length: NOISE.samples }, () => this.random.normal(0, NOISE.deviation));
    const noise = this.#noise;
    const gain = 2 ** stops(settings);
    const effect = settings[0x63];
    const mirror = settings[0x61] === ON;
    const rgb = new Uint8ClampedArray(light.length);
    const block = effect === 6 ? MOSAIC_PIXELS : 1;
    for (let row = 0, at = 0; row < HEIGHT; row++) {
      let grain = this.random.index(NOISE.samples - 3 * WIDTH);
      for (let column = 0; column < WIDTH; column++) {
        const x = mirror ? WIDTH - 1 - column : column;
        const from = 3 * (block === 1 ? row * WIDTH + x : (row - row % block) * WIDTH + x - x % block);
        for (let i = 0; i < 3; i++) rgb[at++] = gain * light[from + i] + noise[grain++];
      }
    }
    if (effect >= 1 && effect <= 5) recolour(rgb, effect);
    return new Uint8Array(rgb.buffer);
  }
}

/** How much brighter than the camera would choose by itself. In a priority mode, it makes up for what is set. */
function stops(settings: Readonly<Record<number, number>>): number {
  if (settings[0x39] === 0x03) return (settings[0x4b] - 11 + settings[0x4c] - 1 - (settings[0x4a] - 4)) / 2;
  if (settings[0x39] === 0x0d) return (settings[0x4d] - 11) / 2;
  return (settings[0x3e] === ON ? (settings[0x4e] - 7) / 4 : 0) + (settings[0x33] === ON ? 0.5 : 0);
}

/** Pastel, negative, sepia, black and white, or solarise. */
function recolour(rgb: Uint8ClampedArray, effect: number): void {
  for (let at = 0; at < rgb.length; at += 3) {
    const grey = 0.3 * rgb[at] + 0.59 * rgb[at + 1] + 0.11 * rgb[at + 2];
    for (let i = 0; i < 3; i++) {
      const value = rgb[at + i];
      if (effect === 1) rgb[at + i] = 128 + (value & 0xe0) / 2;
      else if (effect === 2) rgb[at + i] = 255 - value;
      else if (effect === 5) rgb[at + i] = 2 * Math.min(value, 255 - value);
      else rgb[at + i] = effect === 3 ? grey * SEPIA[i] : grey;
    }
  }
}
