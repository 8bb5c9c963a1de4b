// A service has other groups, devices and writable folders than whoever runs `doctor`. So on a deployed host, `doctor`
// has the supervisor examine the machine, in a process that is confined just as the agents are.
import fs from "node:fs";
import { join } from "node:path";
import { z } from "zod";
import { causeOf } from "../../../core/errors.ts";
import type { Log } from "../../../core/log.ts";
import { type Deployment, RUN } from "../deploy/layout.ts";
import { runArguments } from "../program.ts";
import { runTool } from "../tools.ts";
import type { Finding } from "./finding.ts";

const EXAMINATION_MS = 120_000;
const ANSWER_MS = EXAMINATION_MS + 10_000;
const CHECK = "supervisor";

const findings = z.array(z.object({
  check: z.string(),
  verdict: z.enum(["ok", "warning", "failure"]),
  detail: z.string(),
}));

export interface Subject {
  readonly deployment: Deployment;
  /** The folder of the site. */
  readonly site: string;
  readonly host: string;
  readonly state: string;
}

async function checkFiles({ site, host, state }: Subject, stopped: AbortSignal): Promise<string> {
  const args = [...runArguments("exhibit/operations/doctor/machine_main.ts", ["--allow-all"]), site, host, state];
  const signal = AbortSignal.any([stopped, AbortSignal.timeout(EXAMINATION_MS)]);
  try {
    return await runTool(Deno.execPath(), args, { signal });
  } catch (error) {
    const detail = `it could not examine this host: ${causeOf(error)}`;
    return JSON.stringify([{ check: CHECK, verdict: "failure", detail }] satisfies Finding[]);
  }
}

/** One connection at a time, each of which is sent the findings as JSON. Nothing is read from it. */
async function answer(listener: Deno.Listener, subject: Subject, stopped: AbortSignal): Promise<void> {
  for await (const connection of listener) {
    const report = new Blob([await checkFiles(subject, stopped)]);
    // It fails if `doctor` has been interrupted.
    await report.stream().pipeTo(connection.writable).catch(() => {});
  }
}

/** Answers `doctor` until disposed of. A host that cannot, as on a read-only disk, runs all the same. */
export function serveDoctor(subject: Subject, log: Log): Disposable {
  const stack = new DisposableStack();
  const complain = (error: unknown): void => log.warn(`doctor cannot be answered: ${causeOf(error)}`);
  const path = join(subject.deployment.root, RUN.doctor);
  try {
    fs.rmSync(path, { force: true });
    const listener = stack.use(Deno.listen({ transport: "unix", path }));
    fs.chmodSync(path, 0o600);
    const stopping = stack.adopt(new AbortController(), (controller) => controller.abort());
    answer(listener, subject, stopping.signal).catch(complain);
  } catch (error) {
    complain(error);
  }
  return stack;
}

/** The findings of a deployed host's supervisor, or else a warning and those of `diagnoseHere`. */
export async function diagnoseThroughSupervisor(
  { root }: Deployment,
  diagnoseHere: () => Promise<Finding[]>,
): Promise<Finding[]> {
  try {
    const connection = await Deno.connect({ transport: "unix", path: join(root, RUN.doctor) });
    const report = connection.readable.pipeThrough(new TransformStream(), { signal: AbortSignal.timeout(ANSWER_MS) });
    return findings.parse(await new Response(report).json());
  } catch {
    const detail = "it does not answer, so these checks had this user's permissions and not the service's";
    return [{ check: CHECK, verdict: "warning", detail }, ...await diagnoseHere()];
  }
}
