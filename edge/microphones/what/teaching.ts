import { clamp, quantile } from "../../../core/arithmetic.ts";
import { InputError } from "../../../core/errors.ts";
import type { Recording } from "../../../core/wav/file.ts";
import { SILENCE } from "./cochlea.ts";
import { featureCount, type Step, stepsOf, unpacked } from "./features.ts";
import { MIN_QUORUM, TAKE_S, TAKES } from "./lesson_file.ts";
import otherWords from "./other_words.json" with { type: "json" };
import { distancesIn, type Lesson, nearness } from "./spotter.ts";
import { STEP_S } from "./timbre.ts";

/** A take runs for as long as it stays within this power of its peak, and above the noise, but for short gaps. */
const TRIM = { depth: 1e-3, over_noise: 4, gap_s: 0.2, least_depth: 0.03 };
/** A limit above the most would let in a crowd's murmur, which comes within 0.42 of a word that was taught loosely. */
const LIMIT = { least: 0.1, most: 0.4 };
/** Takes further than this from the others are of another sound. */
const UNLIKE = 0.54;
const ODD = 2;
/** A sound is a word if this share of it is like speech. */
const SPOKEN = 0.7;
/** A word is judged by this share of its takes, which spans several speakers if there are several. */
const WORD_QUORUM_SHARE = 0.45;
/** A word's limit stays inside the distance of the nearest fifth of the other phrases, by this margin. */
const OTHER_WORDS = { quantile: 0.2, margin: 0.88, most: 0.5 };
/** However alike a word's takes are, its limit is at least this share of the widest that other words allow. */
const MIN_WORD_LIMIT = 2 / 3;
/** Takes from one sitting are more alike than those of another day will be, so their spread is taken as at least this. */
const MIN_DEVIATION = 0.25;

export interface Example extends Recording {
  readonly file: string;
}

/** The steps of a recording that hold its sound. */
function trimmed(steps: Step[], file: string): Step[] {
  const powers = steps.map(({ power }) => power);
  const peak = Math.max(...powers);
  if (peak < 1e4 * SILENCE) throw new InputError({ file, message: "is silent" });
  const noise = quantile(powers.filter((power) => power > 10 * SILENCE), 0.1);
  const least = clamp(TRIM.over_noise * noise, TRIM.depth * peak, TRIM.least_depth * peak);
  const [first, last] = [-1, 1].map((way) => {
    let edge = powers.indexOf(peak);
    for (let at = edge; at in powers && Math.abs(at - edge) * STEP_S <= TRIM.gap_s; at += way) {
      if (powers[at] >= least) edge = at;
    }
    return edge;
  });
  const length_s = (last - first + 1) * STEP_S;
  if (length_s < TAKE_S.shortest || length_s > TAKE_S.longest) {
    const message = `its sound lasts ${length_s.toFixed(2)} s; record it once, ` +
      `${TAKE_S.shortest} to ${TAKE_S.longest} s long, with quiet before and after`;
    throw new InputError({ file, message });
  }
  return steps.slice(first, last + 1);
}

/** The share of the power that is like speech. */
function speechIn(steps: readonly Step[]): number {
  const spoken = steps.reduce((sum, { power, speech }) => sum + power * speech, 0);
  return spoken / steps.reduce((sum, { power }) => sum + power, 0);
}

/** The widest limit that keeps other words out. It is narrow for a word that is short, or like many others. */
function widestLimit(lesson: Omit<Lesson, "limit">): number {
  const width = featureCount(true);
  const distances = otherWords.map(unpacked).map((phrase) => {
    const steps = Array.from({ length: phrase.length / width }, (_, i) => phrase.subarray(i * width, (i + 1) * width));
    return nearness(distancesIn(steps, lesson), lesson.quorum);
  });
  return Math.min(OTHER_WORDS.margin * quantile(distances, OTHER_WORDS.quantile), OTHER_WORDS.most);
}

/** What the next value stays under 19 times in 20, if they are log-normal: Student's prediction limit. */
function likelyMost(values: readonly number[]): number {
  const logs = values.map((value) => Math.log(Math.max(value, 1e-3)));
  const { length } = logs;
  const mean = logs.reduce((sum, each) => sum + each) / length;
  const deviation = Math.hypot(...logs.map((each) => each - mean)) / Math.sqrt(length - 1);
  const student = 1.645 + 1.9 / (length - 1);
  return Math.exp(mean + student * Math.max(deviation, MIN_DEVIATION) * Math.sqrt(1 + 1 / length));
}

/**
 * Makes a lesson of recordings of one sound. Its limit comes from how well the others find each one, and for a
 * word also from how near other words come.
 */
export function teach(name: string, examples: readonly Example[]): { lesson: Lesson; odd: string[] } {
  if (examples.length < TAKES.least || examples.length > TAKES.most) {
    throw new InputError(`give from ${TAKES.least} to ${TAKES.most} recordings, not ${examples.length}`);
  }
  const heard = examples.map(stepsOf);
  const sounds = heard.map((steps, i) => trimmed(steps, examples[i].file));
  const isWord = quantile(sounds.map(speechIn), 0.5) >= SPOKEN;
  const takes = sounds.map((steps) =>
    Float32Array.from(steps.flatMap(({ features }) => [...features.subarray(0, featureCount(isWord))]))
  );
  const quorum = Math.max(MIN_QUORUM, isWord ? Math.round(WORD_QUORUM_SHARE * takes.length) : 0);
  const lesson = { name, isWord, takes, quorum };
  const longest = Math.max(...sounds.map(({ length }) => length));
  const distances = heard.map((steps, own) => {
    const padded = [...steps, ...new Array<Step>(longest).fill(steps.at(-1)!)].map(({ features }) => features);
    return nearness(distancesIn(padded, lesson).toSpliced(own, 1), quorum);
  });
  // Where many takes stand apart, they are another way of saying it and not mistakes.
  const apart = Math.max(ODD * quantile(distances, 0.75), 2 * LIMIT.least);
  const isOdd = distances.map((distance) => distance > Math.min(apart, UNLIKE));
  const sound = distances.filter((_, i) => !isOdd[i]);
  if (sound.length < 2) throw new InputError("the recordings are not alike; each must hold the same sound, once");
  const most = Math.max(LIMIT.least, isWord ? widestLimit(lesson) : LIMIT.most);
  const limit = clamp(likelyMost(sound), isWord ? MIN_WORD_LIMIT * most : LIMIT.least, most);
  return { lesson: { ...lesson, limit }, odd: examples.filter((_, i) => isOdd[i]).map(({ file }) => file) };
}
