import { componentsOn, type JohnnyFive } from "./johnny_five.ts";
import { type FirmataSession, MODE } from "./session.ts";

export const FULL_DUTY = 255;

/**
 * A board's johnny-five components. That library never lets go of one, so they are made once, on an IO plugin that outlives every
 * connection. The plugin keeps what each pin should be, sends what changes, and sends it all to a board that returns.
 */
export class Outputs<Components> {
  readonly components: Components;
  readonly #modes = new Map<number, number>();
  readonly #levels = new Map<number, number>();
  #session: FirmataSession | undefined;

  constructor(pins: readonly number[], make: (five: JohnnyFive, board: object) => Components) {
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
    this.components = componentsOn(io, make);
  }

  attach(session: FirmataSession): void {
    this.#session = session;
    for (const [pin, mode] of this.#modes) {
      session.setMode(pin, mode);
      this.#send(pin);
    }
  }

  detach(): void {
    this.#session = undefined;
  }

  /** Firmata has no acknowledgement, so an order that matters is repeated. */
  resend(): void {
    for (const pin of this.#modes.keys()) this.#send(pin);
  }

  #send(pin: number): void {
    const level = this.#levels.get(pin) ?? 0;
    if (this.#modes.get(pin) === MODE.pwm) this.#session?.setDuty(pin, level / FULL_DUTY);
    else this.#session?.setLevel(pin, level > 0);
  }
}
