import type { Clock } from "../../core/clock.ts";
import { InputError, quote } from "../../core/errors.ts";
import { RateLimit } from "../../core/rate_limit.ts";
import { closest } from "../../core/spelling.ts";
import { type Incoming, unpack } from "./codec.ts";
import type { Action, Method } from "./methods.ts";
import { isPattern, matcher } from "./pattern.ts";

/** The limit on packets, and on messages, from all peers together. A dozen faders at 60 Hz stay under it. */
const MAX_RATE_HZ = 1000;
/** The limit on patterns, and on suggestions for a wrong address, since each is compared with every method. */
const MAX_SEARCHES_HZ = 10;
const MAX_AHEAD_MS = 60_000;
const MAX_WAITING = 1000;

export interface Outcomes {
  perform(action: Action): void;
  complain(cause: string): void;
}

/** Takes packets to their methods, each message at its time. */
export class Dispatcher {
  readonly #packets = new RateLimit(MAX_RATE_HZ);
  readonly #messages = new RateLimit(MAX_RATE_HZ);
  readonly #patterns = new RateLimit(MAX_SEARCHES_HZ);
  readonly #suggestions = new RateLimit(MAX_SEARCHES_HZ);
  #waiting = 0;

  constructor(
    private readonly methods: ReadonlyMap<string, Method>,
    private readonly clock: Clock,
    private readonly outcomes: Outcomes,
  ) {}

  take(packet: Uint8Array, peer: string): void {
    this.#orComplain(peer, () => {
      this.#spend(this.#packets, `${MAX_RATE_HZ} packets`);
      for (const [due_ms, messages] of Map.groupBy(unpack(packet), ({ due_ms }) => due_ms)) {
        const actions = messages.flatMap((message) => this.#orComplain(peer, () => this.#actionsOf(message)) ?? []);
        if (actions.length > 0) this.#performAt(due_ms, actions);
      }
    });
  }

  #actionsOf({ address, values }: Incoming): Action[] {
    this.#spend(this.#messages, `${MAX_RATE_HZ} messages`);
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
      this.#spend(this.#patterns, `${MAX_SEARCHES_HZ} patterns`);
      const matches = matcher(address);
      const found = [...this.methods].filter(([name]) => matches(name));
      if (found.length > 0) return found;
    }
    const meant = this.#suggestions.allows(this.clock.now_ms()) && closest(address, this.methods.keys());
    throw new InputError(`there is no address ${quote(address)}${meant ? `; did you mean ${meant}?` : ""}`);
  }

  #performAt(due_ms: number, actions: readonly Action[]): void {
    const perform = (): void => actions.forEach((action) => this.outcomes.perform(action));
    const wait_ms = due_ms - this.clock.wall_ms();
    if (wait_ms <= 0) return perform();
    if (wait_ms > MAX_AHEAD_MS) {
      throw new InputError(`a time tag is more than ${MAX_AHEAD_MS / 1000} s ahead; do the two clocks agree?`);
    }
    if (this.#waiting + actions.length > MAX_WAITING) {
      throw new InputError(`more than ${MAX_WAITING} messages would be waiting for their time tags`);
    }
    this.#waiting += actions.length;
    this.clock.after(wait_ms, () => {
      this.#waiting -= actions.length;
      perform();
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
