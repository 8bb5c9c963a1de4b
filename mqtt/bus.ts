import type { Cancel } from "../core/clock.ts";
import { RateLimit } from "../core/rate_limit.ts";
import type { BusParts } from "./bus_parts.ts";
import { Commands, type Obey } from "./commands.ts";
import { Fence } from "./fence.ts";
import { Freshness } from "./freshness.ts";
import { decodeOnce, encode, Malformed } from "./payload.ts";
import { type Sighting, watchPresence } from "./presence.ts";
import { type Command, identifier, type Topic, topicName } from "./topic.ts";

/** Who sent a message, and when in site time. */
export interface Origin {
  readonly agent: string;
  readonly t_ms: number;
}

/** More senders than this on one channel are strangers inventing names. */
const MAX_SENDERS = 1000;
/** The most messages a second that are taken from one sender on one topic. */
const MAX_MESSAGES_HZ = 2000;

/** One agent's typed view of its site's topics. */
export class Bus {
  readonly #parts: BusParts;
  readonly #commands: Commands;
  readonly #fence = new Fence();
  readonly #sent = new Map<string, number>();

  constructor(parts: BusParts) {
    this.#parts = parts;
    this.#commands = new Commands(parts);
  }

  /** Whether the broker can be reached now. Publishing and subscribing work the same either way. */
  get online(): boolean {
    return this.#parts.session.online;
  }

  /** Calls back whenever `online` changes. */
  watchConnection(listener: (online: boolean) => void): Cancel {
    return this.#parts.session.watch((phase) => phase !== "restoring" && listener(phase === "online"));
  }

  /** Publishes under this agent's name. `t_ms` is when the value was true, in site time. */
  publish<T>(topic: Topic<T>, value: T, t_ms: number = this.#parts.time.now_ms()): void {
    const { site, agent, session, epoch } = this.#parts;
    const name = topicName(site, agent, topic.channel);
    if (topic.kind === "state") return session.retain(name, encode(topic, value, { t_ms, epoch }));
    if (topic.kind === "event") return session.deliver(name, encode(topic, value, { t_ms, epoch }));
    const seq = this.#sent.get(topic.channel) ?? 0;
    this.#sent.set(topic.channel, (seq + 1) >>> 0);
    if (session.online) {
      session.send({ topic: name, payload: encode(topic, value, { seq, t_ms, epoch }), qos: 0, retain: false });
    }
  }

  /** Hears the topic from every agent of the site. Only valid, timely values reach the listener, which must not change them. */
  subscribe<T>(topic: Topic<T>, listener: (value: T, origin: Origin) => void): Cancel {
    const { site, session, clock, time, drops } = this.#parts;
    const senders = new Map<string, { agent: string; freshness: Freshness; limit: RateLimit }>();
    return session.listen(topicName(site, "+", topic.channel), topic.kind === "stream" ? 0 : 1, (message) => {
      // An empty payload is how a retained message is taken away.
      if (message.payload.length === 0) return;
      if (message.retain && topic.kind !== "state") return drops.count("retained", message.topic, "it is old news");

      let sender = senders.get(message.topic);
      if (sender === undefined) {
        const agent = message.topic.split("/")[2];
        if (!identifier.safeParse(agent).success) {
          return drops.count("malformed", message.topic, "no agent has that id");
        }
        if (senders.size >= MAX_SENDERS) senders.clear();
        sender = { agent, freshness: new Freshness(), limit: new RateLimit(MAX_MESSAGES_HZ) };
        senders.set(message.topic, sender);
      }
      if (!sender.limit.allows(clock.now_ms())) {
        return drops.count("excess", message.topic, `more than ${MAX_MESSAGES_HZ} came in a second`);
      }
      const decoded = decodeOnce(topic, message.payload);
      if (decoded instanceof Malformed) return drops.count("malformed", message.topic, decoded.cause);
      const { value, t_ms, epoch = 0 } = decoded;
      if (!this.#fence.admits(sender.agent, epoch, clock.now_ms())) {
        return drops.count("superseded", message.topic, "a brain with a higher epoch has taken over");
      }
      if (topic.kind === "stream" && t_ms !== undefined && !sender.freshness.accepts(t_ms, clock.now_ms())) {
        return drops.count("stale", message.topic, "it was held up on its way");
      }
      listener(value, { agent: sender.agent, t_ms: t_ms ?? time.now_ms() });
    });
  }

  /** Counts a message that fits its schema but not this site, such as a frame for another floor. */
  reject(topic: { readonly channel: string }, { agent }: Origin, cause: string): void {
    this.#parts.drops.count("malformed", topicName(this.#parts.site, agent, topic.channel), cause);
  }

  /** Obeys a command sent to this agent. An `InputError` or a `Failure` that it throws becomes the refusal. */
  serve<Request, Reply>(command: Command<Request, Reply>, obey: Obey<Request, Reply>): Cancel {
    return this.#commands.serve(command, obey);
  }

  /** Commands an agent. Rejects with a `Failure` if it refuses or does not answer in time. */
  request<Request, Reply>(
    command: Command<Request, Reply>,
    agent: string,
    request: Request,
    options: { timeout_ms?: number; deadline?: boolean } = {},
  ): Promise<Reply> {
    return this.#commands.request(command, agent, request, options);
  }

  /** Hears each change in the presence and the alerts of the site's agents, starting with how they stand. */
  watchPresence(listener: (sighting: Sighting) => void): Cancel {
    return watchPresence(this.#parts.session, this.#parts.site, listener);
  }
}
