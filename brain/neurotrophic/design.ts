import { z } from "zod";
import { InputError } from "../../core/errors.ts";

/** Columns and rows. A row of cells is `[n, 1]`. */
export type Size = readonly [width: number, height: number];

/** The constants of Elliott and Shadbolt (2003), equation 2.8. */
export interface Growth {
  /** T0: the factor that a target releases whatever its activity. */
  readonly resting_release: number;
  /** T1: what full activity adds to that. */
  readonly active_release: number;
  /** a: a silent afferent's uptake, where full activity adds 1. */
  readonly resting_uptake: number;
  /** εα: the share of the way to its uptake that a synapse goes in one iteration. */
  readonly rate: number;
  /** εβ: what its afferent's full activity adds to that. */
  readonly active_rate: number;
  /** The iterations over which an afferent's mean activity is taken. */
  readonly averaging: number;
  /** σ of the Gaussian Δ, in target spacings. 0 is no diffusion. */
  readonly diffusion: number;
}

/** The sizes and first wiring of a neurotrophic map, and any constants of growth that differ from the usual ones. */
export interface MapDesign extends Partial<Growth> {
  readonly afferents: Size;
  /** Sheets of that size which compete for the same targets, such as two eyes. Default: 1. */
  readonly sheets?: number;
  readonly targets: Size;
  /** A target hears a square of afferents with this odd side, around its own place. Default: all of them. */
  readonly arbor?: number;
  /** b_t: how ordered the first synapses are, from 0 for random to 1. Default: 0.5. */
  readonly bias?: number;
}

/** Elliott and Shadbolt's (1998) values, as far as they are known. */
const USUAL_GROWTH: Growth = {
  resting_release: 0,
  active_release: 20,
  resting_uptake: 1,
  rate: 0.02,
  active_rate: 0,
  averaging: 50,
  diffusion: 0.75,
};

/** The keys of `Growth` in a site file. */
export function growthKeys(usual: Growth): { [Key in keyof Growth]: z.ZodDefault<z.ZodNumber> } {
  const key = (name: keyof Growth, low: number, high: number, about: string) =>
    z.number().min(low).max(high).default(usual[name]).describe(about);
  return {
    resting_release: key("resting_release", 0, 1000, "T0: the factor that a silent target releases."),
    active_release: key("active_release", 0.001, 1000, "T1: what full activity adds to that."),
    resting_uptake: key("resting_uptake", 0.001, 1000, "a: a silent afferent's uptake, where full activity adds 1."),
    rate: key("rate", 0, 0.5, "εα: how far a synapse moves toward its uptake in one iteration."),
    active_rate: key("active_rate", 0, 0.5, "εβ: what its afferent's full activity adds to that."),
    averaging: key("averaging", 1, 1e6, "The iterations over which an afferent's mean activity is taken."),
    diffusion: key("diffusion", 0, 20, "σ: how far the factor spreads, in target spacings."),
  };
}

const side = z.int().min(1).max(4096);
const designSchema = z.strictObject({
  afferents: z.tuple([side, side]),
  sheets: z.int().min(1).max(16).default(1),
  targets: z.tuple([side, side]),
  arbor: side.refine((width) => width % 2 === 1, "must be odd").optional(),
  bias: z.number().min(0).max(1).default(0.5),
  ...growthKeys(USUAL_GROWTH),
});

export type FullDesign = Required<Omit<MapDesign, "arbor">> & Pick<MapDesign, "arbor">;

/** With its defaults. Throws an `InputError` that names what is wrong. */
export function completed(design: MapDesign): FullDesign {
  const { data, error } = designSchema.safeParse(design);
  if (data) return data;
  const causes = error.issues.map(({ path, message }) => [...path, message].join(": "));
  throw new InputError(`that is not a design for a neurotrophic map: ${causes.join("; ")}`);
}

/**
 * No synapse and no mean activity falls below this. The equation lets them decay for ever, and then they would underflow,
 * which is slow and cannot be undone.
 */
export const EPSILON = 1e-9;

/** One axis of Δ: `weights[place * taps + k]` is for the place `k - reach` further on, and each place's add up to 1. */
export function diffusionAlong(length: number, sigma: number): { reach: number; taps: number; weights: Float32Array } {
  // Beyond five σ, a weight is lost in rounding.
  const reach = Math.min(length - 1, Math.floor(5 * sigma));
  const taps = 2 * reach + 1;
  const weights = new Float32Array(length * taps);
  for (let place = 0; place < length; place++) {
    const row = Array.from({ length: taps }, (_, k) => {
      const other = place + k - reach;
      return other === place ? 1 : other < 0 || other >= length ? 0 : Math.exp(-(((k - reach) / sigma) ** 2) / 2);
    });
    const sum = row.reduce((a, b) => a + b);
    weights.set(row.map((weight) => weight / sum), place * taps);
  }
  return { reach, taps, weights };
}
