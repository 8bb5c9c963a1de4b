// The same behaviour as stimulator/stimulator.c, for the twin. One set of tests runs on both.
import { Deframer } from "./deframer.ts";
import {
  COMMAND,
  decodeOrder,
  ECHO_LASTS_MS,
  encodeReport,
  type Limits,
  REPORT_EVERY_MS,
  TICKS_PER_US,
} from "./stimulator_frame.ts";

const TICKS_PER_MS = 1000 * TICKS_PER_US;
const ticks = (time_ms: number): number => Math.round(TICKS_PER_MS * time_ms) >>> 0;

export interface StimulatorPins {
  pulse(channel: number, start_ms: number): void;
  send(bytes: Uint8Array): void;
}

/** One stimulator, from power-on. Times are by its own clock. */
export class StimulatorModel {
  lamps = 0;
  readonly #frames = new Deframer(COMMAND.slots);
  readonly #channels = [0, 1].map(() => ({ rate_hz: 0, last_ms: 0 }));
  #armedUntil_ms = -Infinity;
  #now_ms = 0;

  constructor(private readonly limits: Limits, private readonly pins: StimulatorPins) {}

  receive(bytes: Uint8Array): void {
    this.#frames.push(bytes, (frame) => {
      const order = decodeOrder(frame);
      if (order === undefined) return;
      if (order.kind === "stop") return this.#disarm();
      const lasts_ms = this.#now_ms + ECHO_LASTS_MS - ((ticks(this.#now_ms) - order.echo) >>> 0) / TICKS_PER_MS;
      if (lasts_ms <= this.#now_ms || (order.kind === "run" && this.#armedUntil_ms <= this.#now_ms)) return;
      this.#armedUntil_ms = lasts_ms;
      if (order.kind === "arm") return;
      this.#channels.forEach((channel, i) => channel.rate_hz = Math.min(order.rates_hz[i], this.limits.most_rate_hz));
      this.lamps = order.lamps;
    });
  }

  runTo(time_ms: number): void {
    while (this.#now_ms + 1 <= time_ms) {
      const now_ms = ++this.#now_ms;
      if (now_ms >= this.#armedUntil_ms) this.#disarm();
      this.#channels.forEach((channel, i) => {
        const due_ms = channel.last_ms + 1000 / channel.rate_hz;
        if (due_ms < now_ms + 1) {
          channel.last_ms = Math.max(due_ms, now_ms);
          this.pins.pulse(i, channel.last_ms);
        }
      });
      if (now_ms % REPORT_EVERY_MS !== 0) continue;
      const pulses = this.#channels.map(({ last_ms }) => ticks(last_ms));
      const armed = this.#armedUntil_ms > now_ms;
      this.pins.send(encodeReport({ ...this.limits, now: ticks(now_ms), pulses, lamps: this.lamps, armed }));
    }
  }

  #disarm(): void {
    this.#armedUntil_ms = -Infinity;
    this.lamps = 0;
    for (const channel of this.#channels) channel.rate_hz = 0;
  }
}
