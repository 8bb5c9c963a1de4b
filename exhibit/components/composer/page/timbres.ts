/** A tone of two-operator frequency modulation (Chowning 1973), through a low-pass filter. */
export interface Timbre {
  readonly wave: OscillatorType;
  /** The modulator's frequency over the note's, and its index at the start of a loud note. */
  readonly ratio: number;
  readonly index: number;
  readonly attack_s: number;
  /** The time constant of its fall to `sustain`, a share of the peak. */
  readonly decay_s: number;
  readonly sustain: number;
  readonly release_s: number;
  /** The filter's cut-off, in harmonics. */
  readonly brightness: number;
  /** A second oscillator this far out of tune makes one player an ensemble. */
  readonly chorus_cents?: number;
  readonly level: number;
}

const STRUCK = { wave: "sine", attack_s: 0.004, sustain: 0, release_s: 0.12, brightness: 12, level: 1 } as const;
const HELD = { ratio: 1, index: 0, decay_s: 0.4, sustain: 0.75, release_s: 0.08 } as const;
const BELL: Timbre = { ...STRUCK, ratio: 3.5, index: 1.1, decay_s: 0.7, release_s: 0.5, level: 0.8 };
const WOOD: Timbre = { ...STRUCK, ratio: 4, index: 1.3, decay_s: 0.18 };
const PLUCKED: Timbre = { ...STRUCK, wave: "triangle", ratio: 2, index: 1.2, decay_s: 0.45, release_s: 0.2 };
const PAD: Timbre = {
  ...HELD,
  wave: "sawtooth",
  attack_s: 0.5,
  release_s: 0.5,
  brightness: 2.2,
  chorus_cents: 9,
  level: 0.4,
};

/** One for each family of eight programs in General MIDI. */
const FAMILIES: readonly Timbre[] = [
  /* Piano */ { ...STRUCK, ratio: 1, index: 1.9, decay_s: 0.8 },
  /* Chromatic percussion */ { ...BELL, ratio: 4, index: 0.9 },
  /* Organ */ { ...HELD, wave: "sine", ratio: 2, index: 1, attack_s: 0.02, brightness: 8, chorus_cents: 4, level: 0.5 },
  /* Guitar */ PLUCKED,
  /* Bass */ {
    ...STRUCK,
    wave: "triangle",
    ratio: 1,
    index: 1.5,
    decay_s: 0.4,
    sustain: 0.3,
    release_s: 0.06,
    brightness: 7,
  },
  /* Strings */ {
    ...HELD,
    wave: "sawtooth",
    attack_s: 0.09,
    release_s: 0.12,
    brightness: 4,
    chorus_cents: 4,
    level: 0.5,
  },
  /* Ensemble */ { ...PAD, attack_s: 0.2, release_s: 0.3, brightness: 3.5 },
  /* Brass */ { ...HELD, wave: "sine", ratio: 1, index: 3.2, attack_s: 0.045, brightness: 6, level: 0.55 },
  /* Reed */ { ...HELD, wave: "square", attack_s: 0.035, brightness: 3.2, level: 0.35 },
  /* Pipe */ { ...HELD, wave: "sine", index: 0.55, attack_s: 0.06, brightness: 5, level: 0.65 },
  /* Synth lead */ { ...HELD, wave: "square", attack_s: 0.01, brightness: 5, chorus_cents: 6, level: 0.35 },
  /* Synth pad */ PAD,
  /* Synth effects */ { ...BELL, attack_s: 0.04, ratio: 2, sustain: 0.3, chorus_cents: 6 },
  /* Ethnic */ { ...PLUCKED, ratio: 3, decay_s: 0.3 },
  /* Percussive */ { ...WOOD, ratio: 1.4 },
  /* Sound effects */ { ...BELL, ratio: 1.41, index: 3, attack_s: 0.02, decay_s: 0.25, level: 0.6 },
];

/** Those that are unlike the rest of their family. */
const PROGRAMS: Readonly<Record<number, Timbre>> = {
  /* Marimba */ 12: WOOD,
  /* Xylophone */ 13: { ...WOOD, ratio: 3 },
  /* Tubular bells */ 14: BELL,
  /* Pizzicato strings */ 45: { ...PLUCKED, decay_s: 0.14 },
  /* Harp */ 46: { ...PLUCKED, ratio: 1, index: 0.8, decay_s: 0.7, release_s: 0.5 },
  /* Timpani */ 47: { ...WOOD, ratio: 1.5, index: 1, decay_s: 0.45, release_s: 0.4 },
  /* Tinkle bell */ 112: BELL,
};

export function timbreOf(program: number): Timbre {
  return PROGRAMS[program] ?? FAMILIES[program >> 3];
}

/** A skin whose pitch falls as it rings, a band of noise, or both. */
export interface Drum {
  readonly skin?: { readonly hz: number; readonly from: number };
  readonly noise?: { readonly hz: number; readonly level: number };
  readonly decay_s: number;
}

const skin = (hz: number, decay_s: number, from = 1.5): Drum => ({ skin: { hz, from }, decay_s });
const hiss = (hz: number, decay_s: number, level: number): Drum => ({ noise: { hz, level }, decay_s });

/** The drums, by General MIDI percussion key. */
const DRUMS: readonly (readonly [keys: readonly number[], drum: (key: number) => Drum])[] = [
  /* Bass drums */ [[35, 36], () => skin(52, 0.11, 3)],
  /* Snares */ [[38, 40], () => ({ ...skin(185, 0.055), noise: { hz: 3200, level: 1.2 } })],
  /* Hand clap */ [[39], () => hiss(1400, 0.045, 3)],
  /* Toms */ [[41, 43, 45, 47, 48, 50], (key) => skin(82 * 2 ** ((key - 41) / 8), 0.14)],
  /* Closed hi-hats */ [[42, 44], () => hiss(9000, 0.022, 0.7)],
  /* Open hi-hat, tambourine */ [[46, 54], () => hiss(8000, 0.1, 0.55)],
  /* Crashes */ [[49, 52, 55, 57], () => hiss(6000, 0.45, 0.6)],
  /* Rides */ [[51, 53, 59], () => hiss(7500, 0.25, 0.35)],
  /* Bongos, congas, timbales */ [[60, 61, 62, 63, 64, 65, 66], (key) => skin(400 * 2 ** ((60 - key) / 6), 0.07, 1.2)],
  /* Cowbell, agogos */ [[56, 67, 68], (key) => skin(key === 67 ? 900 : 620, 0.09, 1)],
  /* Stick, claves, wood blocks */ [
    [37, 75, 76, 77],
    (key) => skin(key === 75 ? 2200 : key === 76 ? 1100 : 800, 0.02, 1.1),
  ],
  /* Whistles, triangles */ [[71, 72, 80, 81], (key) => skin(key < 80 ? 2300 : 4200, key % 9 === 0 ? 0.3 : 0.06, 1)],
];

/** Any other is a shaker. */
export function drumOf(key: number): Drum {
  return DRUMS.find(([keys]) => keys.includes(key))?.[1](key) ?? hiss(5500, 0.035, 0.7);
}
