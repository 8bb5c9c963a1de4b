// Short ways to write WebAssembly's text format. A number is an i32 constant, and `$name` is a local.

export type Code = string | number;

export function code(operand: Code): string {
  return typeof operand === "number"
    ? `(i32.const ${operand | 0})`
    : operand.startsWith("$")
    ? `(local.get ${operand})`
    : operand;
}

export function op(instruction: string, ...operands: Code[]): string {
  return `(${instruction} ${operands.map(code).join(" ")})`;
}

export const add = (a: Code, b: Code): string => op("i32.add", a, b);
export const sub = (a: Code, b: Code): string => op("i32.sub", a, b);
export const mul = (a: Code, b: Code): string => op("i32.mul", a, b);
export const and = (a: Code, b: Code): string => op("i32.and", a, b);
export const below = (a: Code, b: Code): string => op("i32.lt_u", a, b);
export const set = (local: string, value: Code): string => op(`local.set ${local}`, value);
export const word = (address: Code, offset = 0): string => op(`i32.load offset=${offset}`, address);
export const real = (address: Code, offset = 0): string => op(`f32.load offset=${offset}`, address);
export const f32 = (value: number): string => `(f32.const ${Math.fround(value)})`;
export const when = (condition: Code, ...body: string[]): string => `(if ${code(condition)} (then ${body.join("\n")}))`;

export function whilst(condition: Code, ...body: string[]): string {
  return when(condition, `(loop ${body.join("\n")} (br_if 0 ${code(condition)}))`);
}

/** Steps a local from where it stands up to a bound. */
export function upTo(local: string, end: Code, stride: number, ...body: string[]): string {
  return whilst(below(local, end), ...body, set(local, add(local, stride)));
}

/** A function of i32s. Its locals are found in its body: `$f_…` are floats, `$v_…` vectors, and the rest i32s. */
export function func(name: string, parameters: readonly string[], ...body: string[]): string {
  const text = body.join("\n");
  const locals = new Set(Array.from(text.matchAll(/local\.(?:set|tee) (\$\w+)/g), ([, local]) => local));
  const typeOf = (local: string): string => local.startsWith("$f_") ? "f32" : local.startsWith("$v_") ? "v128" : "i32";
  const declared = [
    ...parameters.map((each) => `(param ${each} ${typeOf(each)})`),
    ...[...locals].filter((each) => !parameters.includes(each)).map((each) => `(local ${each} ${typeOf(each)})`),
  ];
  return `(func $${name} (export "${name}") ${declared.join(" ")}\n${text})`;
}
