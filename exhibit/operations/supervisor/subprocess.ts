import { causeOf, Failure } from "../../../core/errors.ts";
import { linesOf } from "./lines.ts";
import { type Order, REASSERT, type Report } from "./protocol.ts";
import { type Activity, activityOf, starved_ms } from "./scheduling.ts";

export interface Launch {
  readonly command: string;
  readonly args: readonly string[];
  readonly env: Readonly<Record<string, string>>;
  readonly cwd?: string;
  /** For a process of ours. Another program gets none, and is stopped by a signal. */
  readonly order?: Order;
  /** It may start programs, which are then ended with it, so that no player goes on without its agent. */
  readonly hasChildren?: boolean;
}

/** One run of a supervised process. */
export interface Run {
  readonly pid: number;
  /** Resolves to how it ended, once its reports have been read. */
  readonly ended: Promise<string>;
  /** How long it has been ready to run, in all, while others had the processors. */
  starved_ms(): number;
  /** What it is doing now, where the system tells. */
  activity?(): Activity | undefined;
  reassert(): void;
  /** Asks it to stop. */
  stop(): void;
  kill(): void;
}

const MAX_COMPLAINT = 2000;

export function spawn({ command, args, env, cwd, order, hasChildren }: Launch, heard: (report: Report) => void): Run {
  // A detached process leads a process group, which its own children join.
  const detached = hasChildren && Deno.build.os !== "windows";
  let child: Deno.ChildProcess;
  try {
    const streams = { stdin: "piped", stdout: "piped", stderr: "piped" } as const;
    child = new Deno.Command(command, { args: [...args], env, cwd, detached, clearEnv: true, ...streams }).spawn();
  } catch (error) {
    throw new Failure(`${command} cannot be started: ${causeOf(error)}`);
  }
  const input = child.stdin.getWriter();
  const say = (line: string): unknown => input.write(new TextEncoder().encode(`${line}\n`)).catch(() => {});
  const signal = (name: Deno.Signal): void => {
    try {
      child.kill(name);
    } catch { /* It has ended by itself. */ }
  };
  const read = async (stream: ReadableStream<Uint8Array>, hasReports: boolean): Promise<void> => {
    for await (const line of linesOf(stream)) {
      heard(hasReports && parsed(line) || { type: "log", level: "warn", message: line.slice(0, MAX_COMPLAINT) });
    }
  };
  if (order) say(JSON.stringify(order));
  read(child.stderr, false).catch(() => {});
  const status = child.status.finally(() => detached && killGroup(child.pid));
  const ended = Promise.all([status, read(child.stdout, order !== undefined)]).then(([{ code, signal }]) => {
    input.close().catch(() => {});
    return signal ? `it was ended by ${signal}` : `it ended with status ${code}`;
  });
  return {
    pid: child.pid,
    ended,
    starved_ms: () => starved_ms(child.pid),
    activity: () => activityOf(child.pid),
    reassert: () => void say(REASSERT),
    stop: () => order ? void input.close().catch(() => {}) : signal("SIGTERM"),
    kill: () => signal("SIGKILL"),
  };
}

function killGroup(leader: number): void {
  try {
    Deno.kill(-leader, "SIGKILL");
  } catch { /* Nothing is left of it. */ }
}

function parsed(line: string): Report | undefined {
  try {
    const report = JSON.parse(line);
    return typeof report?.type === "string" ? report : undefined;
  } catch {
    return undefined;
  }
}
