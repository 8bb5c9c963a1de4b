import { decibels, Fourier } from "../../core/signal/fourier.ts";
import { BANDS } from "./frame.ts";
import { FRAME_S, type Utterance } from "./listener.ts";

export const FEATURE_COUNT = 430;
const CEPSTRA = 16;
/** A band is no quieter than this share of the loudest, so that hiss and a narrower bandwidth matter less. */
const BAND_FLOOR = 1e-7;
/** The spectrum of the envelope, in each of some wide bands, between these rates. */
const MODULATION = { size: 2048, bands: 6, edges_hz: [1, 3, 6, 12, 24, 50] };
const COSINES = Array.from(
  { length: CEPSTRA },
  (_, n) =>
    Float64Array.from({ length: BANDS }, (_, band) => Math.cos(Math.PI * (n + 1) * (band + 0.5) / BANDS) / BANDS),
);

type Contour = ArrayLike<number>;

function moments(values: Contour): [mean: number, deviation: number] {
  let sum = 0;
  let squares = 0;
  for (let i = 0; i < values.length; i++) {
    sum += values[i];
    squares += values[i] * values[i];
  }
  const mean = sum / (values.length || 1);
  return [mean, Math.sqrt(Math.max(0, squares / (values.length || 1) - mean * mean))];
}

function quantiles(values: Contour, shares: number[]): number[] {
  const sorted = Float64Array.from(values).sort();
  return shares.map((share) => sorted[Math.round(share * (sorted.length - 1))] ?? 0);
}

const spread = (value: number): number => Math.log(0.01 + value);
const changes = (values: Contour, at: readonly number[], over = 1): number[] =>
  at.map((i) => values[i] - values[i - over]);

/** Its level and spread, and those of its change, over the frames `at`, of which `steps` follow another. */
function summary(values: Contour, at: readonly number[], steps: readonly number[]): number[] {
  const own = at.map((i) => values[i]);
  const [mean, deviation] = moments(own);
  const moves = changes(values, steps);
  return [mean, spread(deviation), ...quantiles(own, [0.1, 0.9]), spread(moments(moves.map(Math.abs))[0])];
}

/** How it goes through the utterance: the mean of each third, from that of the whole. */
function shape(values: Contour, at: readonly number[]): number[] {
  const [whole] = moments(at.map((i) => values[i]));
  return [0, 1, 2].map((third) =>
    moments(at.slice(third * at.length / 3, (third + 1) * at.length / 3).map((i) => values[i] - whole))[0]
  );
}

function runs(flags: readonly boolean[]): number[] {
  const lengths: number[] = [];
  flags.forEach((flag, i) => flag && (flags[i - 1] ? lengths[lengths.length - 1]++ : lengths.push(1)));
  return [lengths.length / flags.length / FRAME_S, ...moments(lengths).map((each) => Math.log(1 + each))];
}

function modulation(envelope: Float64Array): number[] {
  const { size, edges_hz } = MODULATION;
  const [mean] = moments(envelope);
  const spectrum = Fourier.of(size).forward(envelope.map((each) => each / mean - 1));
  return edges_hz.slice(1).map((to_hz, i) => {
    let sum = 0;
    for (let k = Math.round(edges_hz[i] * size * FRAME_S); k < to_hz * size * FRAME_S; k++) {
      sum += spectrum[2 * k] ** 2 + spectrum[2 * k + 1] ** 2;
    }
    return Math.log(1e-6 + sum / size / envelope.length);
  });
}

/** Statistics of pitch, loudness, timbre and rhythm. None depends on the recording's level. Changing them is a new model format. */
export function featuresOf({ frames, pitch, threshold_db }: Utterance): Float64Array {
  const contour = (value: (i: number) => number): Float64Array => Float64Array.from(frames, (_, i) => value(i));
  const isVoiced = pitch.map(({ pitch_hz }) => pitch_hz > 0);
  const isLoud = frames.map(({ energy_db }) => energy_db > threshold_db);
  const where = (flags: readonly boolean[]): [at: number[], steps: number[]] => {
    const at = flags.flatMap((flag, i) => flag ? i : []);
    return [at, at.filter((i) => flags[i - 1])];
  };
  const voiced = where(isVoiced);
  const loud = where(isLoud);
  const unvoiced = where(isLoud.map((flag, i) => flag && !isVoiced[i]));
  const [reference_db] = quantiles(frames.map(({ energy_db }) => energy_db), [0.95]);
  const floor = BAND_FLOOR * 10 ** (reference_db / 10);
  const bands = Array.from(
    { length: BANDS },
    (_, band) => contour((i) => decibels(frames[i].bands[band] + floor) - reference_db),
  );
  const cepstra = COSINES.map((cosines) =>
    contour((i) => {
      let sum = 0;
      for (let band = 0; band < BANDS; band++) sum += cosines[band] * bands[band][i];
      return sum;
    })
  );
  const level = contour((i) => Math.max(frames[i].energy_db, threshold_db) - reference_db);
  const flux = contour((i) => Math.sqrt(bands.reduce((sum, own) => sum + (own[i] - own[i && i - 1]) ** 2, 0) / BANDS));
  const semitones = contour((i) => 12 * Math.log2(pitch[i].pitch_hz / 100 || 1));
  const harmonicity = contour((i) => decibels((0.01 + pitch[i].periodicity) / (1.01 - pitch[i].periodicity)));
  const wide = Array.from({ length: MODULATION.bands }, (_, n) => {
    const [from, to] = [n, n + 1].map((edge) => Math.round(edge * BANDS / MODULATION.bands));
    return contour((i) => (frames[i].bands.subarray(from, to).reduce((a, b) => a + b) + floor) ** 0.3);
  });
  const [pitchMean] = moments(voiced[0].map((i) => semitones[i]));
  const glides = changes(semitones, voiced[1]);
  const tremors = voiced[1].filter((i) => isVoiced[i + 1]).map((i) =>
    Math.abs(semitones[i + 1] - 2 * semitones[i] + semitones[i - 1])
  );
  const SHARES = [0.05, 0.25, 0.5, 0.75, 0.95];
  return Float64Array.from([
    ...[level, flux, harmonicity, ...cepstra].flatMap((
      each,
    ) => [...summary(each, ...voiced), ...summary(each, ...loud)]),
    ...[level, ...cepstra].flatMap((each) => moments(unvoiced[0].map((i) => each[i]))),
    ...bands.flatMap((each) => summary(each, ...loud)),
    ...[semitones, level, harmonicity, ...cepstra.slice(0, 2)].flatMap((each) => shape(each, voiced[0])),
    ...summary(semitones, ...voiced),
    ...quantiles(voiced[0].map((i) => semitones[i] - pitchMean), SHARES),
    ...[glides, changes(level, loud[1])].flatMap((each) => quantiles(each, SHARES)),
    ...quantiles(tremors, [0.25, 0.5, 0.75]).map(spread),
    voiced[0].length / loud[0].length,
    loud[0].length / frames.length,
    ...runs(isVoiced),
    ...runs(isVoiced.map((flag) => !flag)),
    ...wide.flatMap(modulation),
  ]);
}
