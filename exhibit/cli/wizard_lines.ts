import process from "node:process";
import { createInterface } from "node:readline";
import type { WizardRun } from "../../mqtt/topics/wizard.ts";
import { TYPED_NUDGE_HINT } from "./nudging.ts";
import type { Terminal } from "./terminal.ts";
import { type Dialogue, interpret, type Steering } from "./wizard_options.ts";
import { hints, isBusy, NOT_A_CHOICE, stepLines } from "./wizard_text.ts";

/** A wizard for a script or a pipe: plain text out, and one answer on each line in. */
export class LineDialogue implements Dialogue {
  readonly #lines = createInterface({ input: process.stdin, terminal: false });
  #run: WizardRun | undefined;
  #shown = "";

  constructor(private readonly steering: Steering, private readonly terminal: Terminal) {
    this.#lines.on("line", (line) => this.#answer(line));
    this.#lines.once("close", steering.leave);
  }

  show(run: WizardRun): void {
    this.#run = run;
    const text = isBusy(run) ? run.prompt.text : ["", ...stepLines(run), run.prompt.text, choices(run)].join("\n");
    if (text === this.#shown) return;
    this.#shown = text;
    this.terminal.note(text);
  }

  [Symbol.dispose](): void {
    this.#lines.off("close", this.steering.leave).close();
  }

  #answer(line: string): void {
    if (this.#run === undefined) return;
    const request = interpret(line, this.#run);
    if (request) this.steering.send(request);
    else this.terminal.note(`${NOT_A_CHOICE}\n${choices(this.#run)}`);
  }
}

function choices(run: WizardRun): string {
  return `${run.prompt.pad ? `  ${TYPED_NUDGE_HINT}\n` : ""}  ${hints(run)}`;
}
