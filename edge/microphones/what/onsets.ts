import { decibels } from "../../../core/signal/fourier.ts";
import { bandAt, BANDS, Cochlea, HOP, SILENCE } from "./cochlea.ts";

/** A fast rise in the spectrum. It is what opens a gate to the Where pathway. */
export interface Onset {
  readonly frame: number;
  /** Where the rise begins, to about a millisecond. */
  readonly sample: number;
  readonly rise_db: number;
  /** For each band, the share of its power that is new. */
  readonly novelty: Float32Array;
}

/** An onset is announced this many frames late, 60 ms, so that what follows it can tell what it was. */
export const LOOK_AHEAD = 15;

/** The bands in which onsets are sought. Even telephone audio has them. */
const WATCHED = { first: Math.round(bandAt(350)), last: Math.round(bandAt(3700)) };
const MIN_RISE_DB = 3.5;
/** A band this far under the mean counts as silent, or a rise from digital silence would be without limit. */
const DEPTH = 3e-3;
/** An onset is the greatest rise within so many frames. */
const RIVALS = 5;
/** In samples: how far from its frame an onset's edge is looked for, and the spans that are compared there. */
const EDGE = { reach: 160, before: 128, after: 24 };

const KEPT_RISES = 32;

function slotOf(frame: number): number {
  return frame & (KEPT_RISES - 1);
}

/** The fastest of the receptive fields: all bands now, against the same bands 8 to 24 ms earlier. */
export class Onsets {
  readonly #rises_db = new Float32Array(KEPT_RISES);
  readonly #before = new Float32Array(BANDS);
  readonly #samples = new Float32Array(2 * EDGE.reach + EDGE.before + EDGE.after);

  constructor(private readonly cochlea: Cochlea) {}

  /** To be called after each frame. */
  step(): Onset | undefined {
    const { cochlea } = this;
    this.#rises_db[slotOf(cochlea.now - 1)] = this.#rise_db(cochlea.now - 1);
    const frame = cochlea.now - LOOK_AHEAD;
    if (!this.#isPeak(frame)) return undefined;
    const rise_db = this.#rises_db[slotOf(frame)];
    const before = cochlea.mean(frame - 10, frame - 3, this.#before);
    const novelty = cochlea.mean(frame, frame + 2, new Float32Array(BANDS))
      .map((after, band) => Math.max(0, 1 - (before[band] + SILENCE) / after));
    return { frame, sample: this.#edge(Cochlea.middleOf(frame)), rise_db, novelty };
  }

  /** How many more samples can be heard before an onset could be announced. */
  get samplesToWait(): number {
    const { now, tape } = this.cochlea;
    let frame = now - LOOK_AHEAD + 1;
    while (frame < now && !this.#isPeak(frame)) frame++;
    return (frame + LOOK_AHEAD + 1) * HOP - tape.length;
  }

  /** Whether a frame's rise is enough, and tops those of its rivals that are known. */
  #isPeak(frame: number): boolean {
    const rise_db = this.#rises_db[slotOf(frame)];
    if (rise_db < MIN_RISE_DB) return false;
    for (let apart = 1; apart <= RIVALS; apart++) {
      if (this.#rises_db[slotOf(frame - apart)] >= rise_db) return false;
      if (frame + apart < this.cochlea.now && this.#rises_db[slotOf(frame + apart)] > rise_db) return false;
    }
    return true;
  }

  #rise_db(frame: number): number {
    const before = this.cochlea.mean(frame - 6, frame - 2, this.#before);
    const after = this.cochlea.frame(frame + 1);
    const count = WATCHED.last - WATCHED.first + 1;
    let floor = 10 * SILENCE;
    let sum = 0;
    for (let band = WATCHED.first; band <= WATCHED.last; band++) floor += DEPTH * after[band] / count;
    for (let band = WATCHED.first; band <= WATCHED.last; band++) {
      sum += Math.max(0, decibels((after[band] + floor) / (before[band] + floor)));
    }
    return sum / count;
  }

  #edge(near: number): number {
    const first = near - EDGE.reach - EDGE.before;
    return first + steepestEdge(this.cochlea.tape.read(first, this.#samples), EDGE).at;
  }
}

/** Where the power of the samples' differences is greatest compared with what went before, and that ratio. */
export function steepestEdge(
  samples: Float32Array,
  { before, after }: { before: number; after: number },
): { at: number; ratio: number } {
  const energy = new Float64Array(samples.length + 1);
  for (let i = 1; i < samples.length; i++) energy[i + 1] = energy[i] + (samples[i] - samples[i - 1]) ** 2;
  const floor = SILENCE + 1e-3 * energy[samples.length] / samples.length;
  let best = { at: before, ratio: 0 };
  for (let at = before; at + after <= samples.length; at++) {
    const ratio = (energy[at + after] - energy[at]) / after / ((energy[at] - energy[at - before]) / before + floor);
    if (ratio > best.ratio) best = { at, ratio };
  }
  return best;
}
