import { bandAt, BANDS, type Cochlea, middle_hz, SILENCE } from "./cochlea.ts";
import { FRAMES_PER_STEP, STEP_S } from "./timbre.ts";

/** Up to 3.7 kHz, so that a sound is the same in a recording at any rate. */
export const USED_BANDS = Math.round(bandAt(3700));
const RIPPLES = 12;
export const SHAPE_SIZE = 2 * RIPPLES + 1;
/** A change is taken over this many steps on each side, and so a shape comes as many steps late. */
export const SHAPE_LAG = 2;

const DEPTH = 1e-3;
const ADAPTATION = { rise: STEP_S / 8, fall: STEP_S / 0.3 };
/** The weights of the changes, beside those of the spectrum itself. */
const CHANGE = { ripples: 1, loudness: 0.7 };
/** Speech falls with frequency. Levelling that leaves what tells one sound from another. */
const TILT = Float32Array.from({ length: USED_BANDS }, (_, band) => 1 + (middle_hz(band) / 500) ** 2);
const COSINES = Array.from(
  { length: RIPPLES + 1 },
  (_, ripple) =>
    Float32Array.from(
      TILT,
      (_, band) => Math.sqrt(Math.max(1, ripple)) * Math.cos(Math.PI * ripple * (band + 0.5) / USED_BANDS) / USED_BANDS,
    ),
);

/** The spectrum's shape at each step, as the cepstrum and its change, in a vector of length 1. */
export class Shapes {
  /** Of the newest shape. */
  power = 0;
  readonly #bands = new Float32Array(BANDS);
  readonly #background = new Float32Array(USED_BANDS);
  readonly #recent = Array.from(
    { length: 2 * SHAPE_LAG + 1 },
    () => ({ power: 0, cepstrum: new Float32Array(RIPPLES + 1) }),
  );

  constructor(private readonly cochlea: Cochlea) {}

  /** To be called at each of the slow pathway's steps. */
  step(): Float32Array {
    const { cochlea } = this;
    const levels = cochlea.mean(cochlea.now - FRAMES_PER_STEP, cochlea.now, this.#bands);
    const newest = this.#recent.shift()!;
    this.#recent.push(newest);
    newest.power = SILENCE;
    for (let band = 0; band < USED_BANDS; band++) {
      const excess = levels[band] - this.#background[band];
      this.#background[band] += excess * (excess > 0 ? ADAPTATION.rise : ADAPTATION.fall);
      const power = TILT[band] * Math.max(excess, levels[band] / 4);
      levels[band] = power;
      newest.power += power;
    }
    for (let band = 0; band < USED_BANDS; band++) levels[band] = Math.log(levels[band] + DEPTH * newest.power);
    for (let i = 0; i <= RIPPLES; i++) {
      let sum = 0;
      for (let band = 0, cosine = COSINES[i]; band < USED_BANDS; band++) sum += cosine[band] * levels[band];
      newest.cepstrum[i] = sum;
    }

    const first = this.#recent[0];
    const middle = this.#recent[SHAPE_LAG];
    const shape = new Float32Array(SHAPE_SIZE);
    for (let i = 0; i < RIPPLES; i++) {
      shape[i] = middle.cepstrum[i + 1];
      shape[RIPPLES + i] = CHANGE.ripples * (newest.cepstrum[i + 1] - first.cepstrum[i + 1]);
    }
    shape[2 * RIPPLES] = 2 * CHANGE.loudness * Math.tanh(Math.log(newest.power / (first.power + SILENCE)) / 2);
    this.power = middle.power;
    let squares = 0;
    for (let i = 0; i < SHAPE_SIZE; i++) squares += shape[i] * shape[i];
    for (let i = 0, size = Math.sqrt(squares) + 1e-6; i < SHAPE_SIZE; i++) shape[i] /= size;
    return shape;
  }
}
