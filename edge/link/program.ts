import { causeOf, Failure } from "../../core/errors.ts";
import type { Dial } from "./link.ts";
import { StderrTail } from "./stderr_tail.ts";

/** With this many writes waiting, the program is not reading, and more would only arrive stale. */
const BACKLOG_WRITES = 1000;
/** What a pipe holds. */
const READ_BYTES = 65_536;

export interface Program {
  readonly command: string;
  readonly args: readonly string[];
  /** The Debian package that has it. */
  readonly from?: string;
  /** Hears each line of its standard error, and says whether that is a complaint. Default: every line is. */
  sift?(line: string): boolean;
}

/** A program as a device: its standard output is what the device says, and its standard input what it is told. */
export function dialProgram({ command, args, from, sift }: Program): Dial {
  return (events) =>
    Promise.try(() => {
      let child: Deno.ChildProcess;
      try {
        child = new Deno.Command(command, { args: [...args], stdin: "piped", stdout: "piped", stderr: "piped" })
          .spawn();
      } catch (error) {
        const isAbsent = error instanceof Deno.errors.NotFound;
        throw new Failure(
          `${command} ${
            isAbsent
              ? `is not installed${from ? ` (apt install ${from})` : ""}`
              : `cannot be started: ${causeOf(error)}`
          }`,
        );
      }
      const input = child.stdin.getWriter();
      const complaints = new StderrTail((line) => sift?.(line) === false ? "" : line);
      Promise.all([
        child.status,
        readEach(child.stdout, events.data),
        readEach(child.stderr, (bytes) => complaints.push(bytes)),
      ]).then(([{ code }]) => {
        const said = complaints.finish();
        events.closed(said ? `${command} says: ${said}` : `${command} ended with status ${code}`);
      }, (error) => events.closed(causeOf(error))).finally(() => input.close().catch(() => {}));
      return {
        write: (bytes) =>
          void ((input.desiredSize ?? -Infinity) > -BACKLOG_WRITES && input.write(bytes).catch(() => {})),
        close() {
          try {
            // One that is stuck in a driver does not act on a politer signal.
            child.kill("SIGKILL");
          } catch { /* It has ended by itself. */ }
        },
      };
    });
}

/** Reads through one buffer. A plain reader makes a new one for every read, however little comes. */
async function readEach(stream: ReadableStream<Uint8Array>, take: (bytes: Uint8Array) => void): Promise<void> {
  const reader = stream.getReader({ mode: "byob" });
  for (let buffer = new ArrayBuffer(READ_BYTES);;) {
    const { done, value } = await reader.read(new Uint8Array(buffer));
    if (done) return;
    take(value.slice());
    buffer = value.buffer;
  }
}
