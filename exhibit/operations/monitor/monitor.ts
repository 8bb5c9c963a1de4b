import type { Cancel, Clock } from "../../../core/clock.ts";
import { quote } from "../../../core/errors.ts";
import { MAX_PAYLOAD_BYTES } from "../../../mqtt/payload.ts";
import type { Connect, Message, Transport } from "../../../mqtt/transport.ts";
import { BrokerEditor } from "./broker_editor.ts";
import { contractOf } from "./contract.ts";
import type { Expectations } from "./expectations.ts";
import { diagnose, type Finding } from "./findings.ts";
import { Archive } from "./history.ts";
import { freshClientId, overlap } from "./names.ts";
import { read, type Reading } from "./reading.ts";
import { Trace } from "./trace.ts";
import { Tree } from "./tree.ts";

const REVIEW_PERIOD_MS = 500;
/** A review this late means that the monitor itself stood still, and has yet to read what came meanwhile. */
const STALL_MS = 1500;
const MAX_ASKED = 100;

export interface MonitorOptions {
  readonly connect: Connect;
  readonly clock: Clock;
  /** Site time, as well as it is known. */
  readonly time: { now_ms(): number };
  /** No two may overlap. Default: `#`. */
  readonly filters?: readonly string[];
  readonly expected?: Expectations;
}

/** What a front end gives the monitor in order to follow every step. */
export interface MonitorListener {
  message?(message: Message, reading: Reading, at_ms: number): void;
  /** The findings have been made afresh, or the connection has changed. */
  reviewed?(): void;
}

/** Follows a broker's traffic in bounded memory, and says what is wrong with it. */
export class Monitor implements AsyncDisposable {
  readonly clock: Clock;
  readonly time: MonitorOptions["time"];
  readonly tree = new Tree();
  readonly archive = new Archive();
  readonly editor: BrokerEditor;
  readonly traces: Trace[] = [];
  /** Whether the first attempt to connect succeeded. It keeps trying either way. */
  readonly reached: Promise<boolean>;
  listener: MonitorListener = {};
  findings: readonly Finding[] = [];
  messages = 0;
  /** Messages on topics for which the tree had no room. */
  unlisted = 0;
  /** Why it is not hearing everything, if it is not. */
  trouble: string | undefined = "connecting to the broker";
  online = false;
  readonly #transport: Transport;
  readonly #stopReviews: Cancel;
  /** Topics of which the broker is to be asked whether it retains them. */
  readonly #doubted = new Set<Trace>();
  #isAsking = false;
  #since_ms = 0;
  #reviewed_ms = 0;

  constructor({ connect, clock, time, filters = ["#"], expected = new Map() }: MonitorOptions) {
    this.clock = clock;
    this.time = time;
    this.editor = new BrokerEditor(connect, clock);
    const { promise, resolve } = Promise.withResolvers<boolean>();
    this.reached = promise;
    for (const [topic, patience_ms] of expected) {
      const trace = filters.some((filter) => overlap(filter, topic)) ? this.#traceOf(topic) : undefined;
      if (trace) trace.expected_ms = patience_ms;
    }
    this.#transport = connect({ id: freshClientId() }, {
      up: () => {
        resolve(true);
        this.#subscribe(filters);
      },
      down: (reason) => {
        resolve(false);
        this.online = false;
        this.trouble = reason;
        this.findings = [];
        this.listener.reviewed?.();
      },
      message: (message) => this.#hear(message),
    });
    this.#stopReviews = clock.every(REVIEW_PERIOD_MS, () => this.review());
  }

  /** Why the tree is not the whole truth, if it is not. */
  get objection(): string | undefined {
    if (this.trouble || this.unlisted === 0) return this.trouble;
    return `the tree is full, and leaves out the topics of ${this.unlisted} messages; listen to fewer with --topic`;
  }

  /** Somebody is looking at this topic: it gets a full history, and the broker is asked whether it is retained. */
  attend(trace: Trace): void {
    this.archive.favour(trace.history);
    if (!trace.retained && !trace.isBlank) this.#doubted.add(trace);
  }

  review(): void {
    const now_ms = this.clock.now_ms();
    if (now_ms - this.#reviewed_ms > STALL_MS) this.#since_ms = now_ms;
    this.#reviewed_ms = now_ms;
    if (!this.online) return;
    this.archive.relax();
    this.findings = diagnose(this.traces, { now_ms, since_ms: this.#since_ms, tree: this.tree });
    this.listener.reviewed?.();
    if (!this.#isAsking && this.#doubted.size > 0) this.#askRetained();
  }

  async [Symbol.asyncDispose](): Promise<void> {
    this.#stopReviews();
    await Promise.all([this.#transport.close(), this.editor[Symbol.asyncDispose]()]);
  }

  #subscribe(filters: readonly string[]): void {
    this.online = true;
    this.trouble = undefined;
    this.#since_ms = this.clock.now_ms();
    this.#reviewed_ms = this.#since_ms;
    for (const trace of this.traces) {
      trace.retained = false;
      trace.sequence?.forget();
    }
    // At QoS 0 a broker neither queues for a slow monitor nor waits for it.
    for (const filter of filters) {
      this.#transport.subscribe(filter, 0, (granted) => {
        if (!granted) this.trouble = `the broker does not let this login read ${quote(filter)}`;
      });
    }
    this.listener.reviewed?.();
  }

  #hear(message: Message): void {
    const { topic, payload, retain } = message;
    const at_ms = this.time.now_ms();
    const trace = this.#traceOf(topic);
    const size = payload.length;
    const contract = trace ? trace.contract : contractOf(topic);
    const reading = size <= MAX_PAYLOAD_BYTES ? read(payload, contract) : {
      ...read(payload.subarray(0, MAX_PAYLOAD_BYTES), contract, size),
      fault: contract && "it is larger than 8 MB",
    };
    this.messages++;
    if (trace) {
      const wasRetained = trace.retained;
      trace.heard(reading, retain, this.clock.now_ms(), at_ms);
      this.archive.add(trace.history, { number: trace.messages, at_ms, bytes: payload, size, retained: retain });
      // A broker takes the retain flag off what it passes on live, so only asking shows it.
      const matters = trace.isCommand || trace.isAlert || trace.fault?.isNewest;
      if (!retain && (size === 0 ? wasRetained : matters)) this.#doubted.add(trace);
    } else this.unlisted++;
    this.listener.message?.(message, reading, at_ms);
  }

  #traceOf(topic: string): Trace | undefined {
    const node = this.tree.at(topic) ?? this.tree.grow(topic);
    if (node && !node.trace) {
      node.trace = new Trace(node.path, this.archive.open());
      this.traces.push(node.trace);
    }
    return node?.trace;
  }

  #askRetained(): void {
    const asked = this.#doubted.values().take(MAX_ASKED).toArray();
    for (const trace of asked) this.#doubted.delete(trace);
    // A name that no client may send back would fail the question for all.
    const fit = asked.filter(({ topic }) => !/[+#\p{Cc}]/u.test(topic)).map((trace) =>
      [trace, trace.messages] as const
    );
    this.#isAsking = true;
    this.editor.retained(fit.map(([{ topic }]) => topic)).then((topics) => {
      for (const [trace, messages] of fit) {
        // It may have been cleared while the answer was on its way.
        if (trace.isBlank && trace.messages !== messages) this.#doubted.add(trace);
        else trace.retained = topics.includes(trace.topic);
      }
    }, () => {/* The next connection tells what is retained. */}).finally(() => this.#isAsking = false);
  }
}
