import { Buffer } from "node:buffer";
import { causeOf, Failure, printable } from "../../core/errors.ts";
import { withoutSecrets } from "./source.ts";

export const QUIET = ["-hide_banner", "-loglevel", "error", "-nostdin"];
const KEPT_COMPLAINT_CHARACTERS = 2000;

/** One run of ffmpeg. */
export interface Ffmpeg {
  /** Resolves when ffmpeg has taken the bytes, or has ended. */
  write(bytes: Uint8Array): Promise<void>;
  endInput(): Promise<void>;
  /** Resolves once the process is gone; to the reason, unless it ended well. */
  readonly ended: Promise<string | undefined>;
}

/** Starts ffmpeg, and kills it when the signal aborts. Throws a `Failure` if it cannot be started. */
export function startFfmpeg(args: readonly string[], output: (bytes: Uint8Array) => void, signal: AbortSignal): Ffmpeg {
  let child: Deno.ChildProcess;
  try {
    child = new Deno.Command("ffmpeg", { args: [...QUIET, ...args], stdin: "piped", stdout: "piped", stderr: "piped" })
      .spawn();
  } catch (error) {
    if (error instanceof Deno.errors.NotFound) throw new Failure("ffmpeg is not installed (apt install ffmpeg)");
    throw new Failure(`ffmpeg cannot be started: ${causeOf(error)}`);
  }
  const kill = (): void => {
    try {
      // While it waits for a dead stream, it does not act on a politer signal.
      child.kill("SIGKILL");
    } catch { /* It has just ended by itself. */ }
  };
  if (signal.aborted) kill();
  signal.addEventListener("abort", kill);
  const input = child.stdin.getWriter();
  const endInput = (): Promise<void> => input.close().catch(() => {});
  let complaints = "";
  const ended = Promise.all([
    child.status,
    child.stdout.pipeTo(new WritableStream({ write: output })),
    child.stderr.pipeThrough(new TextDecoderStream()).pipeTo(
      new WritableStream({
        write: (text) => void (complaints = (complaints + text).slice(-KEPT_COMPLAINT_CHARACTERS)),
      }),
    ),
  ]).then(async ([{ success, code }]) => {
    signal.removeEventListener("abort", kill);
    await endInput();
    if (success) return undefined;
    const last = withoutSecrets(complaints.trim().split("\n").at(-1)!).replace(/ @ 0x\w+/g, "");
    return last ? `ffmpeg says: ${printable(last.slice(0, 300))}` : `ffmpeg ended with status ${code}`;
  });
  return { write: (bytes) => input.write(bytes).catch(() => {}), endInput, ended };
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
