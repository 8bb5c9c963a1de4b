import { createHash } from "node:crypto";
import type { Clock } from "./clock.ts";
import type { Log } from "./log.ts";
import type { Credentials } from "./secret.ts";

const MAX_GUESSES = 10;
const PERIOD_MS = 60_000;
/** Further addresses share one allowance, so that changing address wins no more guesses. */
const MAX_ADDRESSES = 100;
const THE_REST = "further addresses";

/** Slows the guessing of passwords: an address that has made ten wrong guesses within a minute waits for a minute. */
export class Lockout {
  readonly #records = new Map<string, { readonly guesses: Set<string>; until_ms: number }>();

  constructor(private readonly clock: Clock, private readonly log: Log) {}

  /** Until then even the right login must be refused, or the answer would still tell right from wrong. */
  wait_s(address: string): number {
    const record = this.#records.get(this.#keyOf(address));
    if (record === undefined || record.guesses.size < MAX_GUESSES) return 0;
    return Math.ceil((record.until_ms - this.clock.now_ms()) / 1000);
  }

  /** The same guess counts once, so a kiosk with an old password locks out nobody who shares its address. */
  failed(address: string, guess: Credentials): void {
    const key = this.#keyOf(address);
    const until_ms = this.clock.now_ms() + PERIOD_MS;
    const record = this.#records.get(key) ?? { guesses: new Set(), until_ms };
    this.#records.set(key, record);
    record.guesses.add(createHash("sha256").update(JSON.stringify(guess)).digest("hex"));
    if (record.guesses.size < MAX_GUESSES) return;
    record.until_ms = until_ms;
    this.log.warn(`${MAX_GUESSES} wrong logins from ${key}; refusing more for ${PERIOD_MS / 1000} s`);
  }

  #keyOf(address: string): string {
    for (const [key, { until_ms }] of this.#records) if (until_ms <= this.clock.now_ms()) this.#records.delete(key);
    return this.#records.has(address) || this.#records.size < MAX_ADDRESSES ? address : THE_REST;
  }
}
