import type { z } from "zod";
import { InputError, newerVersion, type Problem, quote } from "./errors.ts";
import { closest, suggestion } from "./spelling.ts";
import type { Path } from "./yaml_source.ts";

/** More than anyone mends in one go. */
const MAX_PROBLEMS = 100;

const TYPES: Readonly<Record<string, string>> = {
  string: "text",
  number: "a number",
  int: "a whole number",
  boolean: "true or false",
  array: "a list",
  object: "keys and values",
  record: "keys and values",
};

/** Says where the value at a path was written. */
export interface Locator {
  readonly file?: string;
  problem(path: Path, message: string): Problem;
}

/** Collects everything that is wrong with a description, so that its author hears of it all at once. */
export class Findings {
  readonly #source: Locator;
  readonly #problems: Problem[] = [];

  constructor(source: Locator) {
    this.#source = source;
  }

  add(path: Path, message: string): void {
    if (this.#problems.length < MAX_PROBLEMS) this.#problems.push(this.#source.problem(path, message));
  }

  /** Takes over the problems of another file that this one names. */
  include({ problems }: InputError): void {
    this.#problems.push(...problems);
  }

  /** The value as the schema reads it, or undefined after noting why it cannot. `siblings` are keys read elsewhere. */
  parse<T>(schema: z.ZodType<T>, value: unknown, at: Path, siblings: readonly string[] = []): T | undefined {
    const knownKeys: string[][] = [];
    const parsed = schema.safeParse(value, {
      reportInput: true,
      error(issue) {
        if (issue.code !== "unrecognized_keys") return inWords(issue);
        // Only here is the schema at hand, and only the finished issue has its whole path.
        const { shape, keyType } = issue.inst as { shape?: object; keyType?: z.ZodEnum };
        return String(knownKeys.push(Object.keys(shape ?? keyType!.enum)) - 1);
      },
    });
    if (parsed.success) return parsed.data;
    for (const issue of parsed.error.issues) this.#refuseNewer(issue, [...at, ...issue.path]);
    const meant = new Set<string>();
    for (const issue of parsed.error.issues) {
      if (issue.code !== "unrecognized_keys") continue;
      for (const key of issue.keys) {
        const known = [...issue.path.length === 0 ? siblings : [], ...knownKeys[Number(issue.message)]];
        meant.add([...issue.path, this.unknownKey([...at, ...issue.path], key, known)].join("."));
      }
    }
    for (const issue of parsed.error.issues) {
      const path = [...at, ...issue.path];
      if (issue.code === "unrecognized_keys") continue;
      if (issue.code === "invalid_key") this.add(path, `the name ${issue.issues[0].message}`);
      else if (issue.code === "custom" || issue.input !== undefined) this.add(path, issue.message);
      else if (!meant.has(issue.path.join("."))) this.add(path, "is missing");
    }
    return undefined;
  }

  /** A later release's file would have other faults here too, which nobody should be sent to mend. */
  #refuseNewer(issue: z.core.$ZodIssue, path: Path): void {
    if (issue.code !== "invalid_value" || path.join(".") !== "version" || typeof issue.input !== "number") return;
    const known = Math.max(...issue.values.map(Number));
    if (issue.input <= known) return;
    throw new InputError({ ...this.#source.problem(path, newerVersion(issue.input, known)), key: undefined });
  }

  /** Notes a key that has no meaning, and returns the one that was likely meant. */
  unknownKey(at: Path, key: string, known: readonly string[]): string | undefined {
    if (this.#problems.length >= MAX_PROBLEMS) return undefined;
    this.add([...at, key], `is not a known key${suggestion(key, known)}`);
    return closest(key, known);
  }

  /** Throws what has been found, in the order of the lines. */
  settle(): void {
    if (this.#problems.length === 0) return;
    const rank = ({ file, line = 0 }: Problem): number => file === this.#source.file ? line : Number.MAX_SAFE_INTEGER;
    throw new InputError(this.#problems.toSorted((a, b) => rank(a) - rank(b)));
  }
}

function inWords(issue: z.core.$ZodRawIssue): string | undefined {
  switch (issue.code) {
    case "invalid_type":
      return `must be ${TYPES[issue.expected] ?? issue.expected}, ${shown(issue.input)}`;
    case "too_small":
      return issue.origin === "number" ? `must be at least ${issue.minimum}, ${shown(issue.input)}` : "is empty";
    case "too_big":
      return issue.origin === "string" ? "is too long" : `must be at most ${issue.maximum}, ${shown(issue.input)}`;
    case "invalid_value": {
      const choices = issue.values.map(String);
      const meant = typeof issue.input === "string" && closest(issue.input, choices);
      return `must be ${choices.join(" or ")}, ${shown(issue.input)}${meant ? `; did you mean ${quote(meant)}?` : ""}`;
    }
    default:
      return undefined;
  }
}

function shown(value: unknown): string {
  if (value === null) return "and is empty";
  if (typeof value === "string") {
    return `not ${quote(value)}${/^-?\d+,\d+$/.test(value) ? " (write a decimal point)" : ""}`;
  }
  return `not ${Array.isArray(value) ? "a list" : typeof value === "object" ? "keys and values" : value}`;
}
