import type { AgentContext } from "../../../mqtt/agent.ts";
import { type Alert, StandingAlerts } from "../../watch/standing_alerts.ts";
import { type Feed, slowFeed } from "./feed.ts";

/** A failed power supply raises hundreds at once, which should make one list and not hundreds. */
const PERIOD_MS = 250;

/** The site's standing alerts, oldest first; `null` while the broker is away. */
export function alertsFeed(context: AgentContext): Feed<readonly Alert[] | null> {
  const alerts = new StandingAlerts(context.bus);
  return slowFeed(context, PERIOD_MS, () => context.bus.online ? alerts.list() : null);
}
