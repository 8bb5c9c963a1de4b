import { clamp } from "../../../core/arithmetic.ts";
import { decibels, Fourier, hann, vertex } from "../../../core/signal/fourier.ts";
import { RATE_HZ, type Tape } from "../tape.ts";
import { bandAt, BANDS, HOP, SILENCE } from "./cochlea.ts";

/** The slow pathway takes a step at every fourth frame, 16 ms apart, and decides at every fourth step. */
export const FRAMES_PER_STEP = 4;
export const STEPS_PER_SLOT = 4;
export const STEP_S = FRAMES_PER_STEP * HOP / RATE_HZ;
/** Its receptive fields span 384 ms. */
export const SLOTS = 6;

const WINDOW = hann(1024);
export const BIN_HZ = RATE_HZ / WINDOW.length;
const bin = (frequency_hz: number): number => Math.round(frequency_hz / BIN_HZ);
const LOWEST = bin(70);
const HIGHEST = bin(7600);
const TONES = { first: bin(450), last: bin(5000), width: 4, surround: 20 };
const PITCHED = { last: bin(3800), shortest: 8, longest: 260 };
/** The background rises to meet a sound that stays, so that only change gets through. */
const ADAPTATION = { rise: STEP_S / 3, fall: STEP_S / 0.5, margin: 1.5 };
const REGIONS = 8;
const REGION_OF = Uint8Array.from(
  { length: HIGHEST },
  (_, k) => clamp(bandAt(k * BIN_HZ), 0, BANDS - 1) * REGIONS / BANDS,
);
const TRAITS = 11;
const RANGE_DB = 40;

/** The fine spectrum of what is new, and what the slow receptive fields see of it. */
export class Timbre {
  /** Power by bin. */
  readonly spectrum = new Float32Array(WINDOW.length / 2);
  /** Of the newest step. */
  pitch_hz = 0;
  /** From 0 to 1: how clearly it has a pitch. */
  clarity = 0;
  readonly #samples = new Float32Array(WINDOW.length);
  readonly #background = new Float32Array(HIGHEST);
  readonly #novel = new Float32Array(HIGHEST);
  readonly #magnitudes = new Float64Array(2 * PITCHED.last);
  readonly #ripples = Array.from({ length: STEPS_PER_SLOT }, () => new Float32Array(PITCHED.last));
  /** The power in each region, and then the traits, oldest slot first. */
  readonly #slots = Array.from({ length: SLOTS }, () => new Float32Array(REGIONS + TRAITS));
  #steps = 0;
  #tone = TONES.first;

  constructor(private readonly tape: Tape) {}

  /** Says whether the step has completed a slot. */
  step(): boolean {
    const { spectrum } = this;
    Fourier.of(WINDOW.length).power(this.tape.read(this.tape.length - WINDOW.length, this.#samples), WINDOW, spectrum);
    if (this.#steps % STEPS_PER_SLOT === 0) this.#slots.push(this.#slots.shift()!.fill(0));
    const slot = this.#slots[SLOTS - 1];
    let all = 100 * SILENCE;
    let fresh = SILENCE;
    for (let k = LOWEST; k < HIGHEST; k++) {
      const excess = spectrum[k] - this.#background[k];
      this.#novel[k] = Math.max(0, spectrum[k] - ADAPTATION.margin * this.#background[k]);
      this.#background[k] += excess * (excess > 0 ? ADAPTATION.rise : ADAPTATION.fall);
      slot[REGION_OF[k]] += this.#novel[k];
      if (REGION_OF[k] === 0) continue;
      all += spectrum[k];
      fresh += this.#novel[k];
    }
    const traits = [...this.#pitch(), ...this.#strongestTone(fresh), this.#steadiness(), fresh / all];
    traits.forEach((trait, i) => slot[REGIONS + i] += trait / STEPS_PER_SLOT);
    this.#steps++;
    return this.#steps % STEPS_PER_SLOT === 0;
  }

  /** Levels in decibels under the loudest of them, and traits. None of it depends on the loudness. */
  features(): Float32Array {
    let peak = 100 * SILENCE;
    for (const slot of this.#slots) for (let i = 1; i < REGIONS; i++) peak = Math.max(peak, slot[i]);
    const features = new Float32Array(SLOTS * (REGIONS + TRAITS));
    this.#slots.forEach((slot, number) => {
      const at = number * slot.length;
      features.set(slot, at);
      for (let i = 0; i < REGIONS; i++) features[at + i] = 1 + clamp(2 * decibels(slot[i] / peak) / RANGE_DB, -2, 1);
    });
    return features;
  }

  /** Clarity, height and movement, from the autocorrelation of a flattened spectrum. */
  #pitch(): number[] {
    for (let k = LOWEST; k < PITCHED.last; k++) this.#magnitudes[2 * k] = Math.sqrt(this.#novel[k]);
    const likeness = Fourier.of(WINDOW.length).inverse(this.#magnitudes);
    let period = PITCHED.longest;
    let best = 0;
    for (let lag = PITCHED.shortest; lag < PITCHED.longest; lag++) {
      const before = likeness[lag - 1];
      const here = likeness[lag];
      const after = likeness[lag + 1];
      if (here < before || here <= after) continue;
      const shift = vertex(before, here, after);
      const height = here + shift * (after - before) / 4;
      // A multiple of the period fits nearly as well as the period, and must be clearly better to win.
      if (height > 1.1 * best) {
        period = lag + shift;
        best = height;
      }
    }
    const moved = Math.abs(Math.log2(RATE_HZ / period / (this.pitch_hz || 1)));
    this.pitch_hz = RATE_HZ / period;
    this.clarity = clamp(best / (likeness[0] + SILENCE));
    const held = moved < 0.004;
    const gliding = moved >= 0.004 && moved < 0.08;
    return [1, Math.log2(this.pitch_hz / 250) / 2, Number(held), Number(gliding)].map((each) =>
      2 * this.clarity * each
    );
  }

  /** Its share of what is new, its height over its surround, its overtones, its frequency and whether it goes on. */
  #strongestTone(fresh: number): number[] {
    const novel = this.#novel;
    const { spectrum } = this;
    let tone = TONES.first;
    for (let k = TONES.first; k < TONES.last; k++) if (novel[k] > novel[tone]) tone = k;
    const around = (of: Float32Array, middle: number, width: number): number => {
      let sum = 0;
      for (let k = Math.max(0, Math.round(middle) - width); k <= middle + width && k < of.length; k++) sum += of[k];
      return sum;
    };
    const own = around(novel, tone, TONES.width) + SILENCE / 10;
    const surround = around(spectrum, tone, TONES.surround) - around(spectrum, tone, TONES.width) + SILENCE;
    const kin = [1 / 2, 2 / 3, 3 / 2, 2, 3].reduce((sum, times) => sum + around(novel, times * tone, TONES.width), 0);
    const goesOn = Math.abs(tone - this.#tone) <= 0.04 * tone;
    this.#tone = tone;
    const purity = clamp(own / fresh);
    // Whole lags are too coarse for a high, pure tone.
    if (purity > 0.9) {
      const [before, here, after] = [-1, 0, 1].map((side) => Math.log(spectrum[tone + side] + SILENCE));
      this.pitch_hz = BIN_HZ * (tone + vertex(before, here, after));
      this.clarity = purity;
    }
    const height = (ratio: number): number => clamp(decibels(ratio) / 15, -2, 2);
    return [
      2 * purity,
      height(own / Math.max(surround, SILENCE)),
      height(kin / own),
      Math.log2(tone / bin(1200)),
      +goesOn,
    ];
  }

  /** How like the fine structure of 64 ms ago it is. Notes hold their partials, and a voice moves them. */
  #steadiness(): number {
    const ripple = this.#ripples[this.#steps % STEPS_PER_SLOT];
    const magnitude = (k: number): number => this.#magnitudes[2 * k];
    let both = 0;
    let now = SILENCE;
    let then = SILENCE;
    for (let k = bin(300); k < PITCHED.last - 3; k++) {
      const crest = Math.sqrt(magnitude(k)) - Math.sqrt((magnitude(k - 3) + magnitude(k + 3)) / 2);
      both += crest * ripple[k];
      now += crest * crest;
      then += ripple[k] * ripple[k];
      ripple[k] = crest;
    }
    return 2 * both / Math.sqrt(now * then);
  }
}
