import { trackerAgent } from "../../../brain/room/tracking/agent.ts";
import type { Findings } from "../../../core/findings.ts";
import { agentsOf } from "../../site/site.ts";
import type { SiteDraft } from "../../site/site_check.ts";

export function checkSite(site: SiteDraft, findings: Findings): void {
  if (site.space === undefined || site.floor !== undefined) return;
  for (const { id, config } of agentsOf(site, trackerAgent)) {
    if (config.from === "floor") findings.add(["agents", id, "from"], "needs a floor section in the site file");
  }
}
