// Between the numbers of sensors and motors, and the rates of neurons.
import { clamp } from "../../core/arithmetic.ts";

export interface Code {
  /** The value that a population stands for runs over this. */
  readonly range: readonly [number, number];
  /** The rate of a neuron that is fully on. */
  readonly peak_hz: number;
}

/** Each neuron has a preferred value, and those are spread evenly over the range. */
export interface PopulationCode extends Code {
  /** The deviation of a neuron's Gaussian tuning curve, as a share of the range. */
  readonly width: number;
  /** The range is a circle, as for a direction. */
  readonly wrap?: boolean;
}

/**
 * The rate at which every neuron of a population should fire to stand for a value.
 *
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { encodeRate } from "innervate";
 *
 * assert.equal(encodeRate(0.5, { range: [0, 2], peak_hz: 100 }), 25);
 * ```
 */
export function encodeRate(value: number, { range: [low, high], peak_hz }: Code): number {
  return peak_hz * clamp((value - low) / (high - low));
}

/**
 * The value that a population's mean rate stands for.
 *
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { decodeRate } from "innervate";
 *
 * assert.equal(decodeRate(Float64Array.of(20, 30), { range: [0, 2], peak_hz: 100 }), 0.5);
 * ```
 */
export function decodeRate(rates_hz: Float64Array, { range: [low, high], peak_hz }: Code): number {
  return low + (high - low) * clamp(rates_hz.reduce((sum, rate) => sum + rate, 0) / rates_hz.length / peak_hz);
}

function preferred(neuron: number, count: number, wrap = false): number {
  return wrap ? neuron / count : count > 1 ? neuron / (count - 1) : 0.5;
}

/**
 * The rate of each of `count` neurons with Gaussian tuning curves, whose preferred values are spread over the range.
 *
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { encodePopulation } from "innervate";
 *
 * const rates_hz = encodePopulation(0, 5, { range: [-1, 1], peak_hz: 100, width: 0.1 });
 * assert.equal(rates_hz[2], 100);
 * assert.ok(rates_hz[0] < 1);
 * ```
 */
export function encodePopulation(
  value: number,
  count: number,
  { range: [low, high], peak_hz, width, wrap }: PopulationCode,
): Float64Array {
  const share = (value - low) / (high - low);
  return Float64Array.from({ length: count }, (_, neuron) => {
    const gap = (wrap ? share : clamp(share)) - preferred(neuron, count, wrap);
    return peak_hz * Math.exp(-(((wrap ? gap - Math.round(gap) : gap) / width) ** 2) / 2);
  });
}

/**
 * The value that a population code stands for, or undefined in silence. On a circle it is the population vector. On a
 * line it is the centre of mass, which falls short near the ends.
 *
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { decodePopulation } from "innervate";
 *
 * assert.equal(decodePopulation(Float64Array.of(0, 10, 40, 10, 0), { range: [0, 10] }), 5);
 * assert.equal(decodePopulation(new Float64Array(5), { range: [0, 10] }), undefined);
 * ```
 */
export function decodePopulation(
  rates_hz: Float64Array,
  { range: [low, high], wrap }: Pick<PopulationCode, "range" | "wrap">,
): number | undefined {
  const sum = (weight: (share: number) => number): number =>
    rates_hz.reduce((total, rate, neuron) => total + rate * weight(preferred(neuron, rates_hz.length, wrap)), 0);
  if (sum(() => 1) === 0) return undefined;
  const turns = (): number =>
    Math.atan2(sum((x) => Math.sin(2 * Math.PI * x)), sum((x) => Math.cos(2 * Math.PI * x))) / (2 * Math.PI);
  return low + (high - low) * (wrap ? (turns() + 1) % 1 : sum((x) => x) / sum(() => 1));
}
