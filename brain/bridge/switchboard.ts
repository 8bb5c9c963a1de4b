import { InputError, quote } from "../../core/errors.ts";
import type { LEARN, Pulse } from "../../mqtt/topics/network.ts";
import { type BridgeConfig, type Stimulus, stimulusKeys, USUAL_TICKS } from "./config.ts";
import { type Control, controlsOf, HEBBIAN, isNumeral } from "./control.ts";
import type { Names } from "./names.ts";
import { Touchpad } from "./touchpad.ts";

/** That one string may lead to. More is a loop in the config. */
const MAX_STRINGS = 200;
const MAX_ADDED_STIMULI = 100;

/** What a switchboard acts through. Each promise rejects with the cause if it is refused. */
export interface Exchange {
  names(): Names;
  /** Every string passes here once, before it is acted on. */
  announce(text: string, from: string, isControl: boolean): void;
  pulse(pulses: Pulse[]): Promise<unknown>;
  learn(request: ReturnType<typeof LEARN.schema.parse>): Promise<unknown>;
  keep(action: "save" | "load", name: string): Promise<unknown>;
  pace(speed: number): Promise<unknown>;
  reload(): Promise<unknown>;
}

/** Turns strings into stimuli, controls and further strings (Thibeault 2012, 3.2.3 and 3.2.7). */
export class Switchboard {
  readonly touchpad: Touchpad;
  readonly #added = new Map<string, Stimulus>();

  constructor(private config: BridgeConfig, private readonly exchange: Exchange) {
    this.touchpad = new Touchpad(config.bindings);
  }

  reconfigure(config: BridgeConfig): void {
    this.config = config;
    this.touchpad.bindings = config.bindings;
  }

  /** Resolves when all that it leads to at once has been done: to whether it was a control. A string that is bound to nothing is no error. */
  async hear(text: string, from: string, budget = { left: MAX_STRINGS }): Promise<boolean> {
    if (budget.left-- <= 0) throw new InputError(`the config goes round in a circle, through ${quote(text)}`);
    const controls = controlsOf(text);
    if (controls === undefined) this.touchpad.notice(text);
    this.exchange.announce(text, from, controls !== undefined);
    const further = async (texts: readonly string[]): Promise<void> => {
      for (const each of texts) await this.hear(each, "bridge", budget);
    };
    for (const control of controls ?? []) await further(await this.#obey(control));
    if (controls) return true;
    const pulses = [...this.config.stimuli, ...this.#added.values()].flatMap((stimulus) =>
      this.#pulseOf(stimulus, text) ?? []
    );
    await further(this.config.controls.filter(({ command }) => command === text).map(({ output }) => output));
    if (pulses.length > 0) await this.exchange.pulse(pulses);
    return false;
  }

  #pulseOf(
    { type, command, connection, output, gain, frequency, duration, num_outputs }: Stimulus,
    text: string,
  ): Pulse | undefined {
    const words = type === "DYNAMIC_OUTPUT" && text.startsWith(`${command} `)
      ? text.slice(command.length).trim().split(/\s+/)
      : undefined;
    if (text !== command && words === undefined) return undefined;
    if (words ? !words.every(isNumeral) : output === undefined) {
      throw new InputError(`${command} must be followed by numbers, such as 0.5`);
    }
    const steps = duration ?? frequency ?? USUAL_TICKS;
    return {
      population: this.exchange.names().population(connection),
      levels: (words?.map(Number) ?? [output!]).map((level) => gain * level),
      steps,
      every: frequency ?? steps,
      times: num_outputs,
    };
  }

  /** Returns the strings that it leads to. */
  async #obey({ verb, words: [first, second, ...rest] }: Control): Promise<string[]> {
    const { exchange, touchpad } = this;
    if (verb === "KEY") return touchpad.press(first);
    if (verb === "GRADE") return touchpad.grade(Number(first));
    if (verb === "SAVE" || verb === "LOAD") await exchange.keep(verb === "SAVE" ? "save" : "load", first);
    else if (verb === "STOP" || verb === "START") await exchange.pace(Number(verb === "START"));
    else if (verb === "RELOAD") await exchange.reload();
    else if (verb === "ADDSTIM") {
      const key = `${first} ${exchange.names().population(second)}`;
      const { data } = stimulusKeys.safeParse({
        type: "STATIC_OUTPUT",
        command: first,
        connection: second,
        output: rest[0],
        duration: rest[1],
      });
      if (!data) throw new InputError("ADDSTIM takes a short string, a level up to 1e9, and a whole number of ticks");
      if (!this.#added.has(key) && this.#added.size >= MAX_ADDED_STIMULI) {
        throw new InputError(`${MAX_ADDED_STIMULI} stimuli have been added already`);
      }
      this.#added.set(key, data);
    } else {
      const change = verb === "SETHEBBIAN"
        ? HEBBIAN[second as keyof typeof HEBBIAN]
        : { [{ REWARD: "reward", SETWEIGHT: "weight", SCALEWEIGHT: "scale" }[verb]]: Number(second) };
      await Promise.all(
        exchange.names().projections(first).map((projection) => exchange.learn({ projection, ...change })),
      );
    }
    return [];
  }
}
