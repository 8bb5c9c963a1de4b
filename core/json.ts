import type { z } from "zod";
import { causeOf, InputError, newerVersion, printable } from "./errors.ts";
import { readText } from "./text.ts";

const MAX_DEPTH = 64;
/** Room for the calibration of the largest floor. Parsed, each can take 20 times the room of its text. */
const MAX_VALUES = 1_000_000;

/** Has zod stop at a list's first wrong item. It would otherwise describe every one, in many times the room of the list. */
export const TO_FIRST_FAULT = { abortEarly: true } as z.core.ParseContext<z.core.$ZodIssue>;

/** Which limit some JSON passes, if any. It is measured without being parsed. */
export function jsonExcess(text: string, most_values: number = MAX_VALUES): string | undefined {
  for (let at = 0, depth = 0, values = 0, isQuoted = false; at < text.length; at++) {
    const character = text[at];
    if (character === '"') isQuoted = !isQuoted;
    else if (isQuoted) at += Number(character === "\\");
    else if (character === "]" || character === "}") depth--;
    else if (character === "," || character === "[" || character === "{") {
      if (character !== "," && ++depth > MAX_DEPTH) return `nests more than ${MAX_DEPTH} levels deep`;
      if (++values > most_values) return `passes the limit of ${most_values} values`;
    }
  }
}

/** Undefined for what is not JSON, or passes its limits. */
export function jsonIn(text: string): unknown {
  try {
    return jsonExcess(text) ? undefined : JSON.parse(text);
  } catch {
    return undefined;
  }
}

/** The keys and values in a user's file. Throws an `InputError`. */
export function parseObject(text: string, file: string, most_values?: number): Record<string, unknown> {
  const excess = text.trim() === "" ? "is empty" : jsonExcess(text, most_values);
  if (excess) throw new InputError({ file, message: excess });
  try {
    return Object(JSON.parse(text));
  } catch (error) {
    const cause = causeOf(error);
    const line = Number(cause.match(/\(line (\d+)/)?.[1]) || undefined;
    const brief = cause.replace(/ (in JSON at .*|is not valid JSON$)/s, "").replace(/\s+/g, " ");
    throw new InputError({ file, line, message: `is not valid JSON: ${printable(brief)}` });
  }
}

export interface DocumentKind {
  /** What its key `format` must match. */
  readonly format: RegExp;
  readonly version: number;
  readonly max_mb: number;
  readonly most_values: number;
  /** The message for any other file. */
  readonly otherwise: string;
}

/** Reads a JSON file of ours that a user has named. Throws an `InputError`. */
export async function readDocument(file: string, kind: DocumentKind): Promise<Record<string, unknown>> {
  const text = await readText(file, kind);
  const { format, version } = kind;
  const stored = /^\s*[{/]/.test(text) ? parseObject(text, file, kind.most_values) : {};
  if (typeof stored.format !== "string" || !format.test(stored.format)) {
    throw new InputError({ file, message: kind.otherwise });
  }
  if (typeof stored.version === "number" && stored.version > version) {
    throw new InputError({ file, message: newerVersion(stored.version, version) });
  }
  return stored;
}
