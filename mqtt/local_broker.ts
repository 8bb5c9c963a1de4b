import type { Clock } from "../core/clock.ts";
import { Routes } from "./routes.ts";
import { type Connect, matches, type Message, type TransportEvents } from "./transport.ts";

/** A broker inside the process, with no sockets. On a virtual clock, it delivers in the same order on every run. */
export class LocalBroker {
  readonly #clock: Clock;
  readonly #tap: (message: Message) => void;
  readonly #routes = new Routes<TransportEvents>();
  readonly #clients = new Set<TransportEvents>();
  readonly #retained = new Map<string, Message>();

  /** `tap` sees every message that is published. */
  constructor(clock: Clock, tap: (message: Message) => void = () => {}) {
    this.#clock = clock;
    this.#tap = tap;
  }

  readonly connect: Connect = (_client, events) => {
    this.#clients.add(events);
    this.#soon(events, () => events.up());
    return {
      publish: (message, acknowledged) => {
        this.#publish(message);
        if (acknowledged) this.#soon(events, acknowledged);
      },
      subscribe: (filter, _qos, answered) => {
        this.#routes.add(filter, events);
        if (answered) this.#soon(events, () => answered(true));
        for (const [topic, message] of this.#retained) {
          if (matches(filter, topic)) this.#soon(events, () => events.message(message));
        }
      },
      unsubscribe: (filter) => this.#routes.remove(events, filter),
      close: () => {
        this.#clients.delete(events);
        this.#routes.remove(events);
        return Promise.resolve();
      },
    };
  };

  #publish(message: Message): void {
    this.#tap(message);
    if (message.retain && message.payload.length > 0) this.#retained.set(message.topic, message);
    else if (message.retain) this.#retained.delete(message.topic);
    const live = message.retain ? { ...message, retain: false } : message;
    for (const events of this.#routes.to(message.topic)) this.#soon(events, () => events.message(live));
  }

  /** As over a network, nothing is delivered while the sender's own code is still running. */
  #soon(events: TransportEvents, task: () => void): void {
    this.#clock.after(0, () => this.#clients.has(events) && task());
  }
}
