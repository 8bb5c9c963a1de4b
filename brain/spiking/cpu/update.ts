import { add, and, below, func, mul, op, set, sub, upTo, when, whilst } from "../../wasm/text.ts";
import { HASH } from "../kernel/functions.ts";
import { type Kernel, type Operation, operationsIn, type Place, type Store, type Value } from "../kernel/value.ts";
import type { PopulationPlan } from "../network/plan.ts";

/**
 * A large model is one long chain of dependent operations, and interleaving four vectors gives the processor work
 * meanwhile. A small one only runs out of registers.
 */
const INTERLEAVE_FROM_OPERATIONS = 40;
const VECTOR_BYTES = 16;

const FLOAT: Partial<Record<Operation, string>> = {
  add: "add",
  sub: "sub",
  mul: "mul",
  div: "div",
  min: "pmin",
  max: "pmax",
  sqrt: "sqrt",
  abs: "abs",
  round: "nearest",
  above: "gt",
  atLeast: "ge",
  toFloat: "convert_i32x4_s",
};

/** Vector constants, kept in memory: V8 would otherwise build each one again in every pass of a loop. */
export class Constants {
  readonly words: number[] = [];

  constructor(private readonly at: number) {}

  load({ type, number }: Value): string {
    const bits = type === "float" ? new Uint32Array(Float32Array.of(number).buffer)[0] : number >>> 0;
    if (!this.words.includes(bits)) this.words.push(bits);
    return op("v128.load32_splat", this.at + 4 * this.words.indexOf(bits));
  }
}

export interface Shared {
  readonly constants: Constants;
  readonly seeds: readonly number[];
}

/** The lanes of a flag are all ones or all zeros, for which the relaxed form is exact, and one instruction. */
function select(flag: string, yes: string, no: string): string {
  return op("i32x4.relaxed_laneselect", yes, no, flag);
}

/** Turns values into the body of a loop over `$at`, a byte offset into the population's arrays. */
class Lowering {
  /** What comes before the loop. */
  readonly before: string[] = [];
  body: string[] = [];
  /** A local for each of the vectors. */
  #locals = new Map<Value, string[]>();
  readonly #hoisted = new Map<string, string>();
  #count = 0;

  constructor(
    private readonly population: PopulationPlan,
    private readonly shared: Shared,
    readonly vectors: readonly number[],
  ) {}

  lower(value: Value): string[] {
    const { operation, operands, number } = value;
    const everywhere = (text: string): string[] => this.vectors.map(() => this.#hoist(text));
    if (operation === "constant") return everywhere(this.shared.constants.load(value));
    if (operation === "key") return everywhere(op("i32x4.splat", stepKey(this.shared.seeds[number])));
    if (operation === "bitsOf" || operation === "fromBits") return this.lower(operands[0]);
    if (this.#locals.has(value)) return this.#locals.get(value)!;
    const locals = this.vectors.map(() => `$v_${this.#count++}`);
    const assign = (text: (vector: number) => string): unknown =>
      this.body.push(...this.vectors.map((i) => set(locals[i], text(i))));
    if (operation === "rarely") {
      const flag = this.lower(operands[0]);
      const usual = this.lower(operands[2]);
      assign((i) => usual[i]);
      this.ifAny(flag, () => {
        const unusual = this.lower(operands[1]);
        assign((i) => select(flag[i], unusual[i], usual[i]));
      });
    } else {
      const lowered = operands.map((operand) => this.lower(operand));
      assign((i) => this.#instruction(value, i, lowered.map((each) => each[i])));
    }
    this.#locals.set(value, locals);
    return locals;
  }

  /** Adds what `inside` lowers as a branch, whose locals are not known outside it. */
  ifAny(flag: readonly string[], inside: () => void): void {
    const body = this.body;
    const locals = this.#locals;
    this.body = [];
    this.#locals = new Map(locals);
    inside();
    body.push(when(op("i32x4.bitmask", flag.reduce((a, b) => op("v128.or", a, b))), ...this.body));
    this.body = body;
    this.#locals = locals;
  }

  /** Computes every value before storing any. With a flag, only its lanes change. */
  store(stores: readonly Store[], flag?: readonly string[]): void {
    for (const [place, locals] of stores.map(([place, value]) => [place, this.lower(value)] as const)) {
      for (const i of this.vectors) {
        const vector = flag ? select(flag[i], locals[i], this.#access("load", place, i)) : locals[i];
        this.body.push(this.#access("store", place, i, vector));
      }
    }
  }

  /** Loads now whatever the value needs from these places, which are about to be overwritten. */
  secure(value: Value, places: readonly Place[]): void {
    if (this.#locals.has(value)) return;
    if (places.some(({ at }) => at === value.place?.at)) this.lower(value);
    else for (const operand of value.operands) this.secure(operand, places);
  }

  #instruction({ operation, type, number, place }: Value, vector: number, operands: string[]): string {
    const [a, b, c] = operands;
    switch (operation) {
      case "load":
        return this.#access("load", place!, vector);
      case "index": {
        const lanes = [0, 1, 2, 3].map((lane) => this.population.first + 4 * vector + lane).join(" ");
        return op("i32x4.add", op("i32x4.splat", op("i32.shr_u", "$at", 2)), `(v128.const i32x4 ${lanes})`);
      }
      case "select":
        return select(a, b, c);
      case "shiftLeft":
      case "shiftRight":
        return op(operation === "shiftLeft" ? "i32x4.shl" : "i32x4.shr_u", a, number);
      case "and":
      case "or":
      case "xor":
      case "not":
        return op(`v128.${operation}`, ...operands);
      default:
        return op(type === "word" ? `i32x4.${operation}` : `f32x4.${FLOAT[operation]}`, ...operands);
    }
  }

  #access(verb: "load" | "store", { at, depth }: Place, vector: number, ...value: string[]): string {
    const address = depth
      ? add("$at", this.#hoist(mul(and("$step", depth - 1), 4 * this.population.stride), "$"))
      : "$at";
    return op(`v128.${verb} offset=${4 * at + VECTOR_BYTES * vector}`, address, ...value);
  }

  #hoist(text: string, prefix = "$v_"): string {
    if (!this.#hoisted.has(text)) {
      this.#hoisted.set(text, `${prefix}${this.#count++}`);
      this.before.push(set(this.#hoisted.get(text)!, text));
    }
    return this.#hoisted.get(text)!;
  }
}

/** Lowers a kernel to a function that steps some of a population's neurons, and lists their spikes. */
export function updateFunction(name: string, kernel: Kernel, population: PopulationPlan, shared: Shared): string {
  const loop = new Lowering(
    population,
    shared,
    operationsIn(kernel) >= INTERLEAVE_FROM_OPERATIONS ? [0, 1, 2, 3] : [0],
  );
  const fired = loop.lower(kernel.fired);
  for (const [, value] of kernel.resets) loop.secure(value, kernel.stores.map(([place]) => place));
  loop.store(kernel.stores);
  loop.ifAny(fired, () => {
    loop.store(kernel.resets, fired);
    loop.body.push(
      set(
        "$lanes",
        fired.map((flag, i) => op("i32.shl", op("i32x4.bitmask", flag), 4 * i)).reduce((a, b) => op("i32.or", a, b)),
      ),
      whilst(
        "$lanes",
        set("$neuron", add(op("i32.shr_u", "$at", 2), op("i32.ctz", "$lanes"))),
        // The rest is padding.
        when(below("$neuron", "$to"), set("$end", add("$end", 4)), op("i32.store", "$end", "$neuron")),
        set("$lanes", and("$lanes", sub("$lanes", 1))),
      ),
    );
  });
  return func(
    name,
    ["$from", "$to", "$step", "$list"],
    ...loop.before,
    set("$end", "$list"),
    set("$at", mul("$from", 4)),
    set("$last", mul("$to", 4)),
    upTo("$at", "$last", VECTOR_BYTES * loop.vectors.length, ...loop.body),
    op("i32.store", "$list", op("i32.shr_u", sub("$end", "$list"), 2)),
  );
}

/** The step's number, hashed with a seed. The GPU's shader does the same. */
function stepKey(seed: number): string {
  const fold = (text: string, bits: number): string => op("i32.xor", text, op("i32.shr_u", text, bits));
  return fold(mul(fold(mul(fold(add("$step", seed), 16), HASH.first), 15), HASH.second), 16);
}
