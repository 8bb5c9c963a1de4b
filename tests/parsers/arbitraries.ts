import * as fc from "fast-check";
import { InputError } from "../../core/errors.ts";

export async function holds<T extends [unknown, ...unknown[]]>(
  arbitraries: { [K in keyof T]: fc.Arbitrary<T[K]> },
  check: (...values: T) => unknown,
  numRuns = 300,
) {
  await fc.assert(fc.asyncProperty<T>(...arbitraries, async (...values) => void await check(...values)), {
    seed: 1,
    numRuns,
  });
}

/** Undefined if it is refused as bad input. Any other error is a fault of the parser's. */
export function readOrRefused<T>(read: () => T) {
  return Promise.try(read).catch((error) => error instanceof InputError ? undefined : Promise.reject(error));
}

/** The bytes, with a few runs replaced by others, or cut short. */
export function damaged(bytes: Uint8Array) {
  const place = fc.nat(bytes.length);
  const signs = fc.string({ unit: fc.constantFrom(..."{}[]<>\"'/\\:;,=&*!#-.\n\t 019eé"), maxLength: 3 });
  const filling = fc.oneof(fc.uint8Array({ maxLength: 3 }), signs.map((text) => new TextEncoder().encode(text)));
  const edit = fc.tuple(place, fc.option(fc.nat(8), { nil: undefined, freq: 2 }), filling);
  return fc.tuple(fc.array(edit, { minLength: 1, maxLength: 3 }), fc.option(place, { freq: 2 })).map(([edits, end]) =>
    Uint8Array.from(edits.reduce((all, [at, count, put]) => all.toSpliced(at, count ?? put.length, ...put), [...bytes]))
      .subarray(0, end !== null && end % 4 === 0 ? end : undefined)
  );
}

/** The text, with a few of its characters replaced by its own or by any others. */
export function mistyped(...texts: string[]) {
  const unit = fc.oneof(fc.constantFrom(...texts.join("")), fc.string({ unit: "binary", maxLength: 1 }));
  const edits = fc.array(fc.tuple(fc.nat(), fc.nat(3), fc.string({ unit, maxLength: 3 })), { maxLength: 3 });
  return fc.tuple(fc.constantFrom(...texts), edits).map(([text, edits]) =>
    edits.reduce((all, [at, count, put]) => all.toSpliced(at % (all.length + 1), count, put), [...text]).join("")
  );
}

/** The data as JSON, with one of its values replaced or left out. */
export function altered(data: unknown) {
  let count = 0;
  JSON.stringify(data, (_, value) => (count++, value));
  const odd = fc.constantFrom(undefined, null, -1, 0, 0.5, 1e300, "", "__proto__", "constructor", [], [[]], {});
  return fc.tuple(fc.nat(count - 1), fc.oneof(odd, fc.jsonValue({ maxDepth: 2 }))).map(([at, other]) => {
    let seen = 0;
    return JSON.stringify(data, (_, value) => seen++ === at ? other : value) ?? "";
  });
}

/** Where to cut a stream. */
export const cuts = fc.array(fc.nat(), { maxLength: 6 });

export function pieces(bytes: Uint8Array, cuts: number[]) {
  const ends = [...cuts.map((cut) => cut % (bytes.length + 1)).sort((a, b) => a - b), bytes.length];
  return ends.map((end, i) => bytes.subarray(ends[i - 1] ?? 0, end));
}
