import { InputError, quote } from "../../core/errors.ts";
import type { Prompt, Steer } from "../../mqtt/topics/wizard.ts";
import type { Answer, Guide, WizardContext } from "./wizard.ts";

/** The guide for one run of one step. */
export class StepGuide implements Guide {
  readonly #ending = new AbortController();
  readonly signal: AbortSignal;
  hasShown = false;
  #prompt: Prompt = { text: "" };
  #answer: Answer | undefined;
  #wake = (): void => {};
  #nudged = (_pan_deg: number, _tilt_deg: number): void => {};

  constructor(
    readonly context: WizardContext,
    private readonly hooks: { shown(prompt: Prompt): void; keep(): void },
  ) {
    this.signal = AbortSignal.any([this.#ending.signal, context.signal]);
  }

  show(prompt: Prompt): void {
    this.signal.throwIfAborted();
    this.hasShown = true;
    this.#prompt = prompt;
    this.hooks.shown(prompt);
  }

  async ask(prompt: Prompt): Promise<Answer> {
    this.#answer = undefined;
    this.show(prompt);
    await new Promise<void>((resolve) => this.#wake = resolve);
    this.signal.throwIfAborted();
    return this.answered()!;
  }

  answered(): Answer | undefined {
    const answer = this.#answer;
    this.#answer = undefined;
    return answer;
  }

  onNudge(listener: (pan_deg: number, tilt_deg: number) => void): void {
    this.#nudged = listener;
  }

  async sleep(time_ms: number): Promise<void> {
    await this.context.clock.sleep(time_ms, this.signal);
    this.signal.throwIfAborted();
  }

  keep(): void {
    this.signal.throwIfAborted();
    this.hooks.keep();
  }

  /** Takes the operator's answer, if it fits the prompt. */
  answer({ choice = "", value = NaN }: Steer): void {
    const { choices = [], number } = this.#prompt;
    if (!choices.some(({ id }) => id === choice)) throw new InputError(`${quote(choice)} is not a choice just now`);
    if (number && !(value >= number.min && value <= number.max)) {
      throw new InputError(`${number.label} must be from ${number.min} to ${number.max} ${number.unit}`);
    }
    this.#answer = { choice, value };
    this.#wake();
  }

  nudge({ pan_deg = 0, tilt_deg = 0 }: Steer): void {
    if (!this.#prompt.pad) throw new InputError("there is nothing to steer just now");
    this.#nudged(pan_deg, tilt_deg);
  }

  end(): void {
    this.#ending.abort();
    this.#wake();
  }
}
