import { RATE_HZ } from "../../../../edge/microphones/tape.ts";
import type { Population } from "../../../../edge/microphones/what/cells.ts";
import { cellOf, eachPatch } from "./phone_scenes.ts";
import type { Utterance } from "./speech.ts";

/** Each phone has so many states, and so lasts at least as many steps. */
const STATES = 2;
/** However wrong a phone seems to the cells, it is taken to be this likely. */
const MIN_SHARE = 1e-3;

/** Finds when each of the given phones is spoken, by Viterbi's algorithm. A pause may be left out. */
export function aligned(samples: Float32Array, names: readonly string[], cells: Population): Utterance {
  const padded = new Float32Array(samples.length + RATE_HZ / 10);
  padded.set(samples);
  const states = names.flatMap((name) => new Array<number>(STATES).fill(cellOf(name)));
  let scores = Float64Array.from(states, (_, state) => state === 0 ? 0 : -Infinity);
  const steps: { sample: number; origins: number[] }[] = [];
  eachPatch(padded, (patch, sample) => {
    const shares = cells.respond(patch);
    const origins = states.map((_, state) => {
      const followsPause = state % STATES === 0 && states[state - 1] === 0;
      const ways = [state, state - 1, followsPause ? state - STATES - 1 : -1].filter((way) => way >= 0);
      return ways.reduce((best, way) => scores[way] > scores[best] ? way : best);
    });
    scores = Float64Array.from(
      origins,
      (origin, state) => scores[origin] + Math.log(shares[states[state]] + MIN_SHARE),
    );
    steps.push({ sample, origins });
  });

  const ends = new Array<number>(names.length).fill(-Infinity);
  for (let step = steps.length - 1, state = states.length - 1; step >= 0; step--) {
    const phone = Math.floor(state / STATES);
    ends[phone] = Math.max(ends[phone], (steps[step].sample + (steps[step + 1]?.sample ?? padded.length)) / 2);
    state = steps[step].origins[state];
  }
  return { samples, phones: names.map((name, i) => ({ name, end: Math.max(0, ...ends.slice(0, i + 1)) })) };
}
