import { clamp, quantile } from "../../../core/arithmetic.ts";
import { InputError } from "../../../core/errors.ts";
import { resampled } from "../../../core/signal/resampler.ts";
import type { Recording } from "../../../core/wav/file.ts";
import { RATE_HZ } from "../tape.ts";
import { Cochlea, SILENCE } from "./cochlea.ts";
import { SHAPE_SIZE, Shapes } from "./shapes.ts";
import { type Lesson, nearness, type Take, Warp } from "./spotter.ts";
import { FRAMES_PER_STEP, STEP_S } from "./timbre.ts";

export const TAKES = { least: 3, most: 60 };
export const TAKE_S = { shortest: 0.08, longest: 2.5 };

/** A take runs for as long as it stays within this power of its peak, and above the noise, but for short gaps. */
const TRIM = { depth: 1e-3, over_noise: 4, gap_s: 0.2, least_depth: 0.03 };
/** A limit above the most would let in a crowd's murmur, which comes within 0.42 of a word that was taught loosely. */
const LIMIT = { least: 0.1, most: 0.4 };
/** Takes further than this from the others are of another sound. */
const UNLIKE = 0.54;
const ODD = 2;
/** Takes from one sitting are more alike than those of another day will be, so their spread is taken as at least this. */
const LEAST_DEVIATION = 0.25;

export interface Example extends Recording {
  readonly file: string;
}

/** Every shape of a recording, with its power. */
export function shapesOf({ samples, rate_hz }: Recording): { shape: Float32Array; power: number }[] {
  const cochlea = new Cochlea();
  const shapes = new Shapes(cochlea);
  const steps: { shape: Float32Array; power: number }[] = [];
  for (const part of [resampled(samples, rate_hz, RATE_HZ), new Float32Array(RATE_HZ / 10)]) {
    cochlea.hear(part, () => {
      if (cochlea.now % FRAMES_PER_STEP === FRAMES_PER_STEP - 1) {
        steps.push({ shape: shapes.step(), power: shapes.power });
      }
    });
  }
  return steps;
}

function takeFrom(steps: ReturnType<typeof shapesOf>, file: string): Take {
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
  return Float32Array.from(steps.slice(first, last + 1).flatMap(({ shape }) => [...shape]));
}

/** What the next value stays under 19 times in 20, if they are log-normal: Student's prediction limit. */
function likelyMost(values: readonly number[]): number {
  const logs = values.map((value) => Math.log(Math.max(value, 1e-3)));
  const { length } = logs;
  const mean = logs.reduce((sum, each) => sum + each) / length;
  const deviation = Math.hypot(...logs.map((each) => each - mean)) / Math.sqrt(length - 1);
  const student = 1.645 + 1.9 / (length - 1);
  return Math.exp(mean + student * Math.max(deviation, LEAST_DEVIATION) * Math.sqrt(1 + 1 / length));
}

/** Makes a lesson of recordings of one sound. Its limit comes from how well the others find each one. */
export function teach(name: string, examples: readonly Example[]): { lesson: Lesson; odd: string[] } {
  if (examples.length < TAKES.least || examples.length > TAKES.most) {
    throw new InputError(`give from ${TAKES.least} to ${TAKES.most} recordings, not ${examples.length}`);
  }
  const heard = examples.map(shapesOf);
  const takes = heard.map((steps, i) => takeFrom(steps, examples[i].file));
  const distances = heard.map((steps, own) =>
    nearness(
      takes.toSpliced(own, 1).map((take) => {
        const warp = new Warp(take);
        const padding = Array.from({ length: take.length / SHAPE_SIZE }, () => steps.at(-1)!);
        return Math.min(...[...steps, ...padding].map(({ shape }) => (warp.step(shape), warp.distance)));
      }),
    )
  );
  // Where many takes stand apart, they are another way of saying it and not mistakes.
  const apart = Math.max(ODD * quantile(distances, 0.75), 2 * LIMIT.least);
  const isOdd = distances.map((distance) => distance > Math.min(apart, UNLIKE));
  const sound = distances.filter((_, i) => !isOdd[i]);
  if (sound.length < 2) throw new InputError("the recordings are not alike; each must hold the same sound, once");
  const limit = clamp(likelyMost(sound), LIMIT.least, LIMIT.most);
  return { lesson: { name, takes, limit }, odd: examples.filter((_, i) => isOdd[i]).map(({ file }) => file) };
}
