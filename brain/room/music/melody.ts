// A tune of eight bars: two motifs, repeated, fitted to each chord and varied, and a cadence after every third bar.
import type { Random } from "../../../core/random.ts";
import { type Chord, degreeNear, DEGREES, isChordTone, leastBy, pitchOf } from "./harmony.ts";
import type { Stroke } from "./pattern.ts";

/** A bar of melody in no key. Times are shares of the bar, and `step` counts degrees from its first note. */
export type Motif = readonly { readonly at: number; readonly length: number; readonly step: number }[];

export interface Theme {
  readonly call: Motif;
  readonly answer: Motif;
}

export interface Setting {
  /** The bar within the period, counted from 0. */
  readonly bar: number;
  readonly chord: Chord;
  readonly beats: number;
  readonly register: number;
  /** The pitch on which the bar before ended. */
  readonly last: number;
  /** Whether to fill leaps with passing notes, as a player does with a tune that has been heard already. */
  readonly ornate: boolean;
}

export const PERIOD_BARS = 8;
/** For each bar, its motif and its height in degrees: two arches, of which the second has the climax. */
const PLAN = [
  ["call", 0],
  ["call", 1],
  ["answer", 2],
  ["pause", 0],
  ["call", 0],
  ["call", 2],
  ["answer", 3],
  ["close", 0],
] as const;
/** Steps are commoner than skips, and skips than leaps. */
const INTERVALS = [1, 1, 1, 1, 1, 2, 2, 2, 0, 3];
const MAX_LEAP_STEPS = 5;
const KEEPS_DIRECTION = 0.65;
const COST = { clash: 3, leap: 0.25 };

export function inventTheme(rhythms: readonly (readonly Stroke[])[], random: Random): Theme {
  const call = random.index(rhythms.length);
  const answer = (call + 1 + random.index(rhythms.length - 1)) % rhythms.length;
  return { call: inventMotif(rhythms[call], 1, random), answer: inventMotif(rhythms[answer], -1, random) };
}

function inventMotif(rhythm: readonly Stroke[], direction: number, random: Random): Motif {
  const steps = [0];
  for (let interval = 1; steps.length < rhythm.length;) {
    // After a leap the tune turns back by step, and it never says one note three times.
    const hasLeapt = interval > 2;
    interval = hasLeapt || interval === 0 ? 1 : INTERVALS[random.index(INTERVALS.length)];
    if (hasLeapt || !random.chance(KEEPS_DIRECTION)) direction = -direction;
    const next = (): number => steps.at(-1)! + direction * interval;
    if (Math.max(...steps, next()) - Math.min(...steps, next()) > MAX_LEAP_STEPS) direction = -direction;
    steps.push(next());
  }
  return rhythm.map(({ at, length }, i) => ({ at, length, step: steps[i] }));
}

/** One bar of the tune. */
export function sing(theme: Theme, setting: Setting): { at: number; length: number; pitch: number }[] {
  const { bar, chord, beats, register, last, ornate } = setting;
  const [part, height] = PLAN[bar];
  const isCadence = part === "pause" || part === "close";
  const motif = isCadence ? cadence(theme.call, beats) : theme[part];
  const isStressed = ({ at, length }: Motif[number]): boolean => at === 0 || length * beats > 1 || at === 0.5;
  const middle = degreeNear(chord, register) + height;
  const mean = motif.reduce((sum, { step }) => sum + step, 0) / motif.length;
  const starts = Array.from({ length: 2 * DEGREES }, (_, i) => Math.round(middle - mean) - DEGREES + i)
    .filter((start) => part === "close" ? start % DEGREES === 0 : !isCadence || isChordTone(chord, start));
  const start = leastBy(starts, (start) => {
    const clashes = motif.filter((note) => isStressed(note) && !isChordTone(chord, start + note.step)).length;
    // A phrase opens the same way whatever came before, so that it is known again.
    const leap = bar % 4 === 0 ? 0 : Math.abs(pitchOf(chord, start + motif[0].step) - last);
    return Math.abs(start + mean - middle) + (isCadence ? 0 : COST.clash * clashes) + COST.leap * leap;
  });
  const fitted = motif.map((note, i) => {
    const degree = start + note.step;
    if (isCadence || !isStressed(note)) return { ...note, step: degree };
    const way = Math.sign(note.step - (motif[i - 1]?.step ?? 0)) || 1;
    return { ...note, step: [degree, degree + way, degree - way].find((each) => isChordTone(chord, each))! };
  });
  return (ornate && !isCadence ? ornamented(fitted, beats) : fitted)
    .map(({ at, length, step }) => ({ at, length, pitch: pitchOf(chord, step) }));
}

/** The motif's first notes, falling by step to a long one, and a breath. Steps count from that last note. */
function cadence(call: Motif, beats: number): Motif {
  const opening = call.filter(({ at }) => at <= 0.5).slice(0, 3);
  const { at } = opening.pop() ?? { at: 0 };
  const falling = opening.map((note, i) => ({ ...note, step: opening.length - i }));
  return [...falling, { at, length: 1 - at - 0.5 / beats, step: 0 }];
}

function ornamented(motif: Motif, beats: number): Motif {
  const quaver = 0.5 / beats;
  return motif.flatMap((note, i) => {
    const gap = (motif[i + 1]?.step ?? NaN) - note.step;
    if (note.length < 2 * quaver || Number.isNaN(gap) || Math.abs(gap) === 1) return [note];
    const passing = {
      at: note.at + note.length - quaver,
      length: quaver,
      step: note.step + gap - (Math.sign(gap) || -1),
    };
    return [{ ...note, length: note.length - quaver }, passing];
  });
}
