import type { VNode } from "preact";
import { useFeed } from "../../../console/page/live.ts";

/** How many things need a person. */
export function HealthBadge(): VNode | null {
  const count = (useFeed("alerts")?.length ?? 0) + (useFeed("absences")?.length ?? 0);
  return count > 0 ? <span class="badge" title="Alerts, and what is down">{count}</span> : null;
}
