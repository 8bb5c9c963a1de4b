import { z } from "zod";
import type { Cancel } from "../core/clock.ts";
import { causeOf, Failure, InputError } from "../core/errors.ts";
import { RateLimit } from "../core/rate_limit.ts";
import type { BusParts } from "./bus_parts.ts";
import { conforming, fromJson, Malformed, toJson } from "./payload.ts";
import { type Command, topicName } from "./topic.ts";
import type { Message } from "./transport.ts";

export type Obey<Request, Reply> = (request: Request) => Reply | Promise<Reply>;

/** Both are optional, so that a command can be typed into `mosquitto_pub`. */
const envelope = z.object({ id: z.string().max(200).optional(), deadline_ms: z.number().optional() });

const DEFAULT_TIMEOUT_MS = 2000;
/** QoS 1 may deliver twice. A repeat of one of the latest commands is answered again and not obeyed again. */
const REMEMBERED_COMMANDS = 256;
/** The most requests a second for one command, from all senders together. */
const MAX_COMMANDS_HZ = 500;

type Outcome = { ok: true; result: unknown } | { ok: false; error: string };

/** Both ends of request and reply. */
export class Commands {
  readonly #parts: BusParts;
  readonly #awaited = new Map<string, (outcome: Record<string, unknown>) => void>();
  readonly #replyTopics = new Set<string>();
  /** Sets this run's ids apart from those that the same agent used before a restart. */
  readonly #idPrefix: string;
  #count = 0;

  constructor(parts: BusParts) {
    this.#parts = parts;
    this.#idPrefix = `${parts.agent}-${Math.round(parts.clock.wall_ms()).toString(36)}`;
  }

  serve<Request, Reply>(command: Command<Request, Reply>, obey: Obey<Request, Reply>): Cancel {
    const { site, agent, session, clock, drops } = this.#parts;
    const limit = new RateLimit(MAX_COMMANDS_HZ);
    const name = topicName(site, agent, command.channel);
    const outcomes = new Map<string, Promise<Outcome>>();
    return session.listen(name, 1, (message) => {
      if (this.#isLeftOver(command.channel, message)) return;
      if (!limit.allows(clock.now_ms())) {
        return drops.count("excess", name, `more than ${MAX_COMMANDS_HZ} came in a second`);
      }
      const fields = fromJson(message.payload);
      const head = fields instanceof Malformed ? fields : conforming(envelope, fields);
      const id = head instanceof Malformed ? undefined : head.id;
      const outcome = (id !== undefined && outcomes.get(id)) || this.#carryOut(command, obey, name, head, fields);
      if (id !== undefined) outcomes.set(id, outcome);
      if (outcomes.size > REMEMBERED_COMMANDS) outcomes.delete(outcomes.keys().next().value!);
      outcome.then((answer) =>
        session.send({ topic: `${name}/reply`, payload: toJson({ id, ...answer }), qos: 1, retain: false })
      );
    });
  }

  request<Request, Reply>(
    command: Command<Request, Reply>,
    agent: string,
    request: Request,
    { timeout_ms = command.timeout_ms ?? DEFAULT_TIMEOUT_MS, deadline = true }: {
      timeout_ms?: number;
      deadline?: boolean;
    },
  ): Promise<Reply> {
    const { site, session, clock, time, asks } = this.#parts;
    // Access lists are made from `asks`, and a broker drops in silence what they do not allow.
    if (asks && command.owner !== "timekeeper" && !asks.some(({ channel }) => channel === command.channel)) {
      throw new TypeError(`${this.#parts.agent} sent "${command.channel}", which its kind does not list under asks`);
    }
    const name = topicName(site, agent, command.channel);
    const id = `${this.#idPrefix}-${++this.#count}`;
    return new Promise((resolve, reject) => {
      if (!session.online) return reject(new Failure(`cannot reach ${agent}: there is no connection to the broker`));
      this.#hearReplies(`${name}/reply`);
      const cancel = clock.after(timeout_ms, () => {
        this.#awaited.delete(id);
        reject(new Failure(`${agent} did not answer "${command.channel}" within ${timeout_ms / 1000} s`));
      });
      this.#awaited.set(id, ({ ok, result, error }) => {
        this.#awaited.delete(id);
        cancel();
        const reply = ok === true
          ? conforming(command.reply, result)
          : new Malformed(typeof error === "string" ? error.slice(0, 500) : "no reason given");
        if (reply instanceof Malformed) reject(new Failure(`${agent} refused "${command.channel}": ${reply.cause}`));
        else resolve(reply);
      });
      const deadline_ms = deadline ? Math.round(time.now_ms() + timeout_ms) : undefined;
      session.send({ topic: name, payload: toJson({ id, deadline_ms, ...request }), qos: 1, retain: false });
    });
  }

  /** A retained command would be obeyed at every start, long after whoever sent it has gone. */
  #isLeftOver(channel: string, { topic, payload, retain }: Message): boolean {
    const { alerts, drops } = this.#parts;
    if (payload.length === 0) alerts.clear(`retained-${channel}`);
    else if (retain) {
      drops.count("retained", topic, "a command is obeyed only when it is sent");
      const remedy = `Remove it with: mosquitto_pub -r -n -t ${topic}`;
      alerts.raise(`retained-${channel}`, `A command was left retained on the broker, and is ignored. ${remedy}`);
    }
    return retain || payload.length === 0;
  }

  async #carryOut<Request, Reply>(
    command: Command<Request, Reply>,
    obey: Obey<Request, Reply>,
    name: string,
    head: z.infer<typeof envelope> | Malformed,
    fields: unknown,
  ): Promise<Outcome> {
    const { time, drops, onError } = this.#parts;
    const refuse = (reason: "malformed" | "stale", error: string): Outcome => {
      drops.count(reason, name, error);
      return { ok: false, error };
    };
    if (head instanceof Malformed) return refuse("malformed", head.cause);
    const late_ms = time.now_ms() - (head.deadline_ms ?? Infinity);
    if (late_ms > 0) return refuse("stale", `it arrived ${Math.ceil(late_ms)} ms after its deadline`);
    const request = conforming(command.schema, fields);
    if (request instanceof Malformed) return refuse("malformed", request.cause);
    try {
      return { ok: true, result: await obey(request) };
    } catch (error) {
      if (!(error instanceof InputError || error instanceof Failure)) onError(error);
      return { ok: false, error: causeOf(error) };
    }
  }

  #hearReplies(name: string): void {
    if (this.#replyTopics.has(name)) return;
    this.#replyTopics.add(name);
    this.#parts.session.listen(name, 1, ({ payload, retain }) => {
      if (retain || payload.length === 0) return;
      const fields = fromJson(payload);
      if (fields instanceof Malformed) this.#parts.drops.count("malformed", name, fields.cause);
      else if (typeof fields.id === "string") this.#awaited.get(fields.id)?.(fields);
    });
  }
}
