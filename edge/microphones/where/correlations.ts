import { clamp } from "../../../core/arithmetic.ts";
import { Fourier, powerOfTwo } from "../../../core/signal/fourier.ts";
import { resampled } from "../../../core/signal/resampler.ts";
import { apart_m, type Microphone, SOUND_M_S } from "../microphone.ts";
import { RATE_HZ, type Tape } from "../tape.ts";
import { bandAt, BANDS } from "../what/cochlea.ts";
import type { Gate } from "../what/ear.ts";
import { RangeMax } from "./range_max.ts";
import { risesOf } from "./rises.ts";

/** Correlations are drawn this many times finer than the samples. */
const FINER = 4;
export const LAGS_HZ = FINER * RATE_HZ;

export interface Correlation {
  readonly a: Microphone;
  readonly b: Microphone;
  /** By how much later `a` is than `b`, with 0 in the middle. Identical sounds give 1. */
  readonly values: Float32Array;
  readonly greatest: RangeMax;
  /** The standard deviation of the values that unrelated sounds would give. */
  readonly chance: number;
}

/** A correlation's value between two of its lags, on the parabola through the nearest three. */
export function between(values: Float32Array, at: number): number {
  const near = Math.min(Math.max(at + 0.5 | 0, 1), values.length - 2);
  const off = clamp(at - near, -1, 1);
  const before = values[near - 1];
  const after = values[near + 1];
  return values[near] + off * (after - before) / 2 + off * off * ((after + before) / 2 - values[near]);
}

/** More pairs of microphones than this add cost and little else. */
const MAX_PAIRS = 48;
/** In samples: how long a gate stays open, before and after the onset can have reached a microphone. */
const OPEN = { before: 48, after: 320 };
/** The precedence effect: power over 1.5 ms is let through as far as it tops that of 2 ms earlier, which fades in 30 ms. */
const PRECEDENCE = { span: 24, gap: 32, fade: Math.exp(-1 / 480) };
const MIN_HZ = 200;
/** In samples: what a resampler needs on each side of the lags that are kept. */
const RESAMPLING_MARGIN = 20;

/** Lets through what rises above all that came just before it, which is the direct sound more than its echoes. */
function firstWavefront(tape: Tape, first: number, count: number): Float32Array {
  const { span, gap, fade } = PRECEDENCE;
  const lead = 20 * span;
  const samples = tape.read(first - lead, new Float32Array(lead + count + span));
  for (let i = samples.length - 1; i > 0; i--) samples[i] -= 0.9 * samples[i - 1];
  const powers = new Float32Array(lead + count);
  for (let i = 0, sum = 0; i < powers.length + span / 2; i++) {
    sum += samples[i] ** 2 - (i >= span ? samples[i - span] ** 2 : 0);
    if (i >= span / 2) powers[i - span / 2] = sum;
  }
  const passed = new Float32Array(count);
  for (let i = gap, held = 1e-20; i < powers.length; i++) {
    held = Math.max(fade * held, powers[i - gap]);
    if (i >= lead && powers[i] > held) passed[i - lead] = samples[i] * (1 - held / powers[i]) ** 2;
  }
  return passed;
}

/** Cross-correlates the microphones of one input, which share a clock. */
export class Correlator {
  readonly #pairs: (readonly [number, number])[];
  /** In samples: the most by which two channels can differ. */
  readonly #spread: number;

  constructor(private readonly microphones: readonly Microphone[], private readonly tapes: readonly Tape[]) {
    const all = microphones.flatMap((_, a) => Array.from({ length: a }, (_, b) => [a, b] as const))
      .sort((one, other) => this.#reach_s(one) - this.#reach_s(other));
    const count = Math.min(all.length, MAX_PAIRS);
    this.#pairs = Array.from({ length: count }, (_, i) => all[Math.floor((i + 0.5) * all.length / count)]);
    this.#spread = Math.ceil(RATE_HZ * (count > 0 ? this.#reach_s(all.at(-1)!) : 0));
  }

  /**
   * The correlations of what came through the gate, with every frequency weighted by how new it is and not by how loud
   * (the phase transform of Knapp and Carter 1976). `doubt` is how many samples the gate may be out by.
   */
  correlate({ sample, novelty, rise_db }: Gate, doubt = 0): Correlation[] {
    const margin = this.#spread + doubt;
    const count = OPEN.before + OPEN.after + 2 * margin;
    const size = powerOfTwo(count + this.#spread);
    const phases = this.tapes.map((tape) => whitened(firstWavefront(tape, sample - OPEN.before - margin, count), size));
    const weights = new Float64Array(size / 2);
    let total = 1e-9;
    for (let k = Math.ceil(MIN_HZ * size / RATE_HZ); k < size / 2; k++) {
      const band = Math.round(bandAt(k * RATE_HZ / size));
      weights[k] = band < BANDS ? rise_db * novelty[clamp(band, 0, BANDS - 1)] ** 2 : 0;
      total += weights[k];
    }
    const crossSpectrum = new Float64Array(size);
    return this.#pairs.map((pair) => {
      fillCrossSpectrum(crossSpectrum, phases[pair[0]], phases[pair[1]], weights);
      return this.#correlation(pair, crossSpectrum, size / (2 * total), count);
    });
  }

  /**
   * The correlations of the rises in a lasting sound, from its `first` sample, for as much of the tape as fits in a
   * transform of `mostSamples`. They reach `detour_m` further than the direct sound needs.
   */
  correlateRises(first: number, mostSamples: number, detour_m = 0): Correlation[] {
    if (this.#pairs.length === 0) return [];
    const detour_s = detour_m / SOUND_M_S;
    const margin = this.#spread + Math.ceil(RATE_HZ * detour_s) + RESAMPLING_MARGIN;
    const count = Math.min(this.tapes[0].length - first, mostSamples - margin);
    if (count <= margin) return [];
    const size = powerOfTwo(count + margin);
    const spectra = this.tapes.map((tape) => Fourier.of(size).forward(risesOf(tape, first, count)).slice(0, size));
    const weights = new Float64Array(size / 2).fill(1);
    const crossSpectrum = new Float64Array(size);
    return this.#pairs.map((pair) => {
      fillCrossSpectrum(crossSpectrum, spectra[pair[0]], spectra[pair[1]], weights);
      return this.#correlation(pair, crossSpectrum, 1, count, detour_s);
    });
  }

  /** `count` is how many samples of each channel went into the cross-spectrum. */
  #correlation(
    pair: readonly [number, number],
    crossSpectrum: Float64Array,
    scale: number,
    count: number,
    detour_s = 0,
  ): Correlation {
    const size = crossSpectrum.length;
    const circular = Fourier.of(size).inverse(crossSpectrum);
    let energy = 0;
    for (let i = 0; i < size; i++) energy += circular[i] * circular[i];
    const reach = Math.ceil(LAGS_HZ * (this.#reach_s(pair) + detour_s)) + 2;
    const coarseReach = Math.ceil(reach / FINER) + RESAMPLING_MARGIN;
    const coarse = new Float32Array(2 * coarseReach + 1);
    for (let at = 0; at < coarse.length; at++) coarse[at] = scale * circular[at - coarseReach & size - 1];
    const middle = FINER * coarseReach;
    const values = resampled(coarse, RATE_HZ, LAGS_HZ).slice(middle - reach, middle + reach + 1);
    const [a, b] = pair.map((i) => this.microphones[i]);
    return { a, b, values, greatest: new RangeMax(values), chance: scale * Math.sqrt(energy / count) };
  }

  /** With room for air that is colder than it is taken to be. */
  #reach_s(pair: readonly [number, number]): number {
    const [a, b] = pair.map((i) => this.microphones[i]);
    return 1.05 * apart_m(a.place, b.place) / SOUND_M_S + Math.abs(a.delay_s - b.delay_s);
  }
}

function fillCrossSpectrum(out: Float64Array, a: Float64Array, b: Float64Array, weights: Float64Array): void {
  for (let k = 0; k < weights.length; k++) {
    const re = 2 * k;
    const im = re + 1;
    out[re] = weights[k] * (a[re] * b[re] + a[im] * b[im]);
    out[im] = weights[k] * (a[im] * b[re] - a[re] * b[im]);
  }
}

function whitened(samples: Float32Array, size: number): Float64Array {
  const spectrum = Fourier.of(size).forward(samples).slice(0, size);
  for (let at = 0; at < size; at += 2) {
    const magnitude = Math.sqrt(spectrum[at] ** 2 + spectrum[at + 1] ** 2) + 1e-30;
    spectrum[at] /= magnitude;
    spectrum[at + 1] /= magnitude;
  }
  return spectrum;
}
