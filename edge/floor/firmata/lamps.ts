import five from "johnny-five";
import type { BoardConfig } from "./config.ts";
import { type Conversation, MODE } from "./conversation.ts";

/** The part of johnny-five that we use. The package has no types. */
interface JohnnyFive {
  readonly Board: {
    new (options: object): object;
    readonly cache: object[];
    readonly Pins: { readonly normalize: { clear(): void } };
  };
  readonly Led: {
    new (options: object): { brightness(level: number): void };
    readonly RGB: new (options: object) => { color(red: number, green: number, blue: number): void };
  };
}

const { Board, Led }: JohnnyFive = five;
const BRIGHTEST = 255;

/**
 * A board's lamps. johnny-five never lets go of a Led, so they are made once, on an IO plugin that outlives every
 * connection. The plugin keeps what each pin should be, sends what changes, and sends it all to a board that returns.
 */
export class Lamps {
  readonly #modes = new Map<number, number>();
  readonly #levels = new Map<number, number>();
  readonly #setters: readonly ((red: number, green: number, blue: number) => void)[];
  #conversation: Conversation | undefined;

  constructor({ pins, common_anode: isAnode }: BoardConfig) {
    const lastPin = Math.max(...pins.flatMap(({ lamp }) => lamp));
    const io = {
      name: "Link",
      MODES: { OUTPUT: 1, PWM: MODE.pwm },
      RESOLUTION: { PWM: BRIGHTEST },
      // The driver holds the pins against the real board's capabilities before it attaches the lamps.
      pins: Array.from({ length: lastPin + 1 }, () => ({ supportedModes: [MODE.pwm] })),
      pinMode: (pin: number, mode: number) => void this.#modes.set(pin, mode),
      analogWrite: (pin: number, level: number) => this.#write(pin, level),
    };
    // Given a port as well as an io, it waits for no events, and so sets no timer.
    const board = new Board({ io, port: io.name, repl: false, debug: false, sigint: false });
    this.#setters = pins.map(({ lamp }) => {
      if (lamp.length === 1) {
        const led = new Led({ board, pin: lamp[0], isAnode });
        led.brightness(0);
        return (red, green, blue) => led.brightness(Math.max(red, green, blue));
      }
      const led = new Led.RGB({ board, pins: [...lamp], isAnode });
      return (red, green, blue) => led.color(red, green, blue);
    });
    // Both of these global lists serve only to make components.
    Board.cache.splice(Board.cache.indexOf(board), 1);
    Board.Pins.normalize.clear();
  }

  attach(conversation: Conversation): void {
    this.#conversation = conversation;
    for (const [pin, mode] of this.#modes) {
      conversation.setMode(pin, mode);
      conversation.setDuty(pin, this.#levels.get(pin)! / BRIGHTEST);
    }
  }

  detach(): void {
    this.#conversation = undefined;
  }

  /** Red, green and blue for each tile. */
  show(rgb: Uint8Array): void {
    this.#setters.forEach((set, i) => set(rgb[3 * i], rgb[3 * i + 1], rgb[3 * i + 2]));
  }

  #write(pin: number, level: number): void {
    if (this.#levels.get(pin) === level) return;
    this.#levels.set(pin, level);
    this.#conversation?.setDuty(pin, level / BRIGHTEST);
  }
}
