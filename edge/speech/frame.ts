import { decibels, Fourier, hann } from "../../core/signal/fourier.ts";
import { type PitchFrame, pitchFrame, RATE_HZ, SPAN } from "./pitch.ts";

export const BANDS = 26;
/** The energy that stands for digital silence. */
const MIN_ENERGY = 1e-12;
/** 20 ms for the energy (Thibeault 2012, equation 4.1), and 25 for the spectrum. */
const LENGTHS = { energy: 320, spectrum: 400 };
const SIZE = 512;
const RANGE_HZ = [50, 7600];

/** What is kept of 10 ms of speech. */
export interface Frame extends PitchFrame {
  readonly energy_db: number;
  /** The power in each mel band. */
  readonly bands: Float32Array;
}

const mel = (frequency_hz: number): number => Math.log(1 + frequency_hz / 700);
const WINDOW = hann(LENGTHS.spectrum);
/** Where each bin lies among the bands' centres, which are at 1 to `BANDS`. */
const PLACES = Array.from(
  { length: SIZE / 2 },
  (_, k) => (BANDS + 1) * (mel(k * RATE_HZ / SIZE) - mel(RANGE_HZ[0])) / (mel(RANGE_HZ[1]) - mel(RANGE_HZ[0])),
);
const power = new Float32Array(SIZE / 2);
const middle = (samples: Float32Array, length: number): Float32Array =>
  samples.subarray((SPAN - length) / 2, (SPAN + length) / 2);

/** Takes `SPAN` samples. An offset from zero is no energy. */
export function energy_db(samples: Float32Array): number {
  let sum = 0;
  let squares = 0;
  for (const sample of middle(samples, LENGTHS.energy)) {
    sum += sample;
    squares += sample * sample;
  }
  return decibels(Math.max(MIN_ENERGY, squares / LENGTHS.energy - (sum / LENGTHS.energy) ** 2));
}

export function analyse(samples: Float32Array): Frame {
  const bands = new Float32Array(BANDS).fill(MIN_ENERGY);
  Fourier.of(SIZE).power(middle(samples, LENGTHS.spectrum), WINDOW, power);
  for (let k = 0; k < power.length; k++) {
    const above = Math.floor(PLACES[k]);
    const share = PLACES[k] - above;
    if (above >= 0 && above < BANDS) bands[above] += share * power[k];
    if (above >= 1 && above <= BANDS) bands[above - 1] += (1 - share) * power[k];
  }
  return { ...pitchFrame(samples), energy_db: energy_db(samples), bands };
}
