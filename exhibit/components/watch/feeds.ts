import type { Topic } from "../../../mqtt/topic.ts";
import { HOST, supervisorOf } from "../../../mqtt/topics/hosts.ts";
import { OPENING } from "../../../mqtt/topics/hours.ts";
import { LOGBOOK, UPTIME } from "../../../mqtt/topics/watch.ts";
import type { HostContext } from "../../site/site.ts";
import { type Absence, absences } from "../../operations/watch/absences.ts";
import type { Roster } from "../../operations/watch/roster.ts";
import { StandingAlerts } from "../../operations/watch/standing_alerts.ts";
import { byAgent, type Feed, type FeedsOf, slowFeed } from "../../console/feeds/feed.ts";
import { stateFeed } from "../../console/feeds/state.ts";

const ROSTER_PERIOD_MS = 500;
/** A failed power supply raises hundreds at once, which should make one list and not hundreds. */
const ALERTS_PERIOD_MS = 250;
const NONE: readonly Absence[] = [];

export type HealthFeeds = FeedsOf<"agents" | "alerts" | "absences" | "hosts" | "opening" | "uptime" | "logbook">;

/** How the site stands. These need no opening, so the metrics can read them at any time. */
export function healthFeeds(context: HostContext, roster: Roster): HealthFeeds {
  const { bus, site, peers } = context;
  const alerts = new StandingAlerts(bus);
  // A record stays true after its keeper has gone, and that is when it is wanted.
  const record = <T>(topic: Topic<T>): Feed<T | null> =>
    stateFeed(context, topic, { isDown: () => false }, peers(topic.owner)[0]);
  const unreported = (): readonly Absence[] => {
    const settled = roster.reports().filter(({ standing }) => standing !== "init");
    const found = absences(site, settled, alerts.list())
      .filter(({ id }) => !peers(LOGBOOK.owner).some((agent) => alerts.has({ agent, id })));
    return found.length > 0 ? found : NONE;
  };
  return {
    agents: slowFeed(context, ROSTER_PERIOD_MS, () => roster.reports()),
    alerts: slowFeed(context, ALERTS_PERIOD_MS, () => bus.online ? alerts.list() : null),
    absences: slowFeed(context, ALERTS_PERIOD_MS, unreported),
    hosts: byAgent(site.hosts.map(({ name }) => supervisorOf(name)), (id) => stateFeed(context, HOST, roster, id)),
    opening: stateFeed(context, OPENING, roster, peers(OPENING.owner)[0]),
    uptime: record(UPTIME),
    logbook: record(LOGBOOK),
  };
}
