// The syntax of GameBots2004: `TYPE {Name value} {Name value}` and CR LF, in Latin-1, with no escapes.
import { Buffer } from "node:buffer";
import { InputError } from "../../core/errors.ts";
import type { Vector } from "../../core/vector.ts";

/** A longer line is dropped whole. */
const MAX_LINE = 8192;
/** Further attributes of a message are not read. */
const MAX_ATTRIBUTES = 128;
/** The server reads no more of a command. */
const MAX_ARGUMENTS = 32;
/** No map or clock comes near it, and sums of such numbers stay finite. */
const MAX_NUMBER = 1e12;

export type Attributes = Readonly<Record<string, string | number | boolean | undefined>>;

/** One line. Whatever is absent or unreadable is undefined. */
export class Message {
  /** In capitals. A failure such as `UNKNOWN PLAYER` is all type. */
  readonly type: string;
  /** The attributes' names, as they were written. */
  readonly names: string[] = [];
  readonly #values: string[] = [];

  constructor(line: string) {
    let open = line.indexOf("{");
    this.type = (open < 0 ? line : line.slice(0, open)).trim().toUpperCase();
    while (open >= 0 && this.names.length < MAX_ATTRIBUTES) {
      const close = line.indexOf("}", open);
      if (close < 0) break;
      const space = line.indexOf(" ", open);
      const end = space < 0 || space > close ? close : space;
      this.names.push(line.slice(open + 1, end));
      this.#values.push(line.slice(end + 1, close));
      open = line.indexOf("{", close);
    }
  }

  text(name: string): string | undefined {
    const exact = this.names.indexOf(name);
    if (exact >= 0) return this.#values[exact];
    const lower = name.toLowerCase();
    return this.#values[this.names.findIndex((each) => each.length === name.length && each.toLowerCase() === lower)];
  }

  number(name: string): number | undefined {
    return numberOf(this.text(name));
  }

  /** Anything but `True` is false. */
  flag(name: string): boolean {
    return this.text(name)?.toLowerCase() === "true";
  }

  /** A vector or a rotation, in the game's units. */
  triple(name: string): Vector | undefined {
    const parts = this.text(name)?.split(",");
    if (parts?.length !== 3) return undefined;
    const a = numberOf(parts[0]);
    const b = numberOf(parts[1]);
    const c = numberOf(parts[2]);
    return a === undefined || b === undefined || c === undefined ? undefined : [a, b, c];
  }
}

function numberOf(text: string | undefined): number | undefined {
  const value = text?.trim() ? Number(text) : NaN;
  return Math.abs(value) <= MAX_NUMBER ? value : undefined;
}

/** A line without its end. Attributes that are undefined are left out. */
export function format(type: string, attributes: Attributes = {}): string {
  let line = type;
  for (const name in attributes) {
    const value = attributes[name];
    if (value !== undefined) line += ` {${name} ${value === true ? "True" : value === false ? "False" : value}}`;
  }
  return line;
}

/** A command as a line. It refuses what the server would misread, and never quotes a value, which could be a password. */
export function formatCommand(type: string, attributes: Attributes = {}): string {
  const entries = Object.entries(attributes);
  if (entries.length > MAX_ARGUMENTS) {
    throw new InputError(`${type} has ${entries.length} attributes, and GameBots reads ${MAX_ARGUMENTS}`);
  }
  for (const [name, value] of entries) {
    if (typeof value === "string" && /[^ -z|~\xa0-\xff]/.test(value)) {
      throw new InputError(`GameBots cannot carry a ${name} with braces, line ends or letters beyond Latin-1`);
    }
  }
  return format(type, attributes);
}

export function encodeLines(lines: readonly string[]): Uint8Array {
  return Buffer.from(`${lines.join("\r\n")}\r\n`, "latin1");
}

/** Cuts a stream into lines at CR, as the server does: LF alone ends nothing. */
export class LineReader {
  /** Lines that were too long. */
  dropped = 0;
  #rest = "";

  push(bytes: Uint8Array): string[] {
    const text = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString("latin1");
    const parts = (this.#rest + text).split("\r");
    // Enough is kept to know that it is too long.
    this.#rest = parts.pop()!.slice(0, MAX_LINE + 2);
    const lines: string[] = [];
    for (const part of parts) {
      const line = part[0] === "\n" ? part.slice(1) : part;
      if (line.length > MAX_LINE) this.dropped++;
      else if (line !== "") lines.push(line);
    }
    return lines;
  }
}
