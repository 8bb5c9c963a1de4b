import { z } from "zod";
import { Backoff } from "../../core/backoff.ts";
import type { AgentContext } from "../../mqtt/agent.ts";
import type { Change } from "./ledger.ts";
import type { Call } from "./remote.ts";

const MAX_WAITING = 1000;
/** A failed power supply raises hundreds of alerts at once, which should not be hundreds of messages. */
const EVENTS_A_POST = 50;
/** Chat services take about one message a second. */
const PAUSE_MS = 1000;
const RETRY = { first_ms: 5000, longest_ms: 600_000 };

const event = z.object({
  id: z.string(),
  at: z.string(),
  change: z.enum(["raised", "cleared"]),
  agent: z.string(),
  alert: z.string(),
  text: z.string(),
});
export const outboxState = z.object({ events: z.array(event), dropped: z.int() });
export type Outbox = z.infer<typeof outboxState>;

/** Delivers changes in order, however long the other end is away. */
export class Webhook {
  readonly outbox: Outbox;
  readonly #backoff = new Backoff(RETRY);
  #resume_ms = -Infinity;
  #posting: Promise<void> | undefined;

  /** `keep` stores the outbox. */
  constructor(
    private readonly context: AgentContext,
    private readonly call: Call,
    private readonly keep: () => Promise<void>,
    saved?: Outbox,
  ) {
    this.outbox = saved ?? { events: [], dropped: 0 };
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

  async #post(): Promise<void> {
    const { site: { name: site }, clock } = this.context;
    const [events, { dropped }] = [this.outbox.events.slice(0, EVENTS_A_POST), this.outbox];
    const started_ms = clock.now_ms();
    // Stored before it is sent, so that a next run cannot take the same alert for a new one.
    await this.keep();
    if (!await this.call({ site, text: summary(site, { events, dropped }), events, dropped })) {
      this.#resume_ms = clock.now_ms() + this.#backoff.next_ms();
      return;
    }
    this.#backoff.reset();
    this.#resume_ms = started_ms + PAUSE_MS;
    this.outbox.events.splice(0, events.length);
    this.outbox.dropped = 0;
    await this.keep();
  }
}

/** Chat services show a post's `text`, and would take what stands in angle brackets for a link or a mention. */
function summary(site: string, { events, dropped }: Outbox): string {
  const lines = events.map(({ change, text }) => `${site}: ${change === "raised" ? "ALERT" : "Over"}: ${text}`);
  return [...dropped > 0 ? [`${site}: ${dropped} older messages were dropped.`] : [], ...lines].join("\n")
    .replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
}
