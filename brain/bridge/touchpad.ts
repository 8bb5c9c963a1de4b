import { InputError, quote } from "../../core/errors.ts";
import { suggestion } from "../../core/spelling.ts";
import type { SwitchboardState } from "../../mqtt/topics/bridge.ts";
import type { Action, Binding } from "./config.ts";

const MAX_WAITING = 20_000;

/** Keys and grades (Thibeault 2012, 3.2.6). Each gives the strings that are due at once, and keeps the later ones for their ticks. */
export class Touchpad {
  #asked: { text: string; answers: { binding: Binding; action: Action }[] } | undefined;
  #waiting: { left: number; text: string; closes?: Action }[] = [];

  /** They may be replaced while strings are waiting, which still come. */
  constructor(public bindings: readonly Binding[]) {}

  get keys(): SwitchboardState["keys"] {
    return this.bindings.flatMap(({ key, about, actions }) =>
      key === undefined ? [] : { key, about: about ?? actions.map(({ output1 }) => output1).join(" ").slice(0, 200) }
    );
  }

  get prompt(): SwitchboardState["prompt"] {
    return this.#asked && { text: this.#asked.text, most: this.#asked.answers[0].binding.max_input };
  }

  /** If the string asks for a grade, it replaces the last that did. */
  notice(text: string): void {
    const answers = this.bindings.flatMap((binding) =>
      binding.actions.filter(({ ServerString }) => ServerString === text).map((action) => ({ binding, action }))
    );
    if (answers.length > 0) this.#asked = { text, answers };
  }

  press(key: string): string[] {
    const bound = this.bindings.filter((binding) => binding.key === key);
    if (bound.length === 0) {
      throw new InputError(`no key is ${quote(key)}${suggestion(key, this.keys.map((each) => each.key))}`);
    }
    return bound.flatMap((binding) => binding.actions.flatMap((action) => this.#begin(binding, action, 1)));
  }

  /** Without a prompt it does nothing, since people also speak between trials. */
  grade(grade: number): string[] {
    const { answers = [] } = this.#asked ?? {};
    if (grade < 0 || grade > (this.prompt?.most ?? Infinity)) {
      throw new InputError(`the grade must be from 0 to ${this.prompt?.most}`);
    }
    this.#asked = undefined;
    return answers.flatMap(({ binding, action }) =>
      this.#begin(binding, action, Math.min(1, grade / binding.max_input))
    );
  }

  advance(ticks: number): string[] {
    for (const each of this.#waiting) each.left -= ticks;
    const due = this.#waiting.filter(({ left }) => left <= 0).sort((a, b) => a.left - b.left);
    if (due.length > 0) this.#waiting = this.#waiting.filter(({ left }) => left > 0);
    return due.map(({ text }) => text);
  }

  #begin(binding: Binding, action: Action, share: number): string[] {
    const { type, max_ticks, silence, frequency, num_outputs, min_value, max_value } = binding;
    const value = String(Number((min_value + share * (max_value - min_value)).toPrecision(6)));
    const [first, second] = [action.output1, action.output2].map((text) => text?.replaceAll("{value}", value));
    const isTimed = type.endsWith("TIMED");
    const open = isTimed ? Math.round(share * max_ticks) : 0;
    const times = isTimed
      ? (open > 0 ? num_outputs : 0)
      : type.endsWith("REPEATED")
      ? Math.round(share * num_outputs)
      : 1;
    if (this.#waiting.length + 2 * times > MAX_WAITING) {
      throw new InputError("too many strings are waiting for their ticks");
    }
    // The end of an earlier window must not cut this one short.
    if (times > 0 && isTimed) {
      this.#waiting = this.#waiting.filter(({ closes }) => closes?.output2 !== action.output2 || !closes);
    }
    for (let n = 0; n < times; n++) {
      const start = n * (isTimed ? open + silence : frequency);
      this.#waiting.push(
        { left: start, text: first! },
        ...second ? [{ left: start + open, text: second, closes: action }] : [],
      );
    }
    return this.advance(0);
  }
}
