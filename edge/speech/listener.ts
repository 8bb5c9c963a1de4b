import { Resampler } from "../../core/signal/resampler.ts";
import { analyse, energy_db, type Frame } from "./frame.ts";
import { type Candidate, HOP, pitchTrack, RATE_HZ, SPAN } from "./pitch.ts";

/** One stretch of speech, from its first loud frame to its last. */
export interface Utterance {
  /** The middle of its first frame. */
  readonly t_s: number;
  readonly frames: readonly Frame[];
  readonly pitch: readonly Candidate[];
  /** Frames above this are speech, and those below are pauses. */
  readonly threshold_db: number;
}

export const FRAME_S = HOP / RATE_HZ;
/** Speech is this far above the quietest recent frame, and no further than `range` under its own loudest. */
const LEVEL_DB = { above: 10, range: 35, least: -80 };
/** In frames. A recording may begin in the middle of a word, before any quiet has been heard, so it looks `back`. */
const FRAMES = { floor: 300, back: 30, pause: 70, longest: 1200, least_voiced: 10 };

/** Cuts sound into utterances by its energy (Thibeault 2012, 4.2.1). How it comes in blocks changes nothing. */
export class Listener {
  readonly #resampler: Resampler;
  readonly #window = new Float32Array(SPAN);
  #filled = 0;
  #count = 0;
  readonly #levels_db = new Float64Array(FRAMES.floor).fill(Infinity);
  /** The latest windows, while nobody speaks. They are analysed only if somebody starts to. */
  readonly #before: Float32Array[] = [];
  #open: { frames: Frame[]; loudest_db: number; floor_db: number; quiet: number } | undefined;

  constructor(rate_hz: number, private readonly heard: (utterance: Utterance) => void) {
    this.#resampler = new Resampler(rate_hz, RATE_HZ);
  }

  push(samples: Float32Array): void {
    for (let rest = this.#resampler.push(samples); rest.length > 0;) {
      const taken = rest.subarray(0, SPAN - this.#filled);
      this.#window.set(taken, this.#filled);
      rest = rest.subarray(taken.length);
      this.#filled += taken.length;
      if (this.#filled < SPAN) return;
      this.#step();
      this.#window.copyWithin(0, HOP);
      this.#filled -= HOP;
    }
  }

  /** There is no more sound. */
  end(): void {
    if (this.#open === undefined) return;
    const { frames: all, loudest_db, floor_db } = this.#open;
    this.#open = undefined;
    const threshold_db = Math.max(floor_db + LEVEL_DB.above / 2, loudest_db - LEVEL_DB.range);
    const isLoud = (frame: Frame): boolean => frame.energy_db > threshold_db;
    const first = all.findIndex(isLoud);
    const frames = all.slice(first, all.findLastIndex(isLoud) + 1);
    const pitch = pitchTrack(frames);
    if (pitch.filter(({ pitch_hz }) => pitch_hz > 0).length < FRAMES.least_voiced) return;
    this.heard({ t_s: (this.#count - all.length + first) * FRAME_S + SPAN / 2 / RATE_HZ, frames, pitch, threshold_db });
  }

  #step(): void {
    const level_db = energy_db(this.#window);
    this.#levels_db[this.#count++ % FRAMES.floor] = level_db;
    let floor_db = Infinity;
    for (const each of this.#levels_db) if (each < floor_db) floor_db = each;
    floor_db = Math.max(floor_db, LEVEL_DB.least);
    if (this.#open === undefined && level_db < floor_db + LEVEL_DB.above) {
      const oldest = this.#before.length === FRAMES.back ? this.#before.shift()! : new Float32Array(SPAN);
      oldest.set(this.#window);
      this.#before.push(oldest);
      return;
    }
    this.#open ??= {
      frames: this.#before.splice(0).map(analyse),
      loudest_db: level_db,
      floor_db,
      quiet: 0,
    };
    const open = this.#open;
    open.frames.push(analyse(this.#window));
    open.loudest_db = Math.max(open.loudest_db, level_db);
    open.floor_db = Math.min(open.floor_db, floor_db);
    open.quiet = level_db > Math.max(floor_db + LEVEL_DB.above, open.loudest_db - LEVEL_DB.range) ? 0 : open.quiet + 1;
    if (open.quiet >= FRAMES.pause || open.frames.length >= FRAMES.longest) this.end();
  }
}
