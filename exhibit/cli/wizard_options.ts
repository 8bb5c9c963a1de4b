import type { Steer, WizardRun } from "../../mqtt/topics/wizard.ts";
import { typedNudge } from "./nudging.ts";

/** One way of showing a wizard in the terminal and of taking the answers. */
export interface Dialogue extends Disposable {
  show(run: WizardRun): void;
}

/** What a dialogue can do to the wizard. */
export interface Steering {
  /** Resolves when the wizard has taken the request, or when its refusal has been shown. */
  send(request: Steer): Promise<void>;
  /** Pauses the wizard and ends the dialogue. */
  leave(): void;
}

export interface Option {
  /** What to type. Any unambiguous start of it will do. */
  readonly word: string;
  readonly label: string;
  readonly usual?: boolean;
  readonly request: Steer;
}

export function optionsOf({ status, step, prompt: { choices = [] } }: WizardRun): Option[] {
  const action = (word: Steer["action"], label: string): Option => ({ word, label, request: { action: word } });
  return [
    ...choices.map(({ id, label, usual }): Option => ({
      word: id,
      label,
      usual,
      request: { action: "answer", choice: id },
    })),
    ...status === "review" ? [action("accept", "Save and use it")] : [action("pause", "")],
    ...step > 0 ? [action("back", "")] : [],
    action("abandon", ""),
  ];
}

/** The request that a typed line stands for, if any. */
export function interpret(line: string, run: WizardRun): Steer | undefined {
  const typed = line.trim().toLowerCase();
  const options = optionsOf(run);
  const usual = options.find((option) => option.usual)?.request;
  const number = /^(\d+(?:[.,]\d+)?) *\p{L}*$/u.exec(typed);
  if (run.prompt.number && number && typed.replace(/[\d., ]/g, "").replace(run.prompt.number.unit, "") === "") {
    return usual && { ...usual, value: Number(number[1].replace(",", ".")) };
  }
  if (typed === "") return usual;
  if (run.prompt.pad && typedNudge(typed)) return typedNudge(typed);
  const matching = options.filter(({ word }) => word.startsWith(typed));
  return matching.length === 1 ? matching[0].request : undefined;
}
