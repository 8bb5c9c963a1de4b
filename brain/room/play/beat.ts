import { Fourier, hann } from "../../../core/signal/fourier.ts";

const RATE_HZ = 20;
const WINDOW = hann(4 * RATE_HZ);
/** Padding puts the bins 0.04 Hz apart. */
const SIZE = 512;
/** From a slow sway to a fast bounce. */
const DANCING_HZ = { least: 0.8, most: 3.5 };

/** The tempo of a crowd: the peak in the power spectrum of the last 4 s of its whole load. */
export class Beat {
  readonly #history_kg: number[] = [];
  readonly #power = new Float32Array(Math.ceil(DANCING_HZ.most * SIZE / RATE_HZ));
  #owed_s = 0;

  feel(dt_s: number, total_kg: number): void {
    for (this.#owed_s += dt_s; this.#owed_s >= 1 / RATE_HZ; this.#owed_s -= 1 / RATE_HZ) {
      if (this.#history_kg.push(total_kg) > WINDOW.length) this.#history_kg.shift();
    }
  }

  /** `swing` is the amplitude at that tempo, as a share of the crowd's weight. Undefined until there is enough to go on. */
  read(): { tempo_hz: number; swing: number } | undefined {
    const mean_kg = this.#history_kg.reduce((sum, kg) => sum + kg, 0) / WINDOW.length;
    if (this.#history_kg.length < WINDOW.length || mean_kg === 0) return undefined;
    const power = Fourier.of(SIZE).power(this.#history_kg.map((kg) => kg / mean_kg - 1), WINDOW, this.#power);
    power.fill(0, 0, Math.floor(DANCING_HZ.least * SIZE / RATE_HZ));
    const most = Math.max(...power);
    return { tempo_hz: power.indexOf(most) * RATE_HZ / SIZE, swing: Math.sqrt(most) };
  }
}
