import type { AgentContext } from "../../../mqtt/agent.ts";
import type { Alert } from "../protocol.ts";
import { type Feed, slowFeed } from "./feed.ts";

/** More than one for every tile of a large floor. Past this, someone is inventing them. */
const MAX_ALERTS = 5000;
/** A failed power supply raises hundreds at once, which should make one list and not hundreds. */
const PERIOD_MS = 250;

/** The site's standing alerts, oldest first; `null` while the broker is away. */
export function alertsFeed(context: AgentContext): Feed<readonly Alert[] | null> {
  const { bus } = context;
  const alerts = new Map<string, Alert>();
  let list: Alert[] | undefined;
  bus.watchPresence((sighting) => {
    if (!("alert" in sighting)) return;
    const { agent, alert: id, text } = sighting;
    const key = `${agent}/${id}`;
    if (text === undefined) alerts.delete(key);
    else if (alerts.size < MAX_ALERTS || alerts.has(key)) alerts.set(key, { agent, id, text });
    list = undefined;
  });
  // Nobody would tell us of an alert that ends meanwhile, and those that stand come again with the connection.
  bus.watchConnection((online) => {
    if (!online) alerts.clear();
    list = undefined;
  });
  return slowFeed(context, PERIOD_MS, () => bus.online ? list ??= [...alerts.values()] : null);
}
