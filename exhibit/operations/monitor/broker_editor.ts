import type { Clock } from "../../../core/clock.ts";
import { Failure, InputError, quote } from "../../../core/errors.ts";
import { fromJson, Malformed, MAX_PAYLOAD_BYTES } from "../../../mqtt/payload.ts";
import { type Connect, matches, type Message, type Transport } from "../../../mqtt/transport.ts";
import { contractOf, isCommand } from "./contract.ts";
import { checkedFilter, checkedTopic, freshClientId } from "./names.ts";
import { read } from "./reading.ts";
import { visible } from "./text.ts";
import { MAX_NODES } from "./tree.ts";

const PATIENCE_MS = 3000;
const POLL_MS = 10;
/** MQTT does not mark the last retained message. They have all come when two of these pass without one. */
const QUIET_MS = 120;
/** Paced to stay well within the embedded broker's limit on packets. */
const CLEARING = { batch: 250, rest_ms: 40 };

export interface Publication {
  readonly topic: string;
  readonly payload: Uint8Array;
  readonly retain: boolean;
}

/**
 * What the monitor asks of a broker beside listening, one thing at a time. It has a connection of its own, because
 * MQTT 3.1.1 says what is retained only to a new subscription. A broker also drops in silence what a login may not
 * publish, so every change is checked by reading it back.
 */
export class BrokerEditor implements AsyncDisposable {
  #transport: Transport | undefined;
  #trouble: string | undefined = "the broker does not answer";
  #connections = 0;
  #hear: (message: Message) => void = () => {};
  #queue: Promise<unknown> = Promise.resolve();
  readonly #closing = new AbortController();

  constructor(private readonly connect: Connect, private readonly clock: Clock) {}

  /** The topics under the filters that hold a retained message now. */
  retained(filters: readonly string[]): Promise<string[]> {
    return this.#inTurn(() => this.#list(filters.map(checkedFilter)));
  }

  /** Resolves, to the answer if it is one of our commands, once the broker has passed the message on. */
  publish({ topic, payload, retain }: Publication): Promise<{ reply?: string }> {
    checkPublication({ topic, payload, retain });
    const isAnswered = contractOf(topic) !== undefined && isCommand(topic) && payload.length > 0;
    const idOf = (bytes: Uint8Array): unknown => {
      const fields = fromJson(bytes);
      return fields instanceof Malformed ? undefined : fields.id;
    };
    let isEchoed = false;
    let reply: Uint8Array | undefined;
    const hear = (message: Message): void => {
      if (message.retain) return;
      if (message.topic === topic) isEchoed ||= isSame(message.payload, payload);
      else if (isAnswered && idOf(message.payload) === idOf(payload)) reply ??= message.payload;
    };
    return this.#inTurn(() =>
      this.#listening(isAnswered ? [topic, `${topic}/reply`] : [topic], hear, async (transport) => {
        transport.publish({ topic, payload, qos: 1, retain });
        await this.#until(() => isEchoed, `the broker did not pass on ${quote(topic)}; may this login use that topic?`);
        if (!isAnswered) return {};
        await this.#until(() => reply !== undefined, `the command was sent, and no agent answered on ${quote(topic)}`);
        const fields = fromJson(reply!);
        const text = visible(new TextDecoder().decode(reply), 2000);
        if (fields instanceof Malformed || fields.ok !== true) throw new Failure(`the command was refused: ${text}`);
        return { reply: text };
      })
    );
  }

  /** Removes the retained messages under a filter. Resolves to their topics. */
  clear(filter: string): Promise<string[]> {
    checkedFilter(filter);
    return this.#inTurn(async () => {
      const tried = new Set<string>();
      // A broker may leave some out of a long list, so it is asked again until it has no more.
      while (tried.size < MAX_NODES) {
        const found = await this.#list([filter]);
        const fresh = found.filter((topic) => !tried.has(topic));
        if (found.length === 0) break;
        if (fresh.length === 0) {
          throw new Failure(
            `${found.length} of ${tried.size} are still retained, such as ${quote(found[0])}: ` +
              "this login may not publish there, or their sender has published them again",
          );
        }
        for (const topic of fresh) tried.add(topic);
        await this.#empty(fresh);
      }
      return [...tried];
    });
  }

  async [Symbol.asyncDispose](): Promise<void> {
    this.#closing.abort();
    await this.#transport?.close();
  }

  async #empty(topics: readonly string[]): Promise<void> {
    for (let at = 0; at < topics.length; at += CLEARING.batch) {
      const batch = topics.slice(at, at + CLEARING.batch);
      let waiting = batch.length;
      for (const topic of batch) {
        this.#transport!.publish({ topic, payload: new Uint8Array(), qos: 1, retain: true }, () => waiting--);
      }
      await this.clock.sleep(CLEARING.rest_ms, this.#closing.signal);
      await this.#until(() => waiting === 0, "the broker did not acknowledge the clearing");
    }
  }

  #list(filters: readonly string[]): Promise<string[]> {
    const topics = new Set<string>();
    const hear = ({ topic, retain }: Message): unknown => retain && topics.size < MAX_NODES && topics.add(topic);
    return this.#listening(filters, hear, async () => {
      for (let quiet = 0, count = 0; quiet < 2; count = topics.size) {
        await this.clock.sleep(QUIET_MS, this.#closing.signal);
        quiet = topics.size === count ? quiet + 1 : 0;
      }
      return [...topics].sort();
    });
  }

  async #listening<T>(
    filters: readonly string[],
    hear: (message: Message) => void,
    work: (transport: Transport) => Promise<T>,
  ): Promise<T> {
    const transport = await this.#connected();
    const connection = this.#connections;
    const answers = new Map<string, boolean>();
    // What the last errand subscribed to may still be on its way.
    this.#hear = (message) => filters.some((filter) => matches(filter, message.topic)) && hear(message);
    try {
      for (const filter of filters) transport.subscribe(filter, 0, (granted) => answers.set(filter, granted));
      await this.#until(() => answers.size === filters.length, "the broker did not answer a subscription");
      const refused = filters.find((filter) => !answers.get(filter));
      if (refused !== undefined) throw new Failure(`the broker does not let this login read ${quote(refused)}`);
      const result = await work(transport);
      if (this.#trouble || connection !== this.#connections) throw new Failure("the connection to the broker was lost");
      return result;
    } finally {
      this.#hear = () => {};
      for (const filter of filters) transport.unsubscribe(filter);
    }
  }

  async #connected(): Promise<Transport> {
    if (this.#closing.signal.aborted) throw new Failure("the monitor has stopped");
    this.#transport ??= this.connect({ id: freshClientId() }, {
      up: () => {
        this.#trouble = undefined;
        this.#connections++;
      },
      down: (reason) => this.#trouble = reason,
      message: (message) => this.#hear(message),
    });
    await this.#until(() => this.#trouble === undefined, "the broker does not answer");
    return this.#transport;
  }

  async #until(isDone: () => boolean, complaint: string): Promise<void> {
    for (let waited_ms = 0; !isDone(); waited_ms += POLL_MS) {
      if (this.#closing.signal.aborted) throw new Failure("the monitor has stopped");
      if (waited_ms >= PATIENCE_MS) throw new Failure(this.#trouble ?? complaint);
      await this.clock.sleep(POLL_MS, this.#closing.signal);
    }
  }

  #inTurn<T>(work: () => Promise<T>): Promise<T> {
    const done = this.#queue.then(work);
    this.#queue = done.catch(() => {});
    return done;
  }
}

/** Refuses what the monitor itself would flag. */
function checkPublication({ topic, payload, retain }: Publication): void {
  checkedTopic(topic);
  if (payload.length > MAX_PAYLOAD_BYTES) throw new InputError("the payload is larger than 8 MB");
  if (retain && payload.length > 0 && isCommand(topic)) {
    throw new InputError(`${quote(topic)} is a command, which must not be retained`);
  }
  const { fault } = read(payload, contractOf(topic));
  if (fault) throw new InputError(`the payload does not fit ${quote(topic)}: ${visible(fault, 200)}`);
}

function isSame(a: Uint8Array, b: Uint8Array): boolean {
  return a.length === b.length && a.every((byte, i) => byte === b[i]);
}
