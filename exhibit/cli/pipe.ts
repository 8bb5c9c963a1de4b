import { causeOf, Failure } from "../../core/errors.ts";

const BATCH_CHARACTERS = 65_536;
const encoder = new TextEncoder();

/** Lines for standard output, written in batches. It waits for a slow reader, so that nothing piles up in memory. */
export class Pipe implements Disposable {
  #batch = "";
  #error: unknown;

  /** `ended` is called when no more can be written. */
  constructor(private readonly ended: () => void) {}

  write(line: string): void {
    if (this.#batch === "") setTimeout(() => this.#flush());
    this.#batch += `${line}\n`;
    if (this.#batch.length > BATCH_CHARACTERS) this.#flush();
  }

  /** Throws if lines were lost, unless their reader had had enough, as `head` soon has. */
  [Symbol.dispose](): void {
    this.#flush();
    if (this.#error && !(this.#error instanceof Deno.errors.BrokenPipe)) {
      throw new Failure(`cannot write to standard output: ${causeOf(this.#error)}`);
    }
  }

  #flush(): void {
    let rest = encoder.encode(this.#batch);
    this.#batch = "";
    try {
      while (rest.length > 0 && !this.#error) rest = rest.subarray(Deno.stdout.writeSync(rest));
    } catch (error) {
      this.#error = error;
      this.ended();
    }
  }
}
