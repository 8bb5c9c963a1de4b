import type { Findings } from "../../../core/findings.ts";
import { hoursAgent } from "../../operations/hours/agent.ts";
import { agentsOf } from "../../site/site.ts";
import type { SiteDraft } from "../../site/site_check.ts";

export function checkSite(site: SiteDraft, findings: Findings): void {
  for (const { id } of agentsOf(site, hoursAgent).slice(1)) {
    findings.add(["agents", id], "is a second hours agent; a site has one calendar");
  }
}
