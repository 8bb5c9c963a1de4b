const CR = 0x0d;
const LF = 0x0a;
/** Twice a Koala's longest reply. */
const MAX_LINE = 200;

/** A capital letter, and whole numbers after commas. */
export function request(letter: string, ...values: number[]): Uint8Array {
  return new TextEncoder().encode(`${[letter, ...values].join()}\r`);
}

/** Stops the wheels. It first brings the robot back to text by the dialect's `escape`, and ends any half-sent line. */
export function stopRequest(escape: readonly number[]): Uint8Array {
  return Uint8Array.of(...escape, CR, ...request("D", 0, 0));
}

/** The values in the answer to a request, or undefined if the line is anything else. */
export function valuesOf(line: string, letter: string): number[] | undefined {
  const [first, ...fields] = line.split(",").map((field) => field.trim());
  const isAnswer = first === letter.toLowerCase() && fields.every((field) => /^-?\d{1,10}$/.test(field));
  return isAnswer ? fields.map(Number) : undefined;
}

/** What a robot says when it has started. */
export function isBanner(line: string): boolean {
  return /ROM of|Serial Communication Protocol|WELCOME/.test(line);
}

/** How far a counter has gone, the short way round. */
export function counted(from: number, to: number, bits: 16 | 32): number {
  return (to - from) << (32 - bits) >> (32 - bits);
}

export class LineSplitter {
  #line = "";

  /** The lines that these bytes complete, but for empty ones. One that has no end in sight is cut. */
  push(bytes: Uint8Array): string[] {
    const lines: string[] = [];
    for (const byte of bytes) {
      if (byte !== CR && byte !== LF) {
        this.#line += String.fromCharCode(byte);
        if (this.#line.length < MAX_LINE) continue;
      }
      if (this.#line !== "") lines.push(this.#line);
      this.#line = "";
    }
    return lines;
  }
}
