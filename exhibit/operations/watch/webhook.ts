import { z } from "zod";
import { Backoff } from "../../../core/backoff.ts";
import { Failure } from "../../../core/errors.ts";
import type { AgentContext } from "../../../mqtt/agent.ts";
import type { Change } from "./ledger.ts";
import type { Call, CallFault } from "./remote.ts";
import { alertEvent, type Batch, type FormatName, postOf } from "./webhook_formats.ts";

const MAX_WAITING = 1000;
/** A failed power supply raises hundreds of alerts at once, which should not be hundreds of messages. */
const EVENTS_A_POST = 50;
/** Chat services take about one message a second. */
const PAUSE_MS = 1000;
const RETRY = { first_ms: 5000, longest_ms: 600_000 };

export const outboxState = z.object({ events: z.array(alertEvent), dropped: z.int() });
export type Outbox = z.infer<typeof outboxState>;

export interface WebhookOptions {
  readonly call: Call;
  readonly format: FormatName;
  /** Stores the outbox. */
  readonly keep: () => Promise<void>;
  readonly saved?: Outbox;
}

/** Delivers changes in order, however long the other end is away. */
export class Webhook {
  readonly outbox: Outbox;
  readonly #backoff = new Backoff(RETRY);
  #resume_ms = -Infinity;
  #posting: Promise<void> | undefined;
  /** This many of the first events were in a post that was refused, and go one by one to find which is to blame. */
  #suspects = 0;
  #wasRefused = false;

  constructor(private readonly context: AgentContext, private readonly options: WebhookOptions) {
    this.outbox = options.saved ?? { events: [], dropped: 0 };
    // A post that is cut short may have arrived, and would be sent again by the next run.
    context.defer(() => this.#posting);
    context.report(() => [{ name: "webhook_waiting", label: "Waiting for the webhook", value: this.#waiting }]);
  }

  get #waiting(): number {
    return this.outbox.events.length;
  }

  add({ change, agent, id: alert, text }: Change): void {
    const at = new Date(this.context.time.now_ms()).toISOString();
    this.outbox.events.push({ id: `${at}/${agent}/${alert}/${change}`, at, change, agent, alert, text });
  }

  /** Starts a post, if one is due. */
  step(): void {
    if (this.#posting) return;
    this.outbox.dropped += this.outbox.events.splice(0, this.#waiting - MAX_WAITING).length;
    if (this.#waiting === 0 || this.context.clock.now_ms() < this.#resume_ms) return;
    this.#posting = this.#post().catch(this.context.fail).finally(() => this.#posting = undefined);
  }

  /** Posts a test alert at once, ahead of whatever waits. */
  async test(): Promise<{ format: FormatName }> {
    const { fault } = await this.#send({ events: [], dropped: 0, test: true });
    if (fault) throw new Failure(`the webhook did not take the test alert: ${fault.cause}`);
    this.#backoff.reset();
    this.#resume_ms = this.context.clock.now_ms() + PAUSE_MS;
    return { format: this.options.format };
  }

  async #post(): Promise<void> {
    const { clock } = this.context;
    const { dropped } = this.outbox;
    const events = this.outbox.events.slice(0, this.#suspects > 0 ? 1 : EVENTS_A_POST);
    const started_ms = clock.now_ms();
    // Stored before it is sent, so that a next run cannot take the same alert for a new one.
    await this.options.keep();
    const { count, fault: first } = await this.#send({ events, dropped });
    let fault = first;
    if (fault?.isRefusal && this.#wasRefused) {
      // An event is given up only if the service takes the news of that. A wrong URL refuses both, and loses nothing.
      fault = (await this.#send({ events: [], dropped: dropped + count })).fault;
    }
    this.#wasRefused = fault?.isRefusal ?? false;
    if (fault) {
      if (fault.isRefusal) this.#suspects = Math.max(this.#suspects, count);
      this.#resume_ms = clock.now_ms() + Math.max(this.#backoff.next_ms(), fault.retryAfter_ms ?? 0);
      return;
    }
    this.#backoff.reset();
    this.#resume_ms = started_ms + PAUSE_MS;
    this.#suspects = Math.max(0, this.#suspects - count);
    this.outbox.events.splice(0, count);
    this.outbox.dropped = 0;
    await this.options.keep();
  }

  /** `count` is how many of the events had room in the post. */
  async #send(batch: Omit<Batch, "site">): Promise<{ fault?: CallFault; count: number }> {
    const { post, count } = postOf(this.options.format, { site: this.context.site.name, ...batch });
    return { fault: await this.options.call(post), count };
  }
}
