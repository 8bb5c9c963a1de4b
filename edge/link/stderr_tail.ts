import { printable } from "../../core/errors.ts";

/** The cause is often a few lines before a program's last word, as with ALSA's errors and arecord's own. */
const SHOWN = { lines: 6, characters_each: 300 };
/** A longer line is cut, so that a program that never ends its line cannot fill the memory. */
const MAX_LINE = 16_384;

/** The last few different lines of a program's standard error, for an alert. */
export class StderrTail {
  readonly #decoder = new TextDecoder();
  #unfinished = "";
  #lines: string[] = [];

  /** `rewrite` hears each line, and returns what is to be shown of it. */
  constructor(private readonly rewrite: (line: string) => string) {}

  push(bytes: Uint8Array): void {
    const lines = (this.#unfinished + this.#decoder.decode(bytes, { stream: true })).split(/[\r\n]/);
    this.#unfinished = lines.pop()!.slice(0, MAX_LINE);
    for (const line of lines) this.#keep(line);
  }

  /** To be called when the program has ended. Empty if it had no complaint. */
  finish(): string {
    this.#keep(this.#unfinished);
    return this.#lines.join("; ");
  }

  #keep(line: string): void {
    const text = printable(this.rewrite(line).trim().slice(0, SHOWN.characters_each));
    if (text) this.#lines = [...this.#lines.filter((earlier) => earlier !== text), text].slice(-SHOWN.lines);
  }
}
