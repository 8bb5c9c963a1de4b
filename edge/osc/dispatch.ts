import type { Clock } from "../../core/clock.ts";
import { InputError, quote } from "../../core/errors.ts";
import { RateLimit } from "../../core/rate_limit.ts";
import { closest } from "../../core/spelling.ts";
import { type Incoming, unpack } from "./codec.ts";
import type { Method, Wish } from "./methods.ts";
import { isPattern, matcher } from "./pattern.ts";

/** Of packets, and of messages, from all peers together. A dozen faders at 60 Hz stay under it. */
const MOST_HZ = 1000;
/** Of patterns, and of suggestions for a wrong address: each is compared with every method. */
const MOST_SEARCHES_HZ = 10;
const FURTHEST_AHEAD_MS = 60_000;
const MOST_WAITING = 1000;

export interface Outcomes {
  grant(wish: Wish): void;
  complain(cause: string): void;
}

/** Takes packets to their methods, each message at its time. */
export class Dispatcher {
  readonly #packets = new RateLimit(MOST_HZ);
  readonly #messages = new RateLimit(MOST_HZ);
  readonly #patterns = new RateLimit(MOST_SEARCHES_HZ);
  readonly #suggestions = new RateLimit(MOST_SEARCHES_HZ);
  #waiting = 0;

  constructor(
    private readonly methods: ReadonlyMap<string, Method>,
    private readonly clock: Clock,
    private readonly outcomes: Outcomes,
  ) {}

  take(packet: Uint8Array, peer: string): void {
    this.#orComplain(peer, () => {
      this.#spend(this.#packets, `${MOST_HZ} packets`);
      for (const [due_ms, messages] of Map.groupBy(unpack(packet), ({ due_ms }) => due_ms)) {
        const wishes = messages.flatMap((message) => this.#orComplain(peer, () => this.#wishesOf(message)) ?? []);
        if (wishes.length > 0) this.#grantAt(due_ms, wishes);
      }
    });
  }

  #wishesOf({ address, values }: Incoming): Wish[] {
    this.#spend(this.#messages, `${MOST_HZ} messages`);
    return this.#find(address).map(([name, method]) => {
      try {
        return method(values);
      } catch (error) {
        throw error instanceof InputError ? new InputError(`${name} ${error.message}`) : error;
      }
    });
  }

  #find(address: string): [string, Method][] {
    const method = this.methods.get(address);
    if (method) return [[address, method]];
    if (isPattern(address)) {
      this.#spend(this.#patterns, `${MOST_SEARCHES_HZ} patterns`);
      const matches = matcher(address);
      const found = [...this.methods].filter(([name]) => matches(name));
      if (found.length > 0) return found;
    }
    const meant = this.#suggestions.allows(this.clock.now_ms()) && closest(address, this.methods.keys());
    throw new InputError(`there is no address ${quote(address)}${meant ? `; did you mean ${meant}?` : ""}`);
  }

  #grantAt(due_ms: number, wishes: readonly Wish[]): void {
    const grant = (): void => wishes.forEach((wish) => this.outcomes.grant(wish));
    const wait_ms = due_ms - this.clock.wall_ms();
    if (wait_ms <= 0) return grant();
    if (wait_ms > FURTHEST_AHEAD_MS) {
      throw new InputError(`a time tag is more than ${FURTHEST_AHEAD_MS / 1000} s ahead; do the two clocks agree?`);
    }
    if (this.#waiting + wishes.length > MOST_WAITING) {
      throw new InputError(`more than ${MOST_WAITING} messages would be waiting for their time tags`);
    }
    this.#waiting += wishes.length;
    this.clock.after(wait_ms, () => {
      this.#waiting -= wishes.length;
      grant();
    });
  }

  #spend(limit: RateLimit, most: string): void {
    if (!limit.allows(this.clock.now_ms())) throw new InputError(`more than ${most} came in a second`);
  }

  #orComplain<T>(peer: string, work: () => T): T | undefined {
    try {
      return work();
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      this.outcomes.complain(`${peer}: ${error.message}`);
      return undefined;
    }
  }
}
