import { z } from "zod";
import type { Random } from "../../../core/random.ts";

export type Distribution =
  | number
  | { uniform: [number, number] }
  | { normal: [number, number] }
  | { of_r: number[] }
  | { each: number[] };

/** Within a 32-bit float, with room to square it. */
export const MAX_MAGNITUDE = 1e15;
/** Normal draws are cut off at this many deviations, so that the largest weight is known before any is drawn. */
const DEVIATIONS = 6;
const FORMS = "a number, { uniform: [LOW, HIGH] }, { normal: [MEAN, DEVIATION] }";

const number = z.number().min(-MAX_MAGNITUDE).max(MAX_MAGNITUDE);
const pair = z.tuple([number, number]);
const spreads = [number, z.strictObject({ uniform: pair }), z.strictObject({ normal: pair })] as const;

/** The least and the greatest value that can be drawn. */
export function bounds(distribution: Distribution): [number, number] {
  if (typeof distribution === "number") return [distribution, distribution];
  if ("uniform" in distribution) return distribution.uniform;
  if ("normal" in distribution) {
    const [mean, deviation] = distribution.normal;
    return [mean - DEVIATIONS * deviation, mean + DEVIATIONS * deviation];
  }
  const values = "each" in distribution
    ? distribution.each
    : Array.from({ length: 101 }, (_, i) => polynomial(distribution.of_r, i / 100));
  return [values.reduce((a, b) => Math.min(a, b)), values.reduce((a, b) => Math.max(a, b))];
}

function within<T extends Distribution>(schema: z.ZodType<T, T>, min: number, max: number): z.ZodType<T, T> {
  return schema.superRefine((distribution, context) => {
    const refuse = (message: string): void => context.addIssue({ code: "custom", message });
    if (context.issues.length > 0) return;
    const [least, most] = bounds(distribution);
    // A normal distribution's tails are cut at the limits, so only its mean must lie within them.
    const isNormal = typeof distribution === "object" && "normal" in distribution;
    const [low, high] = isNormal ? [(least + most) / 2, (least + most) / 2] : [least, most];
    if (least > most) refuse(isNormal ? "has a negative deviation" : "has its low end above its high end");
    else if (low < min) refuse(`must be at least ${min}, not ${low}`);
    else if (high > max) refuse(`must be at most ${max}, not ${high}`);
  });
}

/** The schema of a neuron's parameter, which may be a number or a distribution. */
export function perNeuron(min = -MAX_MAGNITUDE, max = MAX_MAGNITUDE): z.ZodType<Distribution, Distribution> {
  const lists = [
    z.strictObject({ of_r: z.array(number).min(1).max(8) }),
    z.strictObject({ each: z.array(number).min(1) }),
  ];
  const error = `must be ${FORMS}, { of_r: [C0, C1, ...] } or { each: [...] }`;
  return within(z.union([...spreads, ...lists], { error }), min, max);
}

export const perSynapse: z.ZodType<Distribution, Distribution> = within(
  z.union(spreads, { error: `must be ${FORMS}` }),
  -MAX_MAGNITUDE,
  MAX_MAGNITUDE,
);

/** Returns a function of a neuron's index and its own `r`, which is uniform on 0 to 1 and shared by its parameters. */
export function sampler(
  distribution: Distribution,
  random: Random,
  { min = -Infinity, max = Infinity }: { min?: number; max?: number } = {},
): (index: number, r: number) => number {
  if (typeof distribution === "number") return () => distribution;
  if ("each" in distribution) return (index) => distribution.each[index];
  if ("of_r" in distribution) return (_, r) => polynomial(distribution.of_r, r);
  const [least, most] = bounds(distribution);
  if ("uniform" in distribution) return () => random.uniform(least, most);
  const [mean, deviation] = distribution.normal;
  return () => Math.min(max, most, Math.max(min, least, random.normal(mean, deviation)));
}

function polynomial(coefficients: readonly number[], r: number): number {
  return coefficients.reduceRight((sum, coefficient) => sum * r + coefficient, 0);
}
