import assert from "node:assert/strict";

/** A stored format, and how to try its sample. That of version N is `tests/stored/vN/FILE`, and is never rewritten. */
export interface Sample {
  /** Its first file in the table of docs/files.md, or what that row says. */
  readonly row: string;
  readonly file: string;
  /** The source files that declare its versions, once for each. */
  readonly declared: readonly string[];
  /** Opens a copy of the sample as the product does, and checks its values. */
  open(file: string): unknown;
  /** The sample as a later release might write it. */
  newer(bytes: Uint8Array): Uint8Array;
  /** What `open` then throws. Default: the usual request to upgrade. */
  readonly refusal?: RegExp;
}

export const NEWER = 9;

/** Replaces the digit that follows the pattern. */
export function raised(before: RegExp) {
  return (bytes: Uint8Array) => {
    const found = new RegExp(`${before.source}(?=\\d)`).exec(new TextDecoder("latin1").decode(bytes));
    assert.ok(found, `${before} is not in the sample`);
    return bytes.with(found.index + found[0].length, String(NEWER).charCodeAt(0));
  };
}

export const newerJson = raised(/"version": ?/);

export function at(value: unknown, path: string): unknown {
  return path.split(".").reduce((within, key) => (within as Record<string, unknown> | undefined)?.[key], value);
}

/** `expected` has values by their paths, such as `0.gain`. */
export function assertValues(value: unknown, expected: Record<string, unknown>) {
  assert.deepEqual(Object.fromEntries(Object.keys(expected).map((path) => [path, at(value, path)])), expected);
}
