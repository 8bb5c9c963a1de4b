import type { Cancel, Clock } from "../../core/clock.ts";

/** From the Firmata protocol, version 2.5. */
const COMMAND = {
  digital: 0x90,
  report_analogue: 0xc0,
  analogue: 0xe0,
  start_sysex: 0xf0,
  pin_mode: 0xf4,
  end_sysex: 0xf7,
  version: 0xf9,
  reset: 0xff,
};
const SYSEX = { mapping: 0x69, capabilities: 0x6b, extended_analogue: 0x6f, firmware: 0x79, interval: 0x7a };
const MODE = { output: 1, analogue: 2, pwm: 3 };
const BITS = { analogue: 10, pwm: 8 };
const NONE = 0x7f;
const VERSION = [2, 5];
const NAME = "StandardFirmata.ino";
const DEFAULT_INTERVAL_MS = 19;
const MAX_MESSAGE_BYTES = 64;

/** What the sketch runs on. Its analogue pins are numbered after its last output. */
export interface Circuit {
  readonly pwmPins: readonly number[];
  /** Those that are only ever high or low. */
  readonly plainPins?: readonly number[];
  readonly channels: number;
  send(bytes: number[]): void;
  /** Ten bits for each channel that is wired. */
  convert(): number[];
  drive(pin: number, duty: number): void;
}

/** As much of StandardFirmata as analogue inputs and outputs need, from the end of its start-up. */
export class FirmataSketch {
  readonly #circuit: Circuit;
  readonly #clock: Clock;
  readonly #modes = new Map<number, number>();
  #reported: number[] = [];
  #message: number[] = [];
  #stopSampling: Cancel = () => {};

  constructor(circuit: Circuit, clock: Clock) {
    this.#circuit = circuit;
    this.#clock = clock;
    this.#sampleEvery(DEFAULT_INTERVAL_MS);
    this.#obey([COMMAND.version]);
    this.#obeySysex([SYSEX.firmware]);
  }

  halt(): void {
    this.#stopSampling();
  }

  hear(bytes: Uint8Array): void {
    for (const byte of bytes) {
      if (byte === COMMAND.end_sysex && this.#message[0] === COMMAND.start_sysex) {
        this.#obeySysex(this.#message.slice(1));
      }
      if (byte > NONE) this.#message = [byte];
      else if (this.#message.length < MAX_MESSAGE_BYTES) this.#message.push(byte);
      this.#obey(this.#message);
    }
  }

  /** Acts on a message at the moment when it is complete. */
  #obey(message: readonly number[]): void {
    const [command, first, second] = message;
    const kind = command & 0xf0;
    const low = command & 0x0f;
    if (message.length === 1 && command === COMMAND.version) this.#circuit.send([command, ...VERSION]);
    if (message.length === 1 && command === COMMAND.reset) {
      this.#reported = [];
      for (const pin of this.#modes.keys()) this.#setMode(pin, NONE);
    }
    if (message.length === 2 && kind === COMMAND.report_analogue && low < this.#circuit.channels) {
      this.#reported = [...this.#reported.filter((each) => each !== low), ...first ? [low] : []].sort((a, b) => a - b);
    }
    if (message.length === 3 && kind === COMMAND.analogue) this.#write(low, first | second << 7);
    for (let bit = 0; bit < 8 && message.length === 3 && kind === COMMAND.digital; bit++) {
      const pin = 8 * low + bit;
      const isHigh = (first | second << 7) >> bit & 1;
      if (this.#modes.get(pin) === MODE.output) this.#circuit.drive(pin, 255 * isHigh);
    }
    if (message.length === 3 && command === COMMAND.pin_mode) this.#setMode(first, second);
  }

  #obeySysex([kind, ...data]: readonly number[]): void {
    const { pwmPins, plainPins = [], channels, send } = this.#circuit;
    const reply = (id: number, body: number[]): void => send([COMMAND.start_sysex, id, ...body, COMMAND.end_sysex]);
    const digital = Array.from({ length: Math.max(...pwmPins, ...plainPins) + 1 }, (_, pin) => pin);
    const analogue = Array.from({ length: channels }, (_, channel) => channel);
    if (kind === SYSEX.firmware) reply(kind, [...VERSION, ...[...NAME].flatMap((letter) => [letter.charCodeAt(0), 0])]);
    if (kind === SYSEX.mapping) reply(kind + 1, [...digital.map(() => NONE), ...analogue]);
    if (kind === SYSEX.capabilities) {
      reply(kind + 1, [
        ...digital.flatMap((pin) => [
          ...plainPins.includes(pin) ? [MODE.output, 1] : [],
          ...pwmPins.includes(pin) ? [MODE.pwm, BITS.pwm] : [],
          NONE,
        ]),
        ...analogue.flatMap(() => [MODE.analogue, BITS.analogue, NONE]),
      ]);
    }
    if (kind === SYSEX.interval) this.#sampleEvery(Math.max(1, data[0] | data[1] << 7));
    if (kind === SYSEX.extended_analogue) this.#write(data[0], data[1] | data[2] << 7);
  }

  #setMode(pin: number, mode: number): void {
    this.#modes.set(pin, mode);
    this.#circuit.drive(pin, 0);
  }

  #write(pin: number, duty: number): void {
    if (this.#modes.get(pin) === MODE.pwm) this.#circuit.drive(pin, duty & 0xff);
  }

  #sampleEvery(interval_ms: number): void {
    this.#stopSampling();
    this.#stopSampling = this.#clock.every(interval_ms, () => {
      if (this.#reported.length === 0) return;
      const values = this.#circuit.convert();
      this.#circuit.send(this.#reported.flatMap((n) => [COMMAND.analogue | n, values[n] & NONE, values[n] >> 7]));
    });
  }
}
