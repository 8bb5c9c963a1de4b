// A supervised process's end of the protocol.
import { Console } from "node:console";
import process from "node:process";
import type { Clock } from "../../../core/clock.ts";
import { explained, InputError } from "../../../core/errors.ts";
import { PortInUse } from "../../../core/listen.ts";
import { redacted } from "../../../core/redaction.ts";
import { linesOf } from "./lines.ts";
import { type Order, REASSERT, type Report } from "./protocol.ts";

/** With its supervisor gone, nobody would end a process that hung while stopping. */
const STOPPING_MS = 5000;
const encoder = new TextEncoder();

export function tell(report: Report): void {
  try {
    for (let rest = encoder.encode(`${JSON.stringify(report)}\n`); rest.length > 0;) {
      rest = rest.subarray(Deno.stdout.writeSync(rest));
    }
  } catch {
    // The supervisor has gone, which the end of the input says too.
  }
}

export interface Orders {
  /** Resolves when the process is to stop. */
  readonly ended: Promise<void>;
  /** Has the process stop, as its supervisor's order would. */
  end(): void;
  onReassert(listener: () => void): void;
}

/** Does a supervised process's work, reports how it failed, and exits. */
export async function serveSupervisor<Own extends Order>(
  clock: Clock,
  work: (order: Own, orders: Orders) => Promise<void>,
): Promise<never> {
  // A user's own TypeScript may print, and standard output is kept for reports.
  Object.assign(console, new Console(process.stderr));
  const lines = linesOf(Deno.stdin.readable);
  const { promise: ended, resolve: end } = Promise.withResolvers<void>();
  // A terminal and systemd signal every process at once. The supervisor then stops them in order.
  Deno.addSignalListener("SIGINT", () => {});
  if (Deno.build.os !== "windows") Deno.addSignalListener("SIGTERM", end);
  ended.then(() => clock.after(STOPPING_MS, () => Deno.exit(1)));
  let reassert = (): void => {};
  try {
    const { value: first } = await lines.next();
    if (first === undefined) Deno.exit(0);
    (async () => {
      for await (const line of lines) if (line === REASSERT) reassert();
    })().then(end, end);
    await work(JSON.parse(first), { ended, end, onReassert: (listener) => reassert = listener });
    Deno.exit(0);
  } catch (error) {
    const problems = error instanceof InputError ? error.problems : undefined;
    tell({ type: "failed", cause: redacted(explained(error)), problems, port_in_use: error instanceof PortInUse });
    Deno.exit(1);
  }
}
