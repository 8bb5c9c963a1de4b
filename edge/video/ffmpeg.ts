import { Buffer } from "node:buffer";
import { spawn } from "node:child_process";
import type { Writable } from "node:stream";
import { causeOf, codeOf, Failure } from "../../core/errors.ts";
import { StderrTail } from "../link/stderr_tail.ts";
import { withoutSecrets } from "./addresses.ts";

const QUIET = ["-hide_banner", "-loglevel", "error", "-nostdin"];
/** The pipes of piped arguments follow standard input, output and error. */
const FIRST_EXTRA_PIPE = 3;

/** A word, or the name of an input that is kept out of the command line and sent through a pipe. */
export type Argument = string | {
  readonly piped: string;
  /** What messages call it. */
  readonly name: string;
};

/** One run of ffmpeg. */
export interface Ffmpeg {
  /** Resolves when ffmpeg has taken the bytes, or has ended. */
  write(bytes: Uint8Array): Promise<void>;
  endInput(): Promise<void>;
  /** Resolves once the process is gone; to the reason, unless it ended well. */
  readonly ended: Promise<string | undefined>;
}

/** Starts ffmpeg, and kills it when the signal aborts. If it cannot be started, `ended` says so. */
export function startFfmpeg(
  args: readonly Argument[],
  output: (bytes: Uint8Array) => void,
  signal: AbortSignal,
): Ffmpeg {
  const piped = args.filter((arg) => typeof arg !== "string");
  const words = args.map((arg) => typeof arg === "string" ? arg : `pipe:${FIRST_EXTRA_PIPE + piped.indexOf(arg)}`);
  const child = spawn("ffmpeg", [...QUIET, ...words], { stdio: Array(FIRST_EXTRA_PIPE + piped.length).fill("pipe") });
  // While it waits for a dead stream, it does not act on a politer signal.
  const kill = (): unknown => child.kill("SIGKILL");
  if (signal.aborted) kill();
  signal.addEventListener("abort", kill);

  // A pipe breaks when ffmpeg ends, and its own complaint is the better one.
  for (const stream of child.stdio) stream?.on("error", () => {});
  piped.forEach(({ piped }, i) => (child.stdio[FIRST_EXTRA_PIPE + i] as Writable | undefined)?.end(piped));
  const complaints = new StderrTail((line) => forEveryone(line, piped.map(({ name }) => name)));
  child.stdout?.on("data", output);
  child.stderr?.on("data", (bytes: Uint8Array) => complaints.push(bytes));

  const ended = new Promise<string | undefined>((resolve) => {
    child.on("error", (error) => {
      const isMissing = codeOf(error) === "ENOENT";
      resolve(
        isMissing ? "ffmpeg is not installed (apt install ffmpeg)" : `ffmpeg cannot be started: ${causeOf(error)}`,
      );
    });
    child.on("close", (code, signal) => {
      const said = complaints.finish();
      if (code === 0) resolve(undefined);
      else resolve(said ? `ffmpeg says: ${said}` : `ffmpeg ended with status ${code ?? signal}`);
    });
  }).finally(() => {
    signal.removeEventListener("abort", kill);
    for (const stream of child.stdio) stream?.destroy();
  });
  const ifOpen = (start: (done: () => void) => unknown): Promise<void> =>
    child.stdin?.writable ? new Promise((resolve) => start(() => resolve())) : Promise.resolve();
  return {
    write: (bytes) => ifOpen((done) => child.stdin!.write(bytes, done)),
    endInput: () => ifOpen((done) => child.stdin!.end(done)),
    ended,
  };
}

/** A line of ffmpeg's with no secret and no memory address, and with its piped inputs called by their names. */
function forEveryone(line: string, names: readonly string[]): string {
  return withoutSecrets(line)
    // An RTMP server's own words may quote the stream's key.
    .replace(/Server error: .*/, "Server error")
    .replace(/ @ 0x\w+/g, "")
    .replace(/pipe:(\d+)/, (pipe, number) => names[number - FIRST_EXTRA_PIPE] ?? pipe);
}

/** Passes bytes through ffmpeg. Rejects with a `Failure`. */
export async function convert(
  args: readonly string[],
  parts: Iterable<Uint8Array>,
  signal: AbortSignal,
): Promise<Uint8Array> {
  const output: Uint8Array[] = [];
  const ffmpeg = startFfmpeg(args, (bytes) => output.push(bytes), signal);
  for (const part of parts) await ffmpeg.write(part);
  await ffmpeg.endInput();
  const problem = await ffmpeg.ended;
  if (problem) throw new Failure(signal.aborted ? "ffmpeg took too long" : problem);
  return Buffer.concat(output);
}
