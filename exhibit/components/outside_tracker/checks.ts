import type { Findings } from "../../../core/findings.ts";
import { outsideTrackerAgent } from "../../../edge/outside_tracker/agent.ts";
import { agentsOf } from "../../site/site.ts";
import type { SiteDraft } from "../../site/site_check.ts";

export function checkSite(site: SiteDraft, findings: Findings): void {
  if (site.broker.mosquitto_on === undefined) return;
  for (const { id, config } of agentsOf(site, outsideTrackerAgent)) {
    if (config.format !== "mqtt" || config.broker) continue;
    const cause = "the site's Mosquitto carries only the site's own topics";
    findings.add(["agents", id, "format"], `mqtt needs a broker of the tracker's own here, since ${cause}`);
  }
}
