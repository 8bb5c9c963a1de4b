import { clamp } from "../../../core/arithmetic.ts";
import type { Random, RandomState } from "../../../core/random.ts";
import type { Affect } from "../../../mqtt/topics/mind.ts";
import type { Note } from "../../../mqtt/topics/music.ts";
import type { Mode } from "../../../mqtt/topics/room.ts";
import { type Expression, expressionOf, FELT, scaleFor } from "./expression.ts";
import { type Chord, chordOn, inRegister, isMinor, pitchOf, SCALES, toneOf, TONICS, voiced } from "./harmony.ts";
import { inventTheme, PERIOD_BARS, sing, type Theme } from "./melody.ts";
import type { Songbook, Style, Track } from "./songbook.ts";

/** Its notes' times count from its start. */
export interface ComposedBar {
  readonly tempo_bpm: number;
  readonly beats: number;
  readonly length_ms: number;
  readonly chord: Chord;
  readonly notes: Note[];
}

interface Section extends Theme {
  /** From 0 to 1: where in the style's list its progression is. */
  readonly choice: number;
}

export interface ComposerState {
  style: string;
  /** The number of the bar, counted since the style began. */
  bar: number;
  tempo_bpm: number;
  chord: Chord;
  sections: Partial<Record<"a" | "b", Section>>;
  /** The register of the tune, which holds for a phrase, and its last pitch. */
  tune: { register: number; last: number };
  /** For each track, whether it is playing, and the pitches that it last had. */
  playing: boolean[];
  voicings: (number[] | undefined)[];
}

/** A note in a bar, before it is performed. Times are shares of the bar. */
interface Written {
  readonly at: number;
  readonly length: number;
  readonly pitch: number;
  readonly weight?: number;
}

/** One period of eight bars for each. A mode seldom lasts longer than this, so the contrast comes early. */
const FORM = ["a", "b", "a", "a"] as const;
/** Each time round the form has new themes, and one of these keys: home, a fourth up, home, a fourth down. */
const MODULATIONS = [0, 5, 0, 7];
/** Each bar goes this share of the way to the tempo that is wanted. */
const TEMPO_EASE = 0.5;
/** Loudness through a period. */
const SWELL = [0.94, 0.98, 1.03, 0.96, 0.98, 1.03, 1.08, 0.98];
const ACCENT = { bar: 1.08, beat: 1, between: 0.9 };
const VELOCITY_SPREAD = 2.5;
const TUNE_REGISTER = 72;
const DRUM_MS = 100;
/** The gap between a note's end and the same key's next stroke. */
const RELEASE_MS = 10;

/** Composes a bar at a time from a style, and plays it as the room feels; after Roboser (Eng and others 2003). */
export class Composer {
  #state: ComposerState = {
    style: "",
    bar: 0,
    tempo_bpm: 0,
    chord: chordOn(0, 0, "major"),
    sections: {},
    playing: [],
    voicings: [],
    tune: { register: TUNE_REGISTER, last: TUNE_REGISTER },
  };

  constructor(private readonly styles: Songbook["styles"], private readonly random: Random) {}

  step(mode: Mode, affect: Affect): ComposedBar {
    const state = this.#state;
    const style = this.styles[mode];
    const expression = expressionOf(affect);
    const { slowest, fastest } = style.tempo_bpm;
    const wanted_bpm = slowest * (fastest / slowest) ** expression.pace;
    if (style.name !== state.style) {
      Object.assign(state, { style: style.name, bar: 0, tempo_bpm: wanted_bpm, playing: [], voicings: [] });
    }
    state.tempo_bpm += TEMPO_EASE * (wanted_bpm - state.tempo_bpm);

    const bar = state.bar % PERIOD_BARS;
    const period = Math.floor(state.bar / PERIOD_BARS);
    const turn = period % FORM.length;
    const round = Math.floor(period / FORM.length);
    if (bar === 0 && turn === 0) state.sections = this.#invent(style);
    const section = state.sections[FORM[turn]]!;
    const tonic = (TONICS[style.tonic] + MODULATIONS[round % MODULATIONS.length]) % 12;
    const scale = bar % 2 === 0 ? scaleFor(affect, style.scale, state.chord.scale) : state.chord.scale;
    const choices = style.progressions[isMinor(scale) ? "minor" : "major"];
    const progression = choices[Math.floor(section.choice * choices.length)].map((numeral) => numeral - 1);
    // The second phrase sets out as the first did, and then comes home.
    const roots = [...progression, progression[0], progression[1], SCALES[scale].cadence, 0];
    const [chord, next] = [bar, bar + 1].map((at) => chordOn(roots[at % PERIOD_BARS], tonic, scale));
    state.chord = chord;

    if (bar % 4 === 0) state.tune.register = TUNE_REGISTER + expression.lift_semitones;
    const ornate = turn > 1 || round > 0 && bar >= 4;
    const tune = sing(section, { ...state.tune, bar, chord, beats: style.beats, ornate });
    state.tune.last = tune.at(-1)!.pitch;

    const tempo_bpm = Math.round(state.tempo_bpm);
    const length_ms = 60_000 * style.beats / tempo_bpm;
    const notes = style.tracks.flatMap((track, i) => {
      if (bar % 2 === 0) state.playing[i] = expression.fullness >= track.from;
      const isCalledFor = (track.section ?? FORM[turn]) === FORM[turn] && (!track.when || affect[track.when] > FELT);
      if (!state.playing[i] || !isCalledFor) return [];
      const written = track.role === "melody"
        ? tune.map((note) => ({ ...note, pitch: note.pitch + inRegister(0, track.register! - TUNE_REGISTER) }))
        : this.#accompany(track, i, next, expression);
      return written.map((note) => ({ ...this.#perform(note, track, style, expression, length_ms), track: i + 1 }));
    });
    state.bar++;
    return { tempo_bpm, beats: style.beats, length_ms, chord, notes: notes.sort((a, b) => a.at_ms - b.at_ms) };
  }

  save(): ComposerState & { random: RandomState } {
    return { ...structuredClone(this.#state), random: this.random.save() };
  }

  restore({ random, ...state }: ComposerState & { random: RandomState }): void {
    this.#state = structuredClone(state);
    this.random.restore(random);
  }

  /** The two sections take their progressions from opposite ends of the list, so that they differ. */
  #invent({ rhythms }: Style): ComposerState["sections"] {
    const choice = this.random.uniform(0, 0.5);
    return {
      a: { ...inventTheme(rhythms, this.random), choice },
      b: { ...inventTheme(rhythms, this.random), choice: choice + 0.5 },
    };
  }

  #accompany(track: Track, index: number, next: Chord, { lift_semitones }: Expression): Written[] {
    const { bar, chord, voicings } = this.#state;
    const strokes = track.bars![bar % track.bars!.length];
    if (track.role === "drum") return strokes.map((stroke) => ({ ...stroke, pitch: track.key! }));
    const register = track.register! + (track.role === "bass" ? 0 : lift_semitones / 2);
    const voicing = track.role === "bass"
      ? [0, 1, 2].map((tone) => toneOf(chord, tone, register))
      : voiced(chord, track.role === "line" ? 1 : 3, register, voicings[index]);
    voicings[index] = voicing;
    if (track.role === "chords") return strokes.flatMap((stroke) => voicing.map((pitch) => ({ ...stroke, pitch })));
    const lowest = [-3, -2, -1, 0, 1, 2, 3].find((tone) => toneOf(chord, tone, voicing[0]) === voicing[0])!;
    const leading = toneOf(next, 0, register) - pitchOf(next, next.root) + pitchOf(next, next.root - 1);
    return strokes.map(({ tone, ...stroke }) => ({
      ...stroke,
      pitch: tone === "leading" ? leading : toneOf(chord, lowest + tone, voicing[0]),
    }));
  }

  #perform(note: Written, track: Track, { beats, swing }: Style, expression: Expression, bar_ms: number): Note {
    // Swing delays the middle of each beat, and stretches what lies round it to fit.
    const swung_ms = (share: number): number =>
      bar_ms / beats * (share * beats + swing * Math.abs(share * beats - Math.round(share * beats)));
    const at_ms = swung_ms(note.at);
    const end_ms = swung_ms(note.at + note.length);
    // Long notes are held in any mood, and a bass that is cut too short has no pitch.
    const legato = note.length * beats >= 2 ? 1 : expression.legato ** (track.role === "bass" ? 0.5 : 1);
    const isOnBeat = Math.abs(note.at * beats - Math.round(note.at * beats)) < 1e-6;
    const accent = note.at === 0 ? ACCENT.bar : isOnBeat ? ACCENT.beat : ACCENT.between;
    const level = expression.velocity * track.loudness * (note.weight ?? 1) * SWELL[this.#state.bar % PERIOD_BARS];
    return {
      at_ms,
      length_ms: track.role === "drum" ? DRUM_MS : Math.max(1, Math.round(legato * (end_ms - at_ms) - RELEASE_MS)),
      program: track.program,
      pitch: playable(note.pitch),
      velocity: clamp(Math.round(this.random.normal(level * accent, VELOCITY_SPREAD)), 1, 127),
    };
  }
}

/** The same note, in an octave that MIDI has. */
export function playable(pitch: number): number {
  return pitch < 0 || pitch > 127 ? inRegister(pitch, clamp(pitch, 6, 121)) : pitch;
}
