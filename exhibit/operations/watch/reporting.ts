import { z } from "zod";
import { Failure } from "../../../core/errors.ts";
import type { Format } from "../../../core/store.ts";
import type { AgentContext } from "../../../mqtt/agent.ts";
import type { Alerts } from "../../../mqtt/presence.ts";
import { saver } from "../../../mqtt/saver.ts";
import { TEST_ALERT } from "../../../mqtt/topics/watch.ts";
import type { WatchConfig } from "./config.ts";
import { Ledger, ledgerState } from "./ledger.ts";
import type { Line } from "./logbook.ts";
import { openRemote, readUrl } from "./remote.ts";
import { type Alert, keyOf, StandingAlerts } from "./standing_alerts.ts";
import { outboxState, Webhook } from "./webhook.ts";
import { endpointOf, formatFor } from "./webhook_formats.ts";

/** One document, so that no power cut can come between an alert's being noted and its being queued. */
const schema = z.object({ ledger: ledgerState, outbox: outboxState.optional() });
export const FORMAT: Format<z.infer<typeof schema>> = { name: "alerts", version: 1, schema };

export interface Reporting {
  /** For the watch's own alerts, which must be reported even while the broker is away. */
  readonly alerts: Alerts;
  /** The watch's own alerts that stood when it last ran. */
  readonly before: readonly Alert[];
  readonly standing: StandingAlerts;
  /** What an agent that `isUnheard` has raised cannot be known to have ended. */
  step(elapsed_s: number, isUnheard: (agent: string) => boolean): void;
}

/** Reports each of the site's alerts, once as it is raised and once as it clears, to the log book and the webhook. */
export async function startReporting(
  config: WatchConfig,
  enter: (lines: readonly Line[]) => Promise<void>,
  context: AgentContext,
): Promise<Reporting> {
  const { id: agent, bus, clock, store } = context;
  const saved = await clock.waitFor(store.load(FORMAT));
  const lines: Line[] = [];
  let webhook: Webhook | undefined;
  const ledger = new Ledger(saved?.ledger ?? [], (change) => {
    lines.push({ kind: change.change, source: keyOf(change), text: change.text });
    webhook?.add(change);
  });
  const stood = ledger.standing;
  const before = stood.filter((alert) => alert.agent === agent);
  const own = new Set<string>();
  const alerts: Alerts = {
    raise(id, text) {
      own.add(keyOf({ agent, id }));
      ledger.see({ agent, id, text });
      context.alerts.raise(id, text);
    },
    clear(id) {
      own.delete(keyOf({ agent, id }));
      context.alerts.clear(id);
    },
  };

  const save = saver(context, FORMAT);
  // The log book is written first. A power cut between the two can repeat an entry, and cannot lose one.
  const keep = async (): Promise<void> =>
    void await Promise.all([
      lines.length > 0 && enter(lines.splice(0)),
      save({ ledger: ledger.save(), outbox: webhook?.outbox }),
    ]);
  context.defer(() => lines.length > 0 ? keep() : undefined);
  if (config.webhook) {
    const trouble = "Alerts are not reaching the webhook";
    const given = await readUrl("webhook", config.webhook, context);
    const format = config.webhook_format ?? formatFor(given);
    const url = endpointOf(format, given);
    const call = openRemote({ id: "webhook", url, trouble, before }, { ...context, alerts });
    webhook = new Webhook(context, { call, format, keep, saved: saved?.outbox });
    // A webhook that is new has yet to hear of what stands.
    if (!saved?.outbox) { for (const alert of stood) webhook.add({ ...alert, change: "raised" }); }
  }
  bus.serve(TEST_ALERT, () => {
    if (!webhook) throw new Failure(`agents.${agent}.webhook is not set, or this is a simulation, which calls nobody`);
    return webhook.test();
  });
  const standing = new StandingAlerts(bus, (alert) => ledger.see(alert));
  const step: Reporting["step"] = (elapsed_s, isUnheard) => {
    ledger.step(elapsed_s, (alert) => own.has(keyOf(alert)) || standing.has(alert) || isUnheard(alert.agent));
    if (lines.length > 0) keep().catch(context.fail);
    webhook?.step();
  };
  return { alerts, before, standing, step };
}
