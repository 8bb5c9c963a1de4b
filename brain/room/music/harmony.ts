// Scales, chords and voice leading. A degree counts steps of the scale from 0, the tonic below MIDI's lowest octave.

/** Pitch classes, by the names that a style may give. */
export const TONICS: Readonly<Record<string, number>> = {
  C: 0,
  "C#": 1,
  Db: 1,
  D: 2,
  "D#": 3,
  Eb: 3,
  E: 4,
  F: 5,
  "F#": 6,
  Gb: 6,
  G: 7,
  "G#": 8,
  Ab: 8,
  A: 9,
  "A#": 10,
  Bb: 10,
  B: 11,
};

/** Each with the root of the chord that leads home most strongly in it. */
export const SCALES = {
  lydian: { semitones: [0, 2, 4, 6, 7, 9, 11], cadence: 4 },
  major: { semitones: [0, 2, 4, 5, 7, 9, 11], cadence: 4 },
  mixolydian: { semitones: [0, 2, 4, 5, 7, 9, 10], cadence: 6 },
  dorian: { semitones: [0, 2, 3, 5, 7, 9, 10], cadence: 3 },
  minor: { semitones: [0, 2, 3, 5, 7, 8, 10], cadence: 4 },
  phrygian: { semitones: [0, 1, 3, 5, 7, 8, 10], cadence: 1 },
} as const;
export type Scale = keyof typeof SCALES;

/** A triad, and the key that it is in. */
export interface Chord {
  readonly tonic: number;
  readonly scale: Scale;
  /** A degree from 0 to 6. */
  readonly root: number;
}

export const DEGREES = 7;
const FIFTH = 7;
/** In voice leading, a semitone away from the register costs this much of a semitone moved. */
const PULL = 0.35;

const wrapped = (degree: number): number => (degree % DEGREES + DEGREES) % DEGREES;

export function isMinor(scale: Scale): boolean {
  return SCALES[scale].semitones[2] === 3;
}

/** A diminished triad gives way to the one a third below it, which shares two of its tones. */
export function chordOn(root: number, tonic: number, scale: Scale): Chord {
  const chord = { tonic, scale, root };
  return pitchOf(chord, root + 4) - pitchOf(chord, root) === FIFTH ? chord : { ...chord, root: wrapped(root - 2) };
}

export function pitchOf({ tonic, scale }: Chord, degree: number): number {
  return tonic + 12 * Math.floor(degree / DEGREES) + SCALES[scale].semitones[wrapped(degree)];
}

export function degreeNear({ tonic }: Chord, pitch: number): number {
  return Math.round((pitch - tonic) * DEGREES / 12);
}

export function isChordTone({ root }: Chord, degree: number): boolean {
  return [0, 2, 4].includes(wrapped(degree - root));
}

/** The same note in the octave that is nearest to the register. */
export function inRegister(pitch: number, register: number): number {
  return pitch + 12 * Math.round((register - pitch) / 12);
}

/** The chord's tones counted upward from its root near the register: 0, 1 and 2 are the triad, and 3 the octave. */
export function toneOf(chord: Chord, tone: number, register: number): number {
  const root = pitchOf(chord, chord.root);
  const octave = Math.floor(tone / 3);
  return inRegister(root, register) - root + pitchOf(chord, chord.root + 2 * (tone - 3 * octave)) + 12 * octave;
}

/** So many neighbouring tones of the chord, lowest first, that move least from the last and stay near the register. */
export function voiced(chord: Chord, voices: number, register: number, last?: readonly number[]): number[] {
  const candidates = Array.from(
    { length: 9 },
    (_, i) => Array.from({ length: voices }, (_, voice) => toneOf(chord, i - 5 + voice, register)),
  );
  return leastBy(candidates, (pitches) =>
    pitches.reduce((sum, pitch, i) => {
      return sum + Math.abs(pitch - (last?.[i] ?? pitch)) + PULL * Math.abs(pitch - register);
    }, 0));
}

/** The first of those that cost least. */
export function leastBy<T>(candidates: readonly T[], cost: (candidate: T) => number): T {
  const costs = candidates.map(cost);
  return candidates[costs.indexOf(Math.min(...costs))];
}
