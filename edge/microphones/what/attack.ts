import { clamp } from "../../../core/arithmetic.ts";
import { decibels, Fourier, hann } from "../../../core/signal/fourier.ts";
import { RATE_HZ } from "../tape.ts";
import { bandAt, BANDS, type Cochlea, SILENCE } from "./cochlea.ts";
import { LOOK_AHEAD, type Onset } from "./onsets.ts";

/** Spans of frames, from the onset's. */
const BACKGROUND = [-14, -3] as const;
const SLOTS = [[-1, 0], [1, 1], [2, 3], [4, 5], [6, 8], [9, 11], [12, LOOK_AHEAD]] as const;
/** A consonant is fainter than the vowels before it, and a clap is not. */
const EARLIER = [[-110, -76], [-75, -51], [-50, -31], [-30, -15]] as const;
const RANGE_DB = { below: 36, above: 24 };
/** Hum and bass may be far louder than a clap, so its loudness is taken from here up. */
const FIRST_TELLING_BAND = Math.round(bandAt(400));
/** The envelope is drawn in steps of 2 ms, from 8 ms before the edge. */
const ENVELOPE = { step: 32, before: 4, steps: 16 };
const WINDOW = hann(512);
const TONAL_RANGES_HZ = [150, 600, 1200, 2200, 3600];
/** A recording's own start is an onset, and its steady noise must not be confused with a clap that clips for 60 ms. */
const FIRST_FRAMES = 5;
const INAUDIBLE = 1e-3;
const PERIODS = { shortest: 32, longest: 200 };

/**
 * What the fast receptive fields see of an onset: the spectrum that is new since just before it, in decibels under its
 * own peak, for 60 ms; its envelope; how tonal it is; and how loud the room has lately been beside it. None of it depends on the loudness.
 */
export function attackOf(cochlea: Cochlea, { frame, sample, rise_db }: Onset): Float32Array {
  const inPairs = ([first, last]: readonly [number, number]): number[] => {
    const bands = cochlea.mean(frame + first, frame + last, new Float32Array(BANDS));
    return Array.from({ length: BANDS / 2 }, (_, pair) => bands[2 * pair] + bands[2 * pair + 1]);
  };
  const background = inPairs(BACKGROUND);
  const patch = SLOTS.map((slot) => inPairs(slot).map((power, i) => Math.max(0, power - background[i])));
  const peak = Math.max(SILENCE, ...patch.flatMap((slot) => slot.slice(FIRST_TELLING_BAND >> 1)));
  const levels = [...patch.flat(), ...background].map((power) => level(power / peak));
  const lately = EARLIER.map(([first, last]) => Math.max(...inPairs([first, last]).slice(1)));
  const context = [...lately, cochlea.loudest].map((power) => level(power / peak));
  return Float32Array.of(
    ...levels,
    ...context,
    ...envelope(cochlea, sample),
    ...tonality(cochlea, sample),
    rise_db / 20,
    Number(frame < FIRST_FRAMES),
  );
}

function level(ratio: number): number {
  return 1 + clamp(decibels(ratio), -RANGE_DB.below, RANGE_DB.above) / (RANGE_DB.below / 2);
}

function envelope({ tape }: Cochlea, edge: number): number[] {
  const { step, before, steps } = ENVELOPE;
  const samples = tape.read(edge - before * step - 1, new Float32Array(steps * step + 1));
  const energies = new Array<number>(steps).fill(SILENCE);
  for (let i = 1; i < samples.length; i++) energies[Math.floor((i - 1) / step)] += (samples[i] - samples[i - 1]) ** 2;
  const peak = Math.max(...energies);
  return energies.map((energy) => level(energy / peak));
}

/** How peaked the spectrum is in each range, before and after, and how nearly the sound repeats. */
function tonality({ tape }: Cochlea, edge: number): number[] {
  const fourier = Fourier.of(WINDOW.length);
  const spectrumFrom = (first: number): Float32Array =>
    fourier.power(tape.read(first, new Float32Array(WINDOW.length)), WINDOW, new Float32Array(WINDOW.length / 2));
  const [before, after] = [spectrumFrom(edge - WINDOW.length), spectrumFrom(edge + 380)];
  const bins = TONAL_RANGES_HZ.map((edge_hz) => Math.round(edge_hz * WINDOW.length / RATE_HZ));
  // Digital silence has no shape, and must look like any other quiet background.
  const inaudible = after.reduce((sum, each) => sum + each, SILENCE) * INAUDIBLE / after.length;
  const peakedness = (power: Float32Array): number[] =>
    bins.slice(1).map((end, range) => {
      const part = power.subarray(bins[range], end);
      const mean = part.reduce((sum, each) => sum + each, SILENCE) / part.length;
      const peaked = -part.reduce((sum, each) => sum + Math.log(each / mean + 0.01), 0) / part.length - 0.5;
      return peaked * mean / (mean + inaudible);
    });
  const magnitudes = new Float64Array(2 * bins.at(-1)!);
  for (let bin = 2; bin < bins.at(-1)!; bin++) magnitudes[2 * bin] = Math.sqrt(Math.max(0, after[bin] - before[bin]));
  const likeness = fourier.inverse(magnitudes);
  const periodicity = Math.max(...likeness.subarray(PERIODS.shortest, PERIODS.longest)) / (likeness[0] + SILENCE);
  return [...peakedness(before), ...peakedness(after), 2 * periodicity];
}
