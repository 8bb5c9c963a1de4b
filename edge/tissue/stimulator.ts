import { Deframer } from "../../firmware/deframer.ts";
import { RING_BAUD } from "../../firmware/ring_frame.ts";
import {
  centihertz,
  decodeReport,
  encodeOrder,
  type Limits,
  REPORT,
  type Report,
  STOP,
  TICKS_PER_US,
} from "../../firmware/stimulator_frame.ts";
import { type Sided, STIMULUS_LASTS_MS } from "../../mqtt/topics/tissue.ts";
import { describeLink } from "../link/address.ts";
import type { EdgeContext } from "../link/context.ts";
import type { Link } from "../link/link.ts";
import { ClockFit } from "./clock_fit.ts";
import type { StimulatorConfig } from "./config.ts";

export const STIMULATOR_DEVICE = "stimulator";
const ORDER_EVERY_MS = 50;
/** Long enough for an Arduino to restart. */
const SILENCE_MS = 4000;
/** Between two reports, its clock and the host's differ by more than this only if it has restarted. */
const RESTART_S = 1;
const seconds = (ticks: number): number => ticks / TICKS_PER_US / 1e6;

/** Keeps a stimulator at the wanted rates, and says when its pulses came, in seconds of the host's clock. */
export class Stimulator {
  rates_hz: Sided = [0, 0];
  readonly counts: [number, number] = [0, 0];
  /** Every pulse before this has been told of. */
  known_s = -Infinity;
  fit: ClockFit = new ClockFit();
  readonly #link: Link;
  readonly #frames = new Deframer(REPORT.slots);
  #lamp: number | undefined;
  #wantedUntil_ms = -Infinity;
  #report: Report | undefined;
  #heard_ms: number;
  #device_s = 0;
  #fault: string | undefined;

  constructor(
    private readonly config: StimulatorConfig,
    private readonly events: { pulse(side: number, at_s: number): void; heard(): void },
    private readonly context: EdgeContext,
  ) {
    const { clock } = context;
    this.#heard_ms = clock.now_ms();
    this.#link = context.link({ name: STIMULATOR_DEVICE, address: config.link, baud: RING_BAUD }, {
      up: () => {
        this.#fault = undefined;
        this.#frames.reset();
      },
      down: (reason) => this.#fault = reason,
      data: (bytes) => {
        this.#frames.push(bytes, (frame) => this.#hear(decodeReport(frame)));
        events.heard();
      },
      safeState: () => [encodeOrder(STOP)],
    });
    clock.every(ORDER_EVERY_MS, () => {
      this.#order();
      this.#watch();
    });
  }

  /** It is being heard, and has the site's limits. */
  get isReady(): boolean {
    const isHeard = this.context.clock.now_ms() - this.#heard_ms < STIMULUS_LASTS_MS;
    return isHeard && this.#report !== undefined && isSame(this.#report, this.config);
  }

  get damaged(): number {
    return this.#frames.damaged;
  }

  want(rates_hz: Sided, lamp: number | undefined, for_ms: number): void {
    this.rates_hz = rates_hz;
    this.#lamp = lamp;
    this.#wantedUntil_ms = this.context.clock.now_ms() + for_ms;
    this.#order();
  }

  #order(): void {
    const report = this.#report;
    const { width_us } = this.config;
    if (this.context.clock.now_ms() >= this.#wantedUntil_ms) {
      this.rates_hz = [0, 0];
      this.#lamp = undefined;
    }
    if (!report || !this.isReady || !(this.#lamp || this.rates_hz.some(Boolean))) {
      if (report?.armed) this.#link.write(encodeOrder(STOP));
      return;
    }
    const order = { echo: report.now, rates_hz: this.rates_hz, width_us, lamps: this.#lamp ? 1 << this.#lamp - 1 : 0 };
    if (!report.armed) this.#link.write(encodeOrder({ ...order, kind: "arm" }));
    this.#link.write(encodeOrder({ ...order, kind: "run" }));
  }

  #hear(report: Report | undefined): void {
    if (report === undefined) return;
    const last = this.#report;
    const now_ms = this.context.clock.now_ms();
    const passed_s = seconds(report.now - (last?.now ?? 0) | 0);
    const isNew = !last || passed_s < 0 || passed_s > (now_ms - this.#heard_ms) / 1000 + RESTART_S;
    if (isNew) this.fit = new ClockFit();
    this.#report = report;
    this.#heard_ms = now_ms;
    this.#device_s = isNew ? 0 : this.#device_s + passed_s;
    this.fit.add(this.#device_s, now_ms / 1000);
    this.known_s = this.fit.toHost(this.#device_s);
    report.pulses.forEach((ticks, side) => {
      if (isNew || ticks === last.pulses[side] || ticks === 0) return;
      this.counts[side]++;
      this.events.pulse(side, this.fit.toHost(this.#device_s + seconds(ticks - report.now | 0)));
    });
  }

  #watch(): void {
    const { clock, alerts } = this.context;
    const report = this.#report;
    const name = `The stimulator (${describeLink(this.config.link)})`;
    if (clock.now_ms() - this.#heard_ms > SILENCE_MS) {
      const cause = this.#fault ? `cannot be reached: ${this.#fault}` : "does not answer";
      alerts.raise(
        "stimulator",
        `${name} ${cause}. Nothing is stimulated. Check its cable, and that it has been flashed.`,
      );
      if (this.#fault === undefined) {
        this.#heard_ms = clock.now_ms() - STIMULUS_LASTS_MS;
        this.#link.reopen("it does not answer");
      }
    } else if (report && !isSame(report, this.config)) {
      alerts.raise(
        "stimulator",
        `${name} is limited to ${report.most_rate_hz} Hz and ${report.most_width_us} µs, which is not what the site ` +
          "file says. It stays disarmed. Build its firmware again, and flash it.",
      );
    } else if (this.isReady) alerts.clear("stimulator");
  }
}

function isSame(a: Limits, b: Limits): boolean {
  return centihertz(a.most_rate_hz) === centihertz(b.most_rate_hz) && a.most_width_us === b.most_width_us;
}
