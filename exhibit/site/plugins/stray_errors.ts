// A promise that a user's code leaves to fail would end the whole process, and under `demo` every agent with it.
import { placeInUserCode } from "../../../core/errors.ts";
import { filesOfProgram } from "../../../core/user_module.ts";
import type { AgentContext } from "../../../mqtt/agent.ts";

type Run = Pick<AgentContext, "signal" | "fail">;

/** Each running agent of a user's, with the absolute path of its file. */
const running = new Map<Run, string>();

/** Makes an error that nothing catches end the agent whose code threw it, and no other. */
export function catchStrayErrors(file: string, run: Run): void {
  running.set(run, file);
  run.signal.addEventListener("abort", () => running.delete(run));
  // These stay, since an agent that has stopped may have left more such errors on their way.
  addEventListener("unhandledrejection", onRejection);
  addEventListener("error", onError);
}

function onRejection(event: PromiseRejectionEvent): void {
  failOwners(event.reason, event);
}

function onError(event: ErrorEvent): void {
  failOwners(event.error, event);
}

function failOwners(error: unknown, event: Event): void {
  const place = placeInUserCode(error);
  if (place === undefined) return;
  event.preventDefault();
  for (const [run, file] of running) {
    if (filesOfProgram(file).includes(place.file)) run.fail(error);
  }
}
