import { vertex } from "../../../core/signal/fourier.ts";
import { BIN_HZ } from "./timbre.ts";

const NOTES = ["C", "C♯", "D", "E♭", "E", "F", "F♯", "G", "A♭", "A", "B♭", "B"];
/** How well listeners judge each step of the scale to fit a key (Krumhansl and Kessler 1982). */
const PROFILES = {
  major: [6.35, 2.23, 3.48, 2.33, 4.38, 4.09, 2.52, 5.19, 2.39, 3.66, 2.29, 2.88],
  minor: [6.33, 2.68, 3.52, 5.38, 2.6, 3.53, 2.54, 4.75, 3.98, 2.69, 3.34, 3.17],
};
/** Below this the bins are too coarse to tell semitones apart, and above it there are mostly overtones. */
const RANGE_HZ = { low: 110, high: 1800 };
const MEMORY_S = 10;
/** A key is named once this much music has been heard, and fits its profile this well. */
const MIN = { heard_s: 2, correlation: 0.6 };

/** Finds the musical key from how much each of the twelve notes has lately sounded. */
export class KeyFinder {
  readonly #chroma = new Array<number>(12).fill(0);
  #heard_s = 0;

  /** `spectrum` is a `Timbre`'s while there is music, and otherwise undefined. */
  step(dt_s: number, spectrum: Float32Array | undefined): void {
    const kept = Math.exp(-dt_s / MEMORY_S);
    this.#heard_s = kept * this.#heard_s + (spectrum ? dt_s : 0);
    const notes = new Array<number>(12).fill(0);
    for (let k = Math.round(RANGE_HZ.low / BIN_HZ); spectrum && k < RANGE_HZ.high / BIN_HZ; k++) {
      const before = spectrum[k - 1];
      const here = spectrum[k];
      const after = spectrum[k + 1];
      if (!(here > before && here >= after && before > 0 && after > 0)) continue;
      const frequency_hz = BIN_HZ * (k + vertex(Math.log(before), Math.log(here), Math.log(after)));
      notes[Math.round(69 + 12 * Math.log2(frequency_hz / 440)) % 12] += Math.sqrt(here);
    }
    const total = notes.reduce((sum, each) => sum + each, 1e-12);
    for (const [note, each] of notes.entries()) this.#chroma[note] = kept * this.#chroma[note] + each / total;
  }

  /** Such as `A minor`. */
  get key(): string | undefined {
    if (this.#heard_s < MIN.heard_s) return undefined;
    const chroma = standardised(this.#chroma);
    let best: { key?: string; fit: number } = { fit: MIN.correlation };
    for (const [mode, ratings] of Object.entries(PROFILES)) {
      const profile = standardised(ratings);
      NOTES.forEach((name, tonic) => {
        const fit = profile.reduce((sum, each, step) => sum + each * chroma[(tonic + step) % 12], 0);
        if (fit > best.fit) best = { key: `${name} ${mode}`, fit };
      });
    }
    return best.key;
  }
}

function standardised(values: readonly number[]): number[] {
  const mean = values.reduce((sum, each) => sum + each) / values.length;
  const size = Math.hypot(...values.map((each) => each - mean));
  return values.map((each) => (each - mean) / size);
}
