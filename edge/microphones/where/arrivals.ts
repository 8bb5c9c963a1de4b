import { vertex } from "../../../core/signal/fourier.ts";
import { resampled } from "../../../core/signal/resampler.ts";
import { RATE_HZ, type Tape } from "../tape.ts";
import { steepestEdge } from "../what/onsets.ts";

const EDGE = { before: 128, after: 16 };
/** An edge must stand out this much. An earlier one is the direct sound if it has this share of the steepest's ratio. */
const TELLING = { ratio: 7, share: 0.2 };
/** In samples: what is compared around each edge, and how far it may be moved. */
const MATCH = { before: 16, after: 48, slack: 14, finer: 4 };

/**
 * When a clap reached each tape, in samples, or undefined where it did not stand out. It needs no geometry: each edge is
 * found by itself between `first` and `last`, and then moved to where the sound best matches that of the clearest.
 */
export function arrivals(tapes: readonly Tape[], first: number, last: number): (number | undefined)[] {
  const edges = tapes.map((tape) => {
    const samples = tape.read(first - EDGE.before, new Float32Array(last - first + EDGE.before + EDGE.after));
    const steepest = steepestEdge(samples, EDGE);
    const earlier = steepestEdge(samples.subarray(0, steepest.at - EDGE.after / 2), EDGE);
    const { at, ratio } = earlier.ratio > Math.max(2 * TELLING.ratio, TELLING.share * steepest.ratio)
      ? earlier
      : steepest;
    return { tape, ratio, at: first - EDGE.before + at };
  });
  const { before, after, slack, finer } = MATCH;
  const around = ({ tape, at }: typeof edges[number], margin: number): Float32Array => {
    const samples = tape.read(at - before - margin, new Float32Array(before + after + 2 * margin + 1));
    return resampled(samples.subarray(1).map((each, i) => each - samples[i]), RATE_HZ, finer * RATE_HZ);
  };
  const model = around(edges.reduce((a, b) => b.ratio > a.ratio ? b : a), 0);
  return edges.map((edge) => {
    if (edge.ratio < TELLING.ratio) return undefined;
    const own = around(edge, slack);
    const fits = Array.from(
      { length: 2 * slack * finer },
      (_, lag) => model.reduce((sum, each, i) => sum + each * own[lag + i], 0),
    );
    const best = fits.indexOf(Math.max(...fits.slice(1, -1)), 1);
    return edge.at - slack + (best + vertex(fits[best - 1], fits[best], fits[best + 1])) / finer;
  });
}
