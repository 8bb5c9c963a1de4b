import { Failure } from "../../core/errors.ts";
import type { Client } from "../../mqtt/client.ts";
import { STEER, type Steer, WIZARD, type WizardRun } from "../../mqtt/topics/wizard.ts";
import type { Terminal } from "./terminal.ts";
import { LineDialogue } from "./wizard_lines.ts";
import type { Dialogue, Steering } from "./wizard_options.ts";
import { PromptDialogue } from "./wizard_prompts.ts";

const FIRST_WORD_MS = 5000;
const STEER_TIMEOUT_MS = 30_000;

/** Steers a running site's wizard from standard input, until it is saved, abandoned or paused. */
export async function converse(
  { bus, clock, time, failed }: Client,
  { agent, subject, signal }: { agent: string; subject: string; signal: AbortSignal },
  terminal: Terminal,
): Promise<WizardRun> {
  const steer = (request: Steer) => bus.request(STEER, agent, request, { timeout_ms: STEER_TIMEOUT_MS });
  let heard = false;
  let run: WizardRun | undefined;
  let changed = (): void => {};
  bus.subscribe(WIZARD, (view, origin) => {
    if (origin.agent !== agent) return;
    heard = true;
    run = view.run;
    changed();
  });
  // Commands carry deadlines in site time, which a laptop's own clock may be far from.
  for (let waited_ms = 0; !(heard && time.offset()) && waited_ms < FIRST_WORD_MS; waited_ms += 50) {
    await clock.sleep(50);
  }
  if (!heard) throw new Failure(`the ${agent} agent is not running; start the site with up or demo, or use --twin`);
  const earlier = run;
  if (earlier === undefined || isOver(earlier) || earlier.subject !== subject) {
    await steer({ action: "start", subject });
  } else terminal.note(`Going on with the unfinished calibration. To start afresh, choose abandon.`);
  if (earlier?.status === "paused") await steer({ action: "resume" });

  const { promise: ended, resolve: end, reject } = Promise.withResolvers<WizardRun>();
  const steering: Steering = {
    send: (request) => steer(request).then(() => {}, (error) => terminal.note(error.message)),
    leave(): void {
      if (run?.status === "running") steer({ action: "pause" }).catch(reject);
      else end(run!);
    },
  };
  const atKeyboard = Deno.stdin.isTerminal() && Deno.stderr.isTerminal();
  using dialogue: Dialogue = atKeyboard ? new PromptDialogue(steering) : new LineDialogue(steering, terminal);
  changed = () => {
    if (run === undefined || (run === earlier && run.status !== "running" && run.status !== "review")) return;
    if (isOver(run) || run.status === "paused") end(run);
    else dialogue.show(run);
  };
  changed();
  signal.addEventListener("abort", steering.leave);
  try {
    return await Promise.race([ended, failed]);
  } finally {
    changed = () => {};
    signal.removeEventListener("abort", steering.leave);
  }
}

function isOver({ status }: WizardRun): boolean {
  return status === "saved" || status === "abandoned";
}
