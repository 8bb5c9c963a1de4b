import type { Alerts } from "../../mqtt/presence.ts";

/** A chain that has missed this many cycles is not waited for. It covers a USB adapter's 16 ms of buffering. */
export const MISSED_CYCLES = 3;
/** At the start, there must be time for a board's bootloader. */
const SILENCE_S = { lost: 0.5, at_start: 4, reopen: 6 };

export interface OutageOptions {
  readonly alerts: Alerts;
  readonly alert: string;
  /** Such as "Ring a (serial:/dev/ttyUSB0)". */
  readonly title: string;
  readonly tiles: number;
  readonly rate_hz: number;
  diagnose(): readonly [fault: string, remedy: string];
  answered(): void;
  /** Nothing is known of the tiles until they answer again. */
  lost(): void;
}

/**
 * Watches one chain for silence, and keeps its alert. Silence is counted in cycles, not time, so that a pause of this
 * process is not blamed on the tiles.
 */
export class Outage {
  readonly #options: OutageOptions;
  #state: "starting" | "running" | "lost" = "starting";
  #silentCycles = 0;
  #cyclesSinceOpened = 0;
  #linkFault: string | undefined;

  constructor(options: OutageOptions) {
    this.#options = options;
  }

  /** Whether an answer can be expected in this cycle. */
  get live(): boolean {
    return this.#state === "running" && this.#silentCycles <= MISSED_CYCLES;
  }

  /** Whether the driver should reopen its link in this cycle, since a dead connection looks like silence too. */
  get reopenDue(): boolean {
    // Opening a port restarts some boards, so each opening is given the whole time.
    const cycles = Math.min(this.#silentCycles, this.#cyclesSinceOpened);
    return cycles > 0 && cycles % Math.ceil(SILENCE_S.reopen * this.#options.rate_hz) === 0;
  }

  cycle(): void {
    this.#cyclesSinceOpened++;
    const limit_s = this.#state === "starting" ? SILENCE_S.at_start : SILENCE_S.lost;
    if (++this.#silentCycles > limit_s * this.#options.rate_hz && this.#state !== "lost") this.#lose();
  }

  /** Every tile has been read. */
  answered(): void {
    this.#state = "running";
    this.#silentCycles = 0;
    this.#options.alerts.clear(this.#options.alert);
    this.#options.answered();
  }

  linkUp(): void {
    this.#cyclesSinceOpened = 0;
    this.#linkFault = undefined;
  }

  linkDown(reason: string): void {
    this.#linkFault = reason;
    this.interrupted();
  }

  /** The driver knows that the tiles are gone, and need not wait for their silence. */
  interrupted(): void {
    if (this.#state === "running") this.#lose();
  }

  /** The driver has learnt more about a fault. Otherwise an alert keeps its first wording. */
  rediagnose(): void {
    if (this.#state === "lost") this.#raise();
  }

  #lose(): void {
    this.#state = "lost";
    this.#raise();
    this.#options.lost();
  }

  #raise(): void {
    const { alerts, alert, title, tiles, diagnose } = this.#options;
    const [fault, remedy] = this.#linkFault === undefined
      ? diagnose()
      : [`cannot be reached: ${this.#linkFault}`, "Check its power and its cable to this PC"];
    const effect = tiles === 1 ? "Its tile does" : `Its ${tiles} tiles do`;
    alerts.raise(alert, `${title} ${fault}. ${effect} not join in the show. ${remedy}.`);
  }
}
