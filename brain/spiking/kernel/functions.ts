// WebAssembly has no transcendental functions. Building them from arithmetic also makes both back ends agree.
import { float, type Operand, Value } from "./value.ts";

/** Highest power first. */
function polynomial(x: Value, coefficients: readonly number[]): Value {
  return coefficients.reduce((sum, coefficient) => sum.mul(x).add(coefficient), float(0));
}

/** Good to a few parts in ten million. */
export function exp(x: Value): Value {
  const twos = x.max(-80).min(80).mul(Math.LOG2E);
  const whole = twos.apply("round");
  // Adding 2^23 leaves a whole number in the low bits of a float, from where it is shifted into the exponent.
  const scale = whole.add(2 ** 23 + 127).apply("bitsOf").shift("Left", 23).apply("fromBits");
  return polynomial(twos.sub(whole).mul(Math.LN2), [1 / 720, 1 / 120, 1 / 24, 1 / 6, 1 / 2, 1, 1]).mul(scale);
}

/** The natural logarithm of a positive number, by the series of atanh. */
function log(x: Value): Value {
  const ROOT_HALF = 0x3f3504f3;
  const bits = x.apply("bitsOf").add(0x3f800000 - ROOT_HALF);
  const exponent = bits.shift("Right", 23).apply("toFloat").sub(127);
  const mantissa = bits.and(0x7fffff).add(ROOT_HALF).apply("fromBits");
  const z = mantissa.sub(1).div(mantissa.add(1));
  return polynomial(z.mul(z), [2 / 7, 2 / 5, 2 / 3, 2]).mul(z).add(exponent.mul(Math.LN2));
}

export function sigmoid(x: Value): Value {
  return float(1).div(exp(x.mul(-1)).add(1));
}

export function power(x: Value, exponent: number): Value {
  return Array.from({ length: exponent }).reduce((product: Value) => product.mul(x), float(1));
}

/** Left alone, a decaying float ends among the subnormal numbers, which some processors take a hundred times longer over. */
const NEVER_SUBNORMAL = 1e-30;

export function decayed(x: Value, factor: Operand): Value {
  return x.mul(factor).add(NEVER_SUBNORMAL);
}

/** The constants of Wellons's integer hash, lowbias32. */
export const HASH = { first: 0x7feb352d, second: 0x846ca68b };

/**
 * One random word for each neuron in each step. It is a hash of the neuron's index and the step's keys, so it needs no
 * state, and does not depend on who computes it or in what order.
 */
function randomWord(): Value {
  const key = (which: number): Value => new Value("key", "word", [], which);
  const fold = (x: Value, bits: number): Value => x.xor(x.shift("Right", bits));
  const once = fold(new Value("index", "word").add(key(0)), 16).mul(HASH.first);
  return fold(fold(once.xor(key(1)), 15).mul(HASH.second), 16);
}

/** In [0, 1). A model may draw this or `normal`, once a step. */
export function uniform(): Value {
  return randomWord().shift("Right", 1).apply("toFloat").mul(2 ** -31 * (1 - 2 ** -24));
}

const CENTRAL = [
  2.81022636e-08,
  3.43273939e-07,
  -3.5233877e-06,
  -4.39150654e-06,
  0.00021858087,
  -0.00125372503,
  -0.00417768164,
  0.246640727,
  1.50140941,
];
const TAIL = [
  -0.000200214257,
  0.000100950558,
  0.00134934322,
  -0.00367342844,
  0.00573950773,
  -0.0076224613,
  0.00943887047,
  1.00167406,
  2.83297682,
];

/** Gaussian, by the inverse error function (Giles 2011) of 24 random bits, so out to 5.4 deviations. */
export function normal(): Value {
  const x = randomWord().shift("Right", 7).or(1).sub(2 ** 24).apply("toFloat").mul(2 ** -24);
  const w = log(float(1).sub(x).mul(x.add(1))).mul(-1);
  const scaled = (coefficients: number[]): number[] => coefficients.map((each) => each * Math.SQRT2);
  return w.atLeast(5).rarely(polynomial(w.apply("sqrt").sub(3), scaled(TAIL)), polynomial(w.sub(2.5), scaled(CENTRAL)))
    .mul(x);
}
