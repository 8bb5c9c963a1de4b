import process from "node:process";
import { setImmediate } from "node:timers";
import { isCancel, log, select, text } from "@clack/prompts";
import { printable } from "../../core/errors.ts";
import type { Steer, WizardRun } from "../../mqtt/topics/wizard.ts";
import { ArrowKeys, PAD_HINT } from "./nudging.ts";
import { type Dialogue, interpret, optionsOf, type Steering } from "./wizard_options.ts";
import { hints, isBusy, NOT_A_CHOICE, stepLines } from "./wizard_text.ts";

/** Standard output is kept for the command's result. */
const output = process.stderr;

/** A wizard for a person at a keyboard, with Clack's menus and text fields. */
export class PromptDialogue implements Dialogue {
  readonly #arrows = new ArrowKeys();
  #run: WizardRun | undefined;
  #shown = "";
  /** Withdraws the open question, when the wizard has moved on or is answered from the console. */
  #question = new AbortController();

  constructor(private readonly steering: Steering) {
    // A serial console reports no size, and Clack would then put each letter on a line of its own.
    output.columns ||= 80;
    output.rows ||= 24;
    process.stdin.on("keypress", this.#pressed);
  }

  show(run: WizardRun): void {
    this.#run = run;
    const shown = isBusy(run) ? run.prompt.text : [...stepLines(run), run.prompt.text, hints(run)].join("\n");
    if (shown === this.#shown) return;
    this.#shown = shown;
    this.#question.abort();
    this.#question = new AbortController();
    if (isBusy(run)) {
      log.message(printable(run.prompt.text), { output });
      // Keys that are pressed meanwhile are thrown away, or they would answer the next question.
      process.stdin.resume();
    } else {
      log.step(printable(stepLines(run).join("\n")), { output });
      this.#askUntilWithdrawn(run, this.#question.signal);
    }
  }

  [Symbol.dispose](): void {
    this.#question.abort();
    process.stdin.off("keypress", this.#pressed).pause();
  }

  async #askUntilWithdrawn(run: WizardRun, signal: AbortSignal): Promise<void> {
    while (!signal.aborted) {
      const request = await ask(run, signal);
      if (request) await this.steering.send(request);
      else if (!signal.aborted) this.#leave();
    }
  }

  readonly #pressed = (_text: string, key?: { name?: string; ctrl?: boolean }): void => {
    // A Ctrl-C that comes hard on the heels of an answer finds no question open.
    if (key?.ctrl && key.name === "c") return this.#leave();
    if (!this.#run?.prompt.pad) return;
    const effect = this.#arrows.press(key?.name);
    if (typeof effect === "string") this.#askAgainAfter(effect, this.#run);
    else if (effect) this.steering.send(effect);
  };

  #leave(): void {
    this.#question.abort();
    // An answer that came in the same burst of keys goes first.
    setImmediate(() => this.steering.leave());
  }

  /** Clack redraws an open question in place, so a note cannot be written under one. */
  #askAgainAfter(note: string, run: WizardRun): void {
    this.#question.abort();
    this.#question = new AbortController();
    log.info(note, { output });
    this.#askUntilWithdrawn(run, this.#question.signal);
  }
}

/** Resolves to undefined after Ctrl-C or Escape. */
function ask(run: WizardRun, signal: AbortSignal): Promise<Steer | undefined> {
  const { number, pad } = run.prompt;
  // A menu would take the arrow keys from the beam. With no usual answer, a stray Enter must choose nothing.
  const hasUsual = optionsOf(run).some(({ usual }) => usual);
  return number || pad || !hasUsual ? askForLine(run, signal) : askFromMenu(run, signal);
}

async function askFromMenu(run: WizardRun, signal: AbortSignal): Promise<Steer | undefined> {
  const options = optionsOf(run);
  const chosen = await select({
    message: printable(run.prompt.text),
    options: options.map(({ word, label }, index) => ({ value: index, label: printable(label || capitalised(word)) })),
    initialValue: options.findIndex(({ usual }) => usual),
    output,
    signal,
  });
  return isCancel(chosen) ? undefined : options[chosen].request;
}

async function askForLine(run: WizardRun, signal: AbortSignal): Promise<Steer | undefined> {
  const line = await text({
    message: printable([run.prompt.text, ...run.prompt.pad ? [PAD_HINT] : [], hints(run)].join("\n")),
    validate: (typed = "") => interpret(typed, run) ? undefined : NOT_A_CHOICE,
    output,
    signal,
  });
  return isCancel(line) ? undefined : interpret(line, run);
}

function capitalised(word: string): string {
  return word[0].toUpperCase() + word.slice(1);
}
