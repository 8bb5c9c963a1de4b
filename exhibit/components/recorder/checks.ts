import { quote } from "../../../core/errors.ts";
import type { Findings } from "../../../core/findings.ts";
import { suggestion } from "../../../core/spelling.ts";
import { isUsersChannel } from "../../../mqtt/topic.ts";
import { recorderAgent } from "../../recording/agent.ts";
import { agentsOf } from "../../site/site.ts";
import type { SiteDraft } from "../../site/site_check.ts";

/** A misspelt channel of the user's own would be recorded as nothing, without a word. */
export function checkSite(site: SiteDraft, findings: Findings): void {
  // A file that could not be read may be the one that declares it.
  if (site.unread.size > 0) return;
  const channels = site.topics.map(({ channel }) => channel);
  for (const { id, config } of agentsOf(site, recorderAgent)) {
    for (const key of ["topics", "without"] as const) {
      for (const [index, name] of (config[key] ?? []).entries()) {
        if (!isUsersChannel(name) || channels.includes(name)) continue;
        const message = `no file of the site declares the channel ${quote(name)}${suggestion(name, channels)}`;
        findings.add(["agents", id, key, index], message);
      }
    }
  }
}
