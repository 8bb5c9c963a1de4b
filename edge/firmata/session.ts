import { EventEmitter } from "node:events";
import bindTransport from "firmata-io";

/** Firmata's numbers for the pin modes that we need. */
export const MODE = { output: 1, analogue: 2, pwm: 3 } as const;

/** The part of a firmata-io board that we use. The package has no types. */
interface FirmataIo extends EventEmitter {
  readonly pins: readonly { readonly supportedModes: readonly number[]; readonly analogChannel?: number }[];
  readonly RESOLUTION: { readonly ADC: number; readonly PWM: number };
  /** The message that is being read. */
  readonly buffer: readonly number[];
  readonly reportVersionTimeoutId: ReturnType<typeof setTimeout>;
  reportVersion(done: () => void): void;
  queryFirmware(done: () => void): void;
  reset(): void;
  setSamplingInterval(interval_ms: number): void;
  reportAnalogPin(channel: number, on: 0 | 1): void;
  pinMode(pin: number, mode: number): void;
  pwmWrite(pin: number, value: number): void;
  digitalWrite(pin: number, value: number): void;
}

const Firmata: new (transport: EventEmitter) => FirmataIo = bindTransport.Firmata;
const END_SYSEX = 0xf7;
const EXTENDED_ANALOGUE = [0xf0, 0x6f];
const LAST_DATA_BYTE = 0x7f;
/** Several times the capabilities of a Mega, which is the longest message. */
const MAX_MESSAGE_BYTES = 4096;

export interface FirmataSessionEvents {
  write(bytes: Uint8Array): void;
  /** The board has listed its pins. */
  ready(): void;
  /** It has announced itself again, and so has forgotten everything. */
  restarted(): void;
  /** `share` is of the converter's range, from 0 to just under 1. */
  analogue(channel: number, share: number): void;
  damaged(): void;
}

/** One session with a board, through firmata-io, which can shake hands only once. It holds nothing to release. */
export class FirmataSession {
  readonly #transport: EventEmitter;
  readonly #io: FirmataIo;
  readonly #events: FirmataSessionEvents;
  /** What the library has told us of the bytes in hand. It waits, so that our errors are not taken for the parser's. */
  readonly #news: (() => void)[] = [];

  constructor(events: FirmataSessionEvents) {
    this.#events = events;
    this.#transport = Object.assign(new EventEmitter(), {
      write(bytes: Uint8Array, done: () => void): void {
        events.write(bytes);
        done();
      },
    });
    const io = new Firmata(this.#transport);
    this.#io = io;
    // The library would wait five real seconds before it asks a board that does not announce itself.
    clearTimeout(io.reportVersionTimeoutId);
    io.once("ready", () => {
      this.#news.push(events.ready);
      io.once("reportversion", () => this.#news.push(events.restarted));
      io.on("analog-read", ({ pin, value }: { pin: number; value: number }) => {
        // Firmata has no checksum, but a lost byte pulls the next command into the value.
        const sound = io.buffer[1] <= LAST_DATA_BYTE && value <= io.RESOLUTION.ADC;
        this.#news.push(sound ? () => events.analogue(pin, value / (io.RESOLUTION.ADC + 1)) : events.damaged);
      });
    });
  }

  /** Asks who is there, for a board that does not restart when its port is opened. */
  greet(): void {
    // An earlier host may have died in the middle of a message.
    this.#events.write(Uint8Array.of(END_SYSEX));
    this.#io.reportVersion(() => {});
    this.#io.queryFirmware(() => {});
  }

  /** False if the bytes have confused the library for good. */
  hear(bytes: Uint8Array): boolean {
    try {
      this.#transport.emit("data", bytes);
    } catch {
      return false;
    }
    for (const tell of this.#news.splice(0)) tell();
    return this.#io.buffer.length <= MAX_MESSAGE_BYTES;
  }

  offers(pin: number, mode: number): boolean {
    return this.#io.pins[pin]?.supportedModes.includes(mode) ?? false;
  }

  /** -1 if the board has no such channel. */
  pinOf(channel: number): number {
    return this.#io.pins.findIndex(({ analogChannel }) => analogChannel === channel);
  }

  /** Undoes whatever an earlier host set up, and has the channels reported. */
  begin(channels: readonly number[], interval_ms: number): void {
    this.#io.reset();
    this.#io.setSamplingInterval(interval_ms);
    for (const channel of channels) this.#io.reportAnalogPin(channel, 1);
  }

  /** Sets some pins' duty, even after half a message. The library would send these, and cannot just make them. */
  dutyMessages(pins: readonly number[], share: number): Uint8Array {
    const value = Math.round(share * this.#io.RESOLUTION.PWM);
    const parts = [value & LAST_DATA_BYTE, value >> 7 & LAST_DATA_BYTE, ...value >> 14 ? [value >> 14] : []];
    return Uint8Array.of(END_SYSEX, ...pins.flatMap((pin) => [...EXTENDED_ANALOGUE, pin, ...parts, END_SYSEX]));
  }

  setMode(pin: number, mode: number): void {
    this.#io.pinMode(pin, mode);
  }

  setLevel(pin: number, isHigh: boolean): void {
    this.#io.digitalWrite(pin, Number(isHigh));
  }

  /** `share` is from 0 to 1. */
  setDuty(pin: number, share: number): void {
    this.#io.pwmWrite(pin, Math.round(share * this.#io.RESOLUTION.PWM));
  }
}
