import { causeOf, codeOf, Failure } from "../../core/errors.ts";

export interface ToolOptions {
  readonly cwd?: string;
  readonly input?: ReadableStream<Uint8Array>;
  readonly signal?: AbortSignal;
}

/** Runs another program to its end, and resolves to what it printed. Rejects with a `Failure` that has its last lines. */
export async function runTool(
  command: string,
  args: readonly string[],
  { cwd, input, signal }: ToolOptions = {},
): Promise<string> {
  let child: Deno.ChildProcess;
  try {
    const streams = { stdin: input ? "piped" : "null", stdout: "piped", stderr: "piped" } as const;
    child = new Deno.Command(command, { args: [...args], cwd, signal, ...streams }).spawn();
  } catch (error) {
    const isMissing = codeOf(error) === "ENOENT" || error instanceof Deno.errors.NotFound;
    throw new Failure(isMissing ? `this needs ${command}, which is not installed` : `${command}: ${causeOf(error)}`);
  }
  // A program that fails stops reading, and its own message is the better one.
  const [{ success, code, stdout, stderr }] = await Promise.all([
    child.output(),
    input?.pipeTo(child.stdin).catch(() => {}),
  ]);
  const text = (bytes: Uint8Array): string => new TextDecoder().decode(bytes).trim();
  if (success) return text(stdout);
  if (signal?.aborted) {
    throw new Failure(signal.reason?.name === "TimeoutError" ? "it does not answer" : "it was interrupted");
  }
  throw new Failure(text(stderr).split(/\r?\n/).slice(-3).join("; ") || `${command} ended with status ${code}`);
}

export async function temporaryFolder(dir?: string): Promise<AsyncDisposable & { readonly path: string }> {
  const path = await Deno.makeTempDir({ dir, prefix: ".innervate-" });
  return { path, [Symbol.asyncDispose]: () => Deno.remove(path, { recursive: true }) };
}

/** A word as `sh` must be given it. */
export function quoted(word: string): string {
  return /^[\w./:=@+-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
}
