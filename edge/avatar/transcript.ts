import type { Dialogue } from "../../mqtt/topics/avatar.ts";

const KEPT_LINES = 30;
const KEPT_OF_BATCH = 100;
const KEPT_CHARACTERS = 500;

/** The latest lines in each direction, for a person to read. */
export class Transcript {
  #batch: string[] = [];
  #open: string[] | undefined;
  readonly #events: string[] = [];
  readonly #commands: string[] = [];

  heard(type: string, line: string): void {
    if (type === "BEG") this.#open = [];
    else if (type.startsWith("HELLO")) this.#open = undefined;
    if (this.#open === undefined) return type === "UPD" ? undefined : keep(this.#events, line);
    if (this.#open.length < KEPT_OF_BATCH) this.#open.push(line);
    if (type === "END") {
      this.#batch = this.#open;
      this.#open = undefined;
    }
  }

  sent(line: string): void {
    keep(this.#commands, line.startsWith("PASSWORD") ? "PASSWORD {Password …}" : line);
  }

  get dialogue(): Dialogue {
    const cut = (lines: string[]): string[] => lines.map((line) => line.slice(0, KEPT_CHARACTERS));
    return { batch: cut(this.#batch), events: cut(this.#events), commands: cut(this.#commands) };
  }
}

function keep(lines: string[], line: string): void {
  if (lines.push(line) > KEPT_LINES) lines.shift();
}
