import { HASH } from "../kernel/functions.ts";
import type { Kernel, Operation, Place, Value } from "../kernel/value.ts";
import type { PopulationPlan } from "../network/plan.ts";
import { add, and, below, func, mul, op, set, sub, upTo, when, whilst } from "./text.ts";

const FLOAT: Partial<Record<Operation, string>> = {
  ...{ add: "add", sub: "sub", mul: "mul", div: "div", min: "pmin", max: "pmax" },
  ...{ sqrt: "sqrt", abs: "abs", round: "nearest", above: "gt", atLeast: "ge", toFloat: "convert_i32x4_s" },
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

/** Lowers a kernel to a function that steps some of a population's neurons, four at a time, and lists their spikes. */
export function updateFunction(
  name: string,
  kernel: Kernel,
  { first, stride }: PopulationPlan,
  { constants, seeds }: { constants: Constants; seeds: readonly number[] },
): string {
  const before: string[] = [];
  let body: string[] = [];
  let locals = new Map<Value, string>();
  const hoisted = new Map<string, string>();
  let count = 0;

  const hoist = (text: string, prefix = "$v_"): string => {
    if (!hoisted.has(text)) before.push(set(hoisted.set(text, `${prefix}${count++}`).get(text)!, text));
    return hoisted.get(text)!;
  };
  const address = ({ depth }: Place): string =>
    depth ? add("$at", hoist(mul(and("$step", depth - 1), 4 * stride), "$")) : "$at";
  const fetch = (place: Place): string => op(`v128.load offset=${4 * place.at}`, address(place));
  const store = (place: Place, value: string): string => op(`v128.store offset=${4 * place.at}`, address(place), value);
  // The lanes of a flag are all ones or all zeros, for which the relaxed form is exact, and one instruction.
  const select = (flag: string, yes: string, no: string): string => op("i32x4.relaxed_laneselect", yes, no, flag);
  /** Lowers values inside a branch, whose locals are not known outside it. */
  const branch = (flag: string, inside: () => string[]): string => {
    const outer = { body, locals };
    [body, locals] = [[], new Map(locals)];
    const last = inside();
    const text = when(op("i32x4.bitmask", flag), ...body, ...last);
    ({ body, locals } = outer);
    return text;
  };

  const lower = (value: Value): string => {
    const { operation, operands, type, number } = value;
    if (operation === "constant") return hoist(constants.load(value));
    if (operation === "key") return hoist(op("i32x4.splat", stepKey(seeds[number])));
    if (operation === "bitsOf" || operation === "fromBits") return lower(operands[0]);
    if (locals.has(value)) return locals.get(value)!;
    const local = `$v_${count++}`;
    if (operation === "rarely") {
      const [flag, usual] = [lower(operands[0]), lower(operands[2])];
      body.push(set(local, usual), branch(flag, () => [set(local, select(flag, lower(operands[1]), usual))]));
    } else {
      const [a, b, c] = operands.map(lower);
      const given = [a, b].filter(Boolean);
      const text = operation === "load" ? fetch(value.place!) : operation === "index"
        ? op(
          "i32x4.add",
          op("i32x4.splat", op("i32.shr_u", "$at", 2)),
          `(v128.const i32x4 ${[0, 1, 2, 3].map((i) => first + i).join(" ")})`,
        )
        : operation === "select"
        ? select(a, b, c)
        : operation.startsWith("shift")
        ? op(operation === "shiftLeft" ? "i32x4.shl" : "i32x4.shr_u", a, number)
        : ["and", "or", "xor", "not"].includes(operation)
        ? op(`v128.${operation}`, ...given)
        : op(type === "word" ? `i32x4.${operation}` : `f32x4.${FLOAT[operation]}`, ...given);
      body.push(set(local, text));
    }
    locals.set(value, local);
    return local;
  };

  const fired = lower(kernel.fired);
  const stored = kernel.stores.map(([place, value]) => [place, lower(value)] as const);
  // A reset may need a variable as it was, which the stores are about to overwrite.
  const overwritten = (value: Value): Value[] =>
    locals.has(value)
      ? []
      : kernel.stores.some(([place]) => place.at === value.place?.at)
      ? [value]
      : value.operands.flatMap(overwritten);
  kernel.resets.flatMap(([, value]) => overwritten(value)).forEach(lower);
  body.push(...stored.map(([place, local]) => store(place, local)));
  const onSpike = branch(fired, () => [
    ...kernel.resets.map(([place, value]) => [place, lower(value)] as const)
      .map(([place, local]) => store(place, select(fired, local, fetch(place)))),
    set("$lanes", op("i32x4.bitmask", fired)),
    whilst(
      "$lanes",
      set("$neuron", add(op("i32.shr_u", "$at", 2), op("i32.ctz", "$lanes"))),
      when(
        below("$neuron", "$to"),
        op("i32.store", set("$end", add("$end", 4)).replace("local.set", "local.tee"), "$neuron"),
      ),
      set("$lanes", and("$lanes", sub("$lanes", 1))),
    ),
  ]);
  return func(
    name,
    ["$from", "$to", "$step", "$list"],
    ...before,
    set("$end", "$list"),
    set("$at", mul("$from", 4)),
    set("$last", mul("$to", 4)),
    upTo("$at", "$last", 16, ...body, onSpike),
    op("i32.store", "$list", op("i32.shr_u", sub("$end", "$list"), 2)),
  );
}

/** The step's number, hashed with a seed. The GPU's shader does the same. */
function stepKey(seed: number): string {
  const fold = (text: string, bits: number): string => op("i32.xor", text, op("i32.shr_u", text, bits));
  return fold(mul(fold(mul(fold(add("$step", seed), 16), HASH.first), 15), HASH.second), 16);
}
