import { clamp, quantile } from "../../../core/arithmetic.ts";
import { decibels } from "../../../core/signal/fourier.ts";
import { RATE_HZ } from "../tape.ts";
import { attackOf } from "./attack.ts";
import { Population } from "./cells.ts";
import clapCells from "./clap_cells.json" with { type: "json" };
import { BANDS, Cochlea, HOP, SILENCE } from "./cochlea.ts";
import { Features } from "./features.ts";
import { KeyFinder } from "./key.ts";
import { type Onset, Onsets } from "./onsets.ts";
import { SHAPE_LAG } from "./shapes.ts";
import sharpCells from "./sharp_cells.json" with { type: "json" };
import { type Lesson, Spotter } from "./spotter.ts";
import sustainedCells from "./sustained_cells.json" with { type: "json" };
import { FRAMES_PER_STEP, SLOTS, STEP_S, STEPS_PER_SLOT, Timbre } from "./timbre.ts";

/** A sound that one ear has recognised. */
export interface Detection {
  readonly kind: string;
  /** When it began, in seconds of the ear's tape. */
  readonly t_s: number;
  readonly confidence: number;
  readonly level_db: number;
  readonly pitch_hz?: number;
  readonly key?: string;
  /** A clap's onset, at which it is placed. */
  readonly gate?: Gate;
}

export type Gate = Pick<Onset, "sample" | "rise_db" | "novelty">;

const SHARP = new Population(sharpCells);
const CLAP = new Population(clapCells);
const SLOW = new Population(sustainedCells);
/** The slow cells, after the one for none. */
const SUSTAINED = ["whistle", "speech", "music"] as const;
/** The speech cell inhibits the cell for sharp sounds, since some consonants are much like claps. */
const SHARP_THRESHOLD = { alone: 0.6, per_speech: 0.25 };
/** A sharp sound is a clap if the clap cell passes this. Otherwise it is a step, a knock or the like. */
export const CLAP_THRESHOLD = 0.45;
/** A slow cell fires as its smoothed activity passes `on`. It can fire again below `off`, or after `again_s`. */
const FIRING = {
  whistle: { smoothing: 0.6, on: 0.7, off: 0.25, again_s: Infinity },
  speech: { smoothing: 0.4, on: 0.7, off: 0.3, again_s: 1 },
  music: { smoothing: 0.12, on: 0.7, off: 0.4, again_s: 2 },
};
const SLOT_S = STEPS_PER_SLOT * STEP_S;
const REMEMBERED_STEPS = SLOTS * STEPS_PER_SLOT;
const CLEAR_PITCH = 0.45;

/** The What pathway for one microphone (Eng and others 2003, section 4.2.2). */
export class Ear {
  readonly cochlea = new Cochlea();
  /** Each cell's activity, from 0 to 1. */
  readonly activity = { clap: 0, whistle: 0, speech: 0, music: 0 };
  readonly #onsets = new Onsets(this.cochlea);
  readonly #timbre = new Timbre(this.cochlea.tape);
  readonly #features: Features;
  readonly #keys = new KeyFinder();
  readonly #spotters: Spotter[];
  /** When each cell that is firing last did. */
  readonly #fired_s = new Map<string, number>();
  /** 0 where there was none. */
  readonly #pitches_hz = new Array<number>(REMEMBERED_STEPS).fill(0);

  constructor(lessons: readonly Lesson[], private readonly detected: (detection: Detection) => void) {
    this.#spotters = lessons.map((lesson) => new Spotter(lesson));
    this.#features = new Features(this.cochlea, lessons.some(({ isWord }) => isWord));
  }

  /** Of the last 0.1 s, if it has one. */
  get pitch_hz(): number | undefined {
    return this.#pitchOver(6);
  }

  get key(): string | undefined {
    return this.#keys.key;
  }

  /** How much more can be heard before a clap could be recognised. */
  get slack_s(): number {
    return this.#onsets.samplesToWait / RATE_HZ;
  }

  hear(samples: Float32Array): void {
    this.cochlea.hear(samples, () => {
      const onset = this.#onsets.step();
      if (onset) this.#attend(onset);
      if (this.cochlea.now % FRAMES_PER_STEP === FRAMES_PER_STEP - 1) this.#step();
    });
  }

  #attend(onset: Onset): void {
    const { outline, detail } = attackOf(this.cochlea, onset);
    const [, sharpness] = SHARP.respond(outline);
    const [, likeness] = CLAP.respond(detail);
    const confidence = Math.min(sharpness, likeness);
    this.activity.clap = Math.max(this.activity.clap, confidence);
    const isSharp = sharpness >= SHARP_THRESHOLD.alone + SHARP_THRESHOLD.per_speech * this.activity.speech;
    if (!isSharp || likeness < CLAP_THRESHOLD) return;
    const level_db = this.#level_db(onset.frame, onset.frame + 3);
    this.detected({ kind: "clap", t_s: Math.max(0, onset.sample / RATE_HZ), confidence, level_db, gate: onset });
  }

  #step(): void {
    const timbre = this.#timbre;
    this.activity.clap *= 0.9;
    if (timbre.step()) this.#compete(SLOW.respond(timbre.features()));
    this.#pitches_hz.shift();
    this.#pitches_hz.push(timbre.clarity >= CLEAR_PITCH ? timbre.pitch_hz : 0);
    if (this.#spotters.length === 0) return;
    const features = this.#features.step();
    const matches = this.#spotters.flatMap((spotter) => {
      const match = spotter.step(features);
      return match ? [{ ...match, kind: spotter.lesson.name, share: match.distance / spotter.lesson.limit }] : [];
    });
    for (const { kind, began, share } of matches) {
      this.#announce(kind, (began + SHAPE_LAG) * STEP_S, clamp(1.5 - share));
    }
  }

  /** The activities sum to 1, so at most one can be over its threshold: the winner takes all. */
  #compete(shares: Float32Array): void {
    const now_s = this.cochlea.tape.length / RATE_HZ;
    SUSTAINED.forEach((kind, i) => {
      const { smoothing, on, off, again_s } = FIRING[kind];
      this.activity[kind] += smoothing * (shares[i + 1] - this.activity[kind]);
      const activity = this.activity[kind];
      if (activity < off) this.#fired_s.delete(kind);
      const last_s = this.#fired_s.get(kind);
      if (activity < on || shares[i + 1] < on || (last_s !== undefined && now_s - last_s < again_s)) return;
      this.#fired_s.set(kind, now_s);
      const lead_s = kind === "whistle" ? 3 * SLOT_S : SLOTS * SLOT_S;
      this.#announce(kind, last_s === undefined ? lead_s : Math.min(again_s, 1), activity);
    });
    this.#keys.step(SLOT_S, this.activity.music > FIRING.music.off ? this.#timbre.spectrum : undefined);
  }

  #announce(kind: string, ago_s: number, confidence: number): void {
    const { cochlea } = this;
    const first = cochlea.tape.length - ago_s * RATE_HZ;
    this.detected({
      kind,
      confidence,
      t_s: Math.max(0, first / RATE_HZ),
      level_db: this.#level_db(cochlea.now - Math.min(Math.round(ago_s * RATE_HZ / HOP), 100), cochlea.now),
      pitch_hz: this.#pitchOver(kind === "whistle" ? 6 : REMEMBERED_STEPS),
      key: kind === "music" ? this.key : undefined,
    });
  }

  #pitchOver(steps: number): number | undefined {
    const pitches_hz = this.#pitches_hz.slice(-steps).filter((each) => each > 0);
    return pitches_hz.length >= 3 ? quantile(pitches_hz, 0.5) : undefined;
  }

  /** Where a full-scale sine is 0. A Hann window spreads a tone over 1.5 bins. */
  #level_db(first: number, last: number): number {
    return decibels(
      this.cochlea.mean(first, last, new Float32Array(BANDS)).reduce((sum, each) => sum + each, SILENCE) / 1.5,
    );
  }
}
