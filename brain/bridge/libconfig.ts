import { InputError, type Problem, quote } from "../../core/errors.ts";
import type { Locator } from "../../core/findings.ts";
import type { Path } from "../../core/yaml_source.ts";

const MAX_DEPTH = 50;
const MAX_VALUES = 100_000;
const PATTERNS = {
  space: /[ \t\r\n\f\u00a0]+|(?:#|\/\/).*|\/\*[^]*?\*\//y,
  name: /[A-Za-z*][-\w*]*/y,
  boolean: /(?:true|false)(?![-\w*])/iy,
  hex: /0x[\da-f]+L{0,2}/iy,
  number: /[-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?L{0,2}/iy,
  plain: /[^"\\]*/y,
  escape: /\\(?:x[\da-f]{2}|[^])/iy,
};
const ESCAPES: Readonly<Record<string, string>> = { n: "\n", r: "\r", t: "\t", f: "\f", "\\": "\\", '"': '"' };
const CLOSERS = { "{": "}", "(": ")", "[": "]" } as const;

/** A file in libconfig's syntax as plain data, which can still say on which line each value stands. Semicolons may be doubled. */
export class Libconfig implements Locator {
  readonly data: Record<string, unknown>;
  readonly #offsets = new Map<string, number>();
  #at = 0;

  /** Throws an `InputError`. */
  constructor(private readonly text: string, readonly file: string) {
    this.data = this.#settings([]);
    if (this.#at < text.length) {
      this.#fail(
        text[this.#at] === "}"
          ? "this } closes nothing; remove it"
          : `expected the name of a setting, ${this.#found()}`,
      );
    }
  }

  problem(path: Path, message: string): Problem {
    const offsets = path.map((_, i) => this.#offsets.get(path.slice(0, i + 1).join(".")));
    return {
      file: this.file,
      line: this.#lineOf(offsets.findLast((at) => at !== undefined) ?? 0),
      key: path.join(".") || undefined,
      message,
    };
  }

  #settings(path: Path): Record<string, unknown> {
    const settings = new Map<string, unknown>();
    for (let name = this.#take(PATTERNS.name); name; name = this.#take(PATTERNS.name)) {
      if (settings.has(name)) this.#fail(`${name} is given twice`);
      if (!this.#takeMark("=:")) this.#fail(`expected = or : after ${name}, ${this.#found()}`);
      settings.set(name, this.#value([...path, name]));
      if (this.#takeMark(";,")) { while (this.#takeMark(";")); }
    }
    if (this.text.startsWith("@include", this.#at)) this.#fail("@include is not read; paste that file in");
    return Object.fromEntries(settings);
  }

  #value(path: Path): unknown {
    this.#skip();
    const start = this.#at;
    if (path.length > MAX_DEPTH) this.#fail(`nests more than ${MAX_DEPTH} levels deep`);
    if (this.#offsets.set(path.join("."), start).size > MAX_VALUES) {
      this.#fail(`passes the limit of ${MAX_VALUES} values`);
    }
    const opener = this.#takeMark("{([") as keyof typeof CLOSERS | undefined;
    if (opener === undefined) return this.#scalar();
    const value = opener === "{" ? this.#settings(path) : this.#items(path, CLOSERS[opener]);
    if (this.#takeMark(CLOSERS[opener])) return value;
    if (this.#at === this.text.length) this.#fail(`this ${opener} is never closed`, start);
    this.#fail(
      `expected ${opener === "{" ? "the name of a setting" : "a comma"} or ${CLOSERS[opener]}, ${this.#found()}`,
    );
  }

  #items(path: Path, closer: string): unknown[] {
    const items: unknown[] = [];
    do {
      this.#skip();
      if (this.text[this.#at] === closer) break;
      items.push(this.#value([...path, items.length]));
      if (closer === "]" && typeof items.at(-1) === "object") {
        this.#fail("an array holds only plain values; use ( ) for a list");
      }
    } while (this.#takeMark(","));
    return items;
  }

  #scalar(): string | number | boolean {
    if (this.text[this.#at] === '"') return this.#strings();
    const truth = this.#take(PATTERNS.boolean);
    if (truth) return truth.toLowerCase() === "true";
    const number = this.#take(PATTERNS.hex) ?? this.#take(PATTERNS.number);
    if (number === undefined) {
      this.#fail(`expected a value, ${this.#found()}; text goes between straight quotation marks`);
    }
    return Number(number.replace(/L+$/i, ""));
  }

  /** Strings that follow each other are one. */
  #strings(): string {
    let joined = "";
    while (this.#takeMark('"')) {
      const start = this.#at - 1;
      joined += this.#match(PATTERNS.plain);
      while (this.text[this.#at] !== '"') {
        const escape = this.#match(PATTERNS.escape) ?? this.#fail("this quotation mark is never closed", start);
        joined += escape.length === 4
          ? String.fromCharCode(parseInt(escape.slice(2), 16))
          : ESCAPES[escape[1]] ?? escape;
        joined += this.#match(PATTERNS.plain);
      }
      this.#at++;
    }
    return joined;
  }

  #skip(): void {
    while (this.#match(PATTERNS.space));
    if (this.text.startsWith("/*", this.#at)) this.#fail("this comment is never closed");
  }

  #match(pattern: RegExp): string | undefined {
    pattern.lastIndex = this.#at;
    const found = pattern.exec(this.text)?.[0];
    this.#at += found?.length ?? 0;
    return found;
  }

  #take(pattern: RegExp): string | undefined {
    this.#skip();
    return this.#match(pattern);
  }

  #takeMark(marks: string): string | undefined {
    this.#skip();
    return marks.includes(this.text[this.#at] ?? "\0\0") ? this.text[this.#at++] : undefined;
  }

  #found(): string {
    return this.#at === this.text.length
      ? "but the file ends"
      : `not ${quote(this.text.slice(this.#at, this.#at + 20).split(/\s/)[0])}`;
  }

  #lineOf(offset: number): number {
    return this.text.slice(0, offset).split("\n").length;
  }

  #fail(message: string, offset = this.#at): never {
    throw new InputError({ file: this.file, line: this.#lineOf(offset), message });
  }
}
