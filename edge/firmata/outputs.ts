import five from "johnny-five";
import { type Conversation, MODE } from "./conversation.ts";

/** The part of johnny-five that we use. The package has no types. */
export interface JohnnyFive {
  readonly Board: {
    new (options: object): object;
    readonly cache: object[];
    readonly Pins: { readonly normalize: { clear(): void } };
  };
  readonly Led: {
    new (options: object): { brightness(level: number): void };
    readonly RGB: new (options: object) => { color(red: number, green: number, blue: number): void };
  };
  readonly Motor: new (options: object) => Record<"forward" | "reverse" | "speed", (level: number) => void>;
}

export const FULL_DUTY = 255;

/**
 * A board's johnny-five components. That never lets go of one, so they are made once, on an IO plugin that outlives every
 * connection. The plugin keeps what each pin should be, sends what changes, and sends it all to a board that returns.
 */
export class Outputs<Components> {
  readonly components: Components;
  readonly #modes = new Map<number, number>();
  readonly #levels = new Map<number, number>();
  #conversation: Conversation | undefined;

  constructor(pins: readonly number[], make: (five: JohnnyFive, board: object) => Components) {
    const { Board }: JohnnyFive = five;
    const write = (pin: number, level: number): void => {
      if (this.#levels.get(pin) === level) return;
      this.#levels.set(pin, level);
      this.#send(pin);
    };
    const io = {
      name: "Link",
      MODES: { OUTPUT: MODE.output, PWM: MODE.pwm },
      RESOLUTION: { PWM: FULL_DUTY },
      // The driver holds the pins against the real board's capabilities before it attaches these.
      pins: Array.from({ length: Math.max(...pins) + 1 }, () => ({ supportedModes: [MODE.output, MODE.pwm] })),
      pinMode: (pin: number, mode: number) => void this.#modes.set(pin, mode),
      analogWrite: write,
      digitalWrite: write,
    };
    // Given a port as well as an io, it waits for no events, and so sets no timer.
    const board = new Board({ io, port: io.name, repl: false, debug: false, sigint: false });
    this.components = make(five, board);
    // Both of these global lists serve only to make components.
    Board.cache.splice(Board.cache.indexOf(board), 1);
    Board.Pins.normalize.clear();
  }

  attach(conversation: Conversation): void {
    this.#conversation = conversation;
    for (const [pin, mode] of this.#modes) {
      conversation.setMode(pin, mode);
      this.#send(pin);
    }
  }

  detach(): void {
    this.#conversation = undefined;
  }

  /** Firmata has no acknowledgement, so an order that matters is repeated. */
  resend(): void {
    for (const pin of this.#modes.keys()) this.#send(pin);
  }

  #send(pin: number): void {
    const level = this.#levels.get(pin) ?? 0;
    if (this.#modes.get(pin) === MODE.pwm) this.#conversation?.setDuty(pin, level / FULL_DUTY);
    else this.#conversation?.setLevel(pin, level > 0);
  }
}
