import { runArguments } from "../../exhibit/operations/program.ts";
import { until } from "./waiting.ts";

const MAIN = runArguments("exhibit/cli/main.ts", ["--allow-all"]);

/** Starts a program, and keeps what it prints. */
export function launch(program: string, args: string[], options: Deno.CommandOptions = {}) {
  const child = new Deno.Command(program, { args, stdin: "null", stdout: "piped", stderr: "piped", ...options })
    .spawn();
  const output = { stdout: "", stderr: "" };
  const read = async (name: "stdout" | "stderr") => {
    for await (const text of child[name].pipeThrough(new TextDecoderStream())) output[name] += text;
  };
  const press = async (keys: string) => {
    const writer = child.stdin.getWriter();
    await writer.write(new TextEncoder().encode(keys));
    writer.releaseLock();
  };
  let ended = false;
  const done = Promise.all([child.status, read("stdout"), read("stderr")]).then(([{ code }]) => {
    ended = true;
    return { code, ...output, json: () => JSON.parse(output.stdout) };
  });
  return {
    pid: child.pid,
    output,
    done,
    /** The one object that a long-running command prints once it is up. */
    ready: () =>
      until("the command to start", () => {
        if (output.stdout.endsWith("\n")) return JSON.parse(output.stdout);
        if (ended) throw new Error(`it ended instead of starting: ${output.stderr}`);
      }),
    /** Sends keys as they are. A keyboard's Enter is `\r`. Needs `stdin: "piped"`. */
    press,
    /** Sends a line. Needs `stdin: "piped"`. */
    type: (line: string) => press(`${line}\n`),
    stop(signal: Deno.Signal = "SIGTERM") {
      if (!ended) child.kill(signal);
      return done;
    },
    async [Symbol.asyncDispose]() {
      await this.stop();
    },
  };
}

export function startInnervate(args: string[], options: Deno.CommandOptions = {}) {
  return launch(Deno.execPath(), [...MAIN, ...args], options);
}

export function innervate(...args: string[]) {
  return startInnervate(args).done;
}
