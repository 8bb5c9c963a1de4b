import { resolve } from "node:path";
import { InputError, quote } from "../../../core/errors.ts";
import type { Random } from "../../../core/random.ts";
import { resampled } from "../../../core/signal/resampler.ts";
import { suggestion } from "../../../core/spelling.ts";
import { readRecording } from "../../../core/wav/file.ts";
import { RATE_HZ } from "../../../edge/microphones/tape.ts";
import { clap, whistle } from "./hands_and_lips.ts";
import { withPeak } from "./resonator.ts";
import { footstep } from "./shoes.ts";
import { ada, chatter } from "./voice.ts";

/** Each with its peak at 1 m, where 1 is full scale. A recording of a new kind is as loud as a raised voice. */
const SYNTHESISED = new Map<string, { make: (random: Random, rate_hz: number) => Float32Array; peak: number }>([
  ["clap", { make: clap, peak: 1.4 }],
  ["whistle", { make: whistle, peak: 0.15 }],
  ["speech", { make: chatter, peak: 0.3 }],
  ["ada", { make: ada, peak: 0.4 }],
  ["footstep", { make: footstep, peak: 0.1 }],
]);
const OTHER_PEAK = 0.4;
const LOUDNESS_SPREAD = 0.3;
/** Of one visitor, on average over their talk and their silence. */
const MURMUR = { rms: 0.005, voices: 24, loop_s: 5 };
const MAX_DURATION_S = 60;

export type Recordings = ReadonlyMap<string, readonly Float32Array[]>;

export async function readRecordings(
  files: Readonly<Record<string, readonly string[]>>,
  folder: string,
): Promise<Recordings> {
  const recordings = new Map<string, Float32Array[]>();
  for (const [kind, names] of Object.entries(files)) {
    recordings.set(kind, []);
    for (const file of names.map((name) => resolve(folder, name))) {
      const { samples, rate_hz } = await readRecording(file, { longest_s: MAX_DURATION_S });
      if (samples.every((each) => each === 0)) throw new InputError({ file, message: "is silent" });
      recordings.get(kind)!.push(resampled(samples, rate_hz, RATE_HZ));
    }
  }
  return recordings;
}

/** The sounds that people in the twin make: a user's recordings where there are any, and otherwise synthesised. */
export class Repertoire {
  #murmur: Float32Array | undefined;
  #position = 0;

  constructor(private readonly recordings: Recordings, private readonly random: Random) {}

  /** Throws an `InputError` if there is no such sound. */
  check(kind: string): void {
    const known = [...SYNTHESISED.keys(), ...this.recordings.keys()];
    if (!known.includes(kind)) throw new InputError(`the twin has no sound ${quote(kind)}${suggestion(kind, known)}`);
  }

  sound(kind: string): Float32Array {
    const { random } = this;
    const own = SYNTHESISED.get(kind);
    const recorded = this.recordings.get(kind);
    const samples = recorded?.[random.index(recorded.length)].slice() ?? own!.make(random, RATE_HZ);
    return withPeak(samples, (own?.peak ?? OTHER_PEAK) * (1 + random.uniform(-LOUDNESS_SPREAD, LOUDNESS_SPREAD)));
  }

  /** The next samples of the noise of so many people. */
  murmur(people: number, count: number): Float32Array {
    const samples = new Float32Array(count);
    if (people === 0) return samples;
    this.#murmur ??= this.#babble();
    const loop = this.#murmur;
    for (let i = 0; i < count; i++) samples[i] = Math.sqrt(people) * loop[this.#position++ % loop.length];
    return samples;
  }

  #babble(): Float32Array {
    const { random } = this;
    const loop = this.recordings.get("crowd")?.[0].slice() ?? new Float32Array(MURMUR.loop_s * RATE_HZ);
    for (let voice = 0; voice < MURMUR.voices && !this.recordings.has("crowd"); voice++) {
      const start = Math.round(voice * loop.length / MURMUR.voices);
      chatter(random, RATE_HZ, 8).forEach((sample, i) => loop[(start + i) % loop.length] += sample);
    }
    const rms = Math.sqrt(loop.reduce((sum, each) => sum + each * each, 0) / loop.length);
    return loop.map((each) => each * MURMUR.rms / rms);
  }
}
