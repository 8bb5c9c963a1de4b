import type { Block } from "../../core/wav/samples.ts";
import { eachSide, type Sided } from "../../mqtt/topics/tissue.ts";
import { Blanks } from "./blanks.ts";
import { ClockFit } from "./clock_fit.ts";
import { BLANK_BEFORE_MS, type TissueConfig } from "./config.ts";
import { Detector } from "./detector.ts";
import { Lag } from "./lag.ts";

/** Samples wait this long for a stimulator that has gone quiet. */
const PATIENCE_S = 0.3;

/** What the detectors made of some samples. */
export interface Reduced {
  /** The number of the first. */
  readonly first: number;
  readonly raw: Block;
  readonly filtered: Block;
  readonly blanked: Uint8Array;
  /** The sample at which each spike was found. */
  readonly spikes: Sided<number[]>;
  /** Those that have been reported since the last time. */
  readonly pulses: readonly { readonly side: number; readonly at: number }[];
}

/** Both electrodes of one unbroken recording, lined up with the stimulator's pulses. Times are the host's. */
export class Electrodes {
  readonly detectors: Sided<Detector>;
  readonly fit: ClockFit = new ClockFit();
  readonly lag: Lag;
  readonly #blanks: Blanks;
  readonly #held: { block: Block; arrived_s: number }[] = [];
  #pulses: { side: number; at_s: number }[] = [];
  #received = 0;

  constructor(readonly rate_hz: number, config: TissueConfig, lag_s?: number) {
    this.detectors = eachSide(() => new Detector(rate_hz, config));
    this.lag = new Lag(rate_hz, lag_s);
    this.#blanks = new Blanks(BLANK_BEFORE_MS * rate_hz / 1000, config.blank_ms * rate_hz / 1000);
  }

  pulse(side: number, at_s: number): void {
    if (this.#received > 0) this.#pulses.push({ side, at_s });
  }

  hear(block: Block, arrived_s: number): void {
    this.#received += block[0].length;
    this.fit.add(this.#received / this.rate_hz, arrived_s);
    this.#held.push({ block, arrived_s });
  }

  /** The next block, once every pulse that could spoil it is known. */
  next(known_s: number, now_s: number): Reduced | undefined {
    if (this.#held.length === 0) return undefined;
    const { block: raw, arrived_s } = this.#held[0];
    const first = this.detectors[0].samples;
    const known = this.#sampleAt(known_s - BLANK_BEFORE_MS / 1000) + this.lag.samples;
    if (!(known >= first + raw[0].length) && now_s - arrived_s < PATIENCE_S) return undefined;
    this.#held.shift();

    const pulses = this.#pulses.splice(0).sort((a, b) => a.at_s - b.at_s).map(({ side, at_s }) => {
      const at = this.#sampleAt(at_s);
      this.lag.pulse(at);
      this.#blanks.add(at + this.lag.samples);
      return { side, at: at + this.lag.samples };
    });
    this.lag.push(raw, this.detectors.map(({ threshold }) => threshold));
    const blanked = this.#blanks.mask(first, raw[0].length);
    const filtered = raw.map((samples) => samples.slice());
    const spikes = eachSide((): number[] => []);
    this.detectors.forEach((detector, side) => detector.push(filtered[side], blanked, (at) => spikes[side].push(at)));
    return { first, raw, filtered, blanked, spikes, pulses };
  }

  #sampleAt(host_s: number): number {
    return this.fit.fromHost(host_s) * this.rate_hz;
  }
}
