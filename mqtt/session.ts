import type { Cancel } from "../core/clock.ts";
import type { Log } from "../core/log.ts";
import { Routes } from "./routes.ts";
import { type Client, type Connect, matches, type Message, type Transport } from "./transport.ts";

/** Events kept while the broker is away. Past this, the oldest is lost. */
const OUTBOX_EVENTS = 1000;
/** Strangers can invent topics without end. */
const REMEMBERED_TOPICS = 10_000;

export interface SessionOptions {
  readonly connect: Connect;
  readonly client: Client;
  readonly log: Log;
  /** Takes whatever a listener throws. */
  readonly onError: (error: unknown) => void;
}

/** Makes a broker's forgetting invisible: each new connection gets the subscriptions, state and unsent events. */
export class Session {
  readonly #transport: Transport;
  readonly #log: Log;
  readonly #onError: (error: unknown) => void;
  readonly #routes = new Routes<(message: Message) => void>();
  readonly #filters = new Map<string, 0 | 1>();
  readonly #retained = new Map<string, Message>();
  readonly #outbox = new Set<Message>();
  readonly #watchers = new Set<(phase: Phase) => void>();
  /** Topics with a live message since they were subscribed to. aedes can send the retained one after it. */
  readonly #overtaken = new Set<string>();
  #online = false;
  #muted = false;
  #complaint: string | undefined;

  constructor({ connect, client, log, onError }: SessionOptions) {
    this.#log = log;
    this.#onError = onError;
    this.#transport = connect(client, {
      up: () => this.#restore(),
      down: (reason) => {
        const wasOnline = this.#online;
        this.#online = false;
        if (reason !== this.#complaint) log.warn(`${reason}; trying again`);
        this.#complaint = reason;
        if (wasOnline) this.#tell("offline");
      },
      message: (message) => {
        if (this.#muted || (message.retain && this.#overtaken.has(message.topic))) return;
        if (this.#overtaken.size >= REMEMBERED_TOPICS) this.#overtaken.clear();
        if (!message.retain) this.#overtaken.add(message.topic);
        this.#routes.to(message.topic).forEach((listener) => this.#guard(listener, message));
      },
    });
  }

  get online(): boolean {
    return this.#online;
  }

  /** Follows the connection: `restoring` comes before anything is sent on it, and `online` after everything is. */
  watch(watcher: (phase: Phase) => void): Cancel {
    this.#watchers.add(watcher);
    return () => this.#watchers.delete(watcher);
  }

  /** Sends now, or not at all. */
  send(message: Message): void {
    if (this.#online) this.#transport.publish(message);
  }

  /** Sends at least once, however long the broker is away. */
  deliver(topic: string, payload: Uint8Array): void {
    const message: Message = { topic, payload, qos: 1, retain: false };
    this.#outbox.add(message);
    if (this.#outbox.size > OUTBOX_EVENTS) this.#outbox.delete(this.#outbox.values().next().value!);
    if (this.#online) this.#post(message);
  }

  /** Keeps a retained message on the broker. An empty payload takes it away. */
  retain(topic: string, payload: Uint8Array): void {
    const message: Message = { topic, payload, qos: 1, retain: true };
    if (payload.length > 0) this.#retained.set(topic, message);
    else this.#retained.delete(topic);
    this.send(message);
  }

  /** Filters of one session must be equal or disjoint: brokers differ on how often they send what two cover. */
  listen(filter: string, qos: 0 | 1, listener: (message: Message) => void): Cancel {
    this.#routes.add(filter, listener);
    this.#filters.set(filter, qos);
    // Subscribing again is what brings the retained messages to a second listener.
    if (this.#online) this.#subscribe(filter, qos);
    return () => {
      this.#routes.remove(listener, filter);
      if (!this.#routes.has(filter) && this.#filters.delete(filter) && this.#online) {
        this.#transport.unsubscribe(filter);
      }
    };
  }

  /** Says again all that it has left on the broker. */
  reassert(): void {
    if (!this.#online) return;
    this.#tell("restoring");
    for (const message of this.#retained.values()) this.#transport.publish(message);
    this.#tell("online");
  }

  /** Stops calling listeners, while last messages can still be sent. */
  mute(): void {
    this.#muted = true;
  }

  close(): Promise<void> {
    this.#muted = true;
    this.#online = false;
    return this.#transport.close();
  }

  #restore(): void {
    this.#online = true;
    if (this.#complaint !== undefined) this.#log.info("connected to the broker");
    this.#complaint = undefined;
    this.#tell("restoring");
    for (const [filter, qos] of this.#filters) this.#subscribe(filter, qos);
    for (const message of this.#retained.values()) this.#transport.publish(message);
    for (const message of this.#outbox) this.#post(message);
    this.#tell("online");
  }

  #subscribe(filter: string, qos: 0 | 1): void {
    for (const topic of this.#overtaken) if (matches(filter, topic)) this.#overtaken.delete(topic);
    this.#transport.subscribe(filter, qos);
  }

  #post(message: Message): void {
    this.#transport.publish(message, () => this.#outbox.delete(message));
  }

  #tell(phase: Phase): void {
    if (!this.#muted) this.#watchers.forEach((watcher) => this.#guard(watcher, phase));
  }

  #guard<T>(task: (argument: T) => void, argument: T): void {
    try {
      task(argument);
    } catch (error) {
      this.#onError(error);
    }
  }
}

export type Phase = "restoring" | "online" | "offline";
