import { type Payload, type Topic } from "../../../mqtt/topic.ts";
import { LOGBOOK, UPTIME } from "../../../mqtt/topics/watch.ts";
import { textResponse } from "../../console/document.ts";
import { type Feed, type FeedsOf, slowFeed } from "../../console/feed.ts";
import { type ConsoleApp, type ConsoleContext } from "../../console/part.ts";
import { type ByAgent, type FeedName, type SiteSummary } from "../../console/protocol.ts";
import { stateFeed } from "../../console/state_feed.ts";
import { type Absence, absences } from "../../operations/watch/absences.ts";
import type { AgentReport } from "../../operations/watch/roster.ts";
import { type Alert, StandingAlerts } from "../../operations/watch/standing_alerts.ts";
import type { Site } from "../../site/site.ts";
import { METRICS_TYPE, metricsOf } from "./metrics.ts";

declare module "../../console/protocol.ts" {
  interface Feeds {
    readonly agents: readonly AgentReport[];
    readonly alerts: readonly Alert[] | null;
    /** Those for which the watch has raised no alert: it waits a while, and may itself be away. */
    readonly absences: readonly Absence[];
    readonly uptime: Payload<typeof UPTIME> | null;
    readonly logbook: Payload<typeof LOGBOOK> | null;
  }
  interface SiteSummary {
    /** What visitors notice while an agent is not running, if anything. */
    readonly missed: ByAgent<string>;
  }
}

const ROSTER_PERIOD_MS = 500;
/** A failed power supply raises hundreds at once, which should make one list and not hundreds. */
const ALERTS_PERIOD_MS = 250;
/** However many ask, the metrics are written no more often than this. */
const METRICS_PERIOD_MS = 500;
const NONE: readonly Absence[] = [];

export function feeds(context: ConsoleContext): FeedsOf<"agents" | "alerts" | "absences" | "uptime" | "logbook"> {
  const { bus, site, peers, roster } = context;
  const alerts = new StandingAlerts(bus);
  // A record stays true after its keeper has gone, and that is when it is wanted.
  const record = <T>(topic: Topic<T>): Feed<T | null> =>
    stateFeed({ ...context, roster: { isDown: () => false } }, topic, peers(topic.owner)[0]);
  const unreported = (): readonly Absence[] => {
    const settled = roster.reports().filter(({ standing }) => standing !== "init");
    const found = absences(site, settled, alerts.list())
      .filter(({ id }) => !peers(LOGBOOK.owner).some((agent) => alerts.has({ agent, id })));
    return found.length > 0 ? found : NONE;
  };
  // These need no opening, so the metrics can read them at any time.
  return {
    agents: slowFeed(context, ROSTER_PERIOD_MS, () => roster.reports()),
    alerts: slowFeed(context, ALERTS_PERIOD_MS, () => bus.online ? alerts.list() : null),
    absences: slowFeed(context, ALERTS_PERIOD_MS, unreported),
    uptime: record(UPTIME),
    logbook: record(LOGBOOK),
  };
}

export function facts(site: Site): Pick<SiteSummary, "missed"> {
  return { missed: Object.fromEntries(site.agents.map(({ id, kind }) => [id, kind.absence])) };
}

export function routes(app: ConsoleApp, context: ConsoleContext, all: FeedsOf<FeedName>): void {
  const metrics = slowFeed(context, METRICS_PERIOD_MS, () => metricsOf(context.site.name, all));
  app.get("/metrics", async () => textResponse(METRICS_TYPE, await metrics.read()!));
}
