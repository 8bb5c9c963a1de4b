import { clamp } from "../../../core/arithmetic.ts";
import { blankReading, FULL_SCALE, SENSORS } from "../../../firmware/ring_frame.ts";
import { FIRMATA_BAUD } from "../../firmata/pins.ts";
import { FirmataSession, MODE } from "../../firmata/session.ts";
import type { Link } from "../../link/link.ts";
import type { Chain, ChainSetting, Diagnosis } from "../chain.ts";
import { HostReflexes } from "../host_reflexes.ts";
import { type BoardConfig, channelsOf, usesOf } from "./config.ts";
import { Lamps } from "./lamps.ts";

/** A silent board is greeted again this often: seldom enough for a bootloader to give up waiting in between. */
const GREET_EVERY_S = 3;
const TWELVE_BITS = 4096;
/** The thermometer's response and range, from its data sheet. */
const TMP36 = { zero_v: 0.5, c_per_v: 100, least_c: -40, most_c: 125 };

/** Drives one board that runs StandardFirmata. It reports at its own pace, and is sent the colours that change. */
export class Board implements Chain {
  damaged = 0;
  readonly #config: BoardConfig;
  readonly #setting: ChainSetting;
  readonly #channels: readonly number[];
  readonly #link: Link;
  readonly #lamps: Lamps;
  readonly #reflexes: HostReflexes;
  readonly #reading = blankReading();
  /** By channel, since the last full answer. */
  readonly #shares = new Map<number, number>();
  #session: FirmataSession | undefined;
  #stage: "greeted" | "heard" | "restarted" | "reporting" = "greeted";
  #misfit: string | undefined;
  #quietCycles = 0;

  constructor(config: BoardConfig, setting: ChainSetting) {
    this.#setting = setting;
    const { name, context, outage } = setting;
    this.#config = config;
    this.#channels = channelsOf(config);
    this.#lamps = new Lamps(config);
    this.#reflexes = new HostReflexes(config.tiles.length, context.clock);
    // johnny-five keeps the lamps for ever, and must not keep this agent through them.
    context.defer(() => this.#hangUp());
    this.#link = context.link({ name, address: config.link, baud: FIRMATA_BAUD, writesWhileClosed: true }, {
      up: () => {
        outage.linkUp();
        this.#stage = "greeted";
        this.#misfit = undefined;
        this.#greet();
      },
      down: (reason) => {
        this.#hangUp();
        outage.linkDown(reason);
      },
      data: (bytes) => {
        if (this.#stage === "greeted") this.#stage = "heard";
        if (this.#session?.hear(bytes) !== false) return;
        this.damaged++;
        this.#greet();
      },
      // A board holds its lamps for ever, and nothing would then run their thermal cut-out.
      safeState: () => {
        const pins = config.pins.flatMap(({ lamp }) => lamp);
        const board = this.#stage === "reporting" ? this.#session : undefined;
        return board ? [board.dutyMessages(pins, Number(config.common_anode))] : [];
      },
    });
  }

  configure(configs: readonly Uint8Array[]): void {
    this.#reflexes.configure(configs);
  }

  cycle(orders: Uint8Array): void {
    const { outage, rate_hz } = this.#setting;
    if (outage.reopenDue) this.#link.reopen("it went quiet");
    else if (this.#session && ++this.#quietCycles > GREET_EVERY_S * rate_hz) this.#greet();
    this.#lamps.show(this.#reflexes.show(orders));
  }

  diagnose(): Diagnosis {
    if (this.#misfit) return [this.#misfit, "Correct its pins in the site file"];
    const sketch = "Check that it runs StandardFirmata, at the link's baud rate";
    const diagnoses = {
      greeted: ["does not answer", sketch],
      heard: ["sends something that is not Firmata", sketch],
      restarted: ["has restarted", "If that happens often, check its power supply"],
      reporting: ["has stopped reporting", "It may be restarting; if it stays away, check its power and its cable"],
    } as const;
    return diagnoses[this.#stage];
  }

  #hangUp(): void {
    this.#session = undefined;
    this.#lamps.detach();
    this.#shares.clear();
  }

  #greet(): void {
    this.#hangUp();
    this.#quietCycles = 0;
    const session: FirmataSession = new FirmataSession({
      write: (bytes) => this.#link.write(bytes),
      ready: () => this.#setUp(session),
      restarted: () => {
        this.#stage = "restarted";
        this.#setting.outage.interrupted();
        this.#greet();
      },
      analogue: (channel, share) => session === this.#session && this.#take(channel, share),
      damaged: () => this.damaged++,
    });
    this.#session = session;
    session.greet();
  }

  #setUp(session: FirmataSession): void {
    const { outage, rate_hz } = this.#setting;
    this.#misfit = this.#findMisfit(session);
    if (this.#misfit) return outage.rediagnose();
    this.#stage = "reporting";
    session.begin(this.#channels, Math.floor(1000 / rate_hz));
    this.#lamps.attach(session);
  }

  /** The first pin that the board does not offer for its purpose. */
  #findMisfit(board: FirmataSession): string | undefined {
    const taken = new Map<number, string>();
    for (const [position, pins] of this.#config.pins.entries()) {
      for (const { key, name, number } of usesOf(pins)) {
        const purpose = `for the ${key} of tile ${this.#setting.tileAt(position)}`;
        const pin = key === "lamp" ? number : board.pinOf(number);
        if (key === "lamp" && !board.offers(pin, MODE.pwm)) return `has no PWM on pin ${name}, ${purpose}`;
        if (key !== "lamp" && !board.offers(pin, MODE.analogue)) return `has no analogue pin ${name}, ${purpose}`;
        if (taken.has(pin)) return `cannot spare pin ${name} ${purpose}: it is the same pin as ${taken.get(pin)}`;
        taken.set(pin, name);
      }
    }
    return undefined;
  }

  #take(channel: number, share: number): void {
    if (this.#misfit || !this.#channels.includes(channel)) return;
    this.#shares.set(channel, share);
    // A board reports its channels in order, so the last one ends a set that was sampled together.
    if (channel !== this.#channels.at(-1) || this.#shares.size < this.#channels.length) return;
    const reading = this.#reading;
    this.#config.pins.forEach(({ sensors, temperature }, position) => {
      for (let i = 0; i < SENSORS; i++) {
        reading.counts[i] = Math.min(FULL_SCALE, Math.round(TWELVE_BITS * (this.#shares.get(sensors[i]) ?? NaN)));
      }
      reading.temperature_c = temperature === undefined ? NaN : this.#celsius(this.#shares.get(temperature)!);
      this.#setting.reading(position, this.#reflexes.sense(position, reading));
    });
    this.#shares.clear();
    this.#quietCycles = 0;
    this.#setting.outage.answered();
  }

  #celsius(share: number): number {
    const volts = share * this.#config.reference_v;
    return clamp(Math.round((volts - TMP36.zero_v) * TMP36.c_per_v), TMP36.least_c, TMP36.most_c);
  }
}
