import { COMPONENTS } from "../components/catalogue.ts";
import { timeZoneOf } from "../site/references.ts";
import type { Site } from "../site/site.ts";
import { obeying } from "./commands.ts";
import type { ConsolePart } from "./part.ts";
import type { SiteSummary } from "./protocol.ts";

/** The part of a site that a page may know: no links, paths or logins. */
export function summarise(
  site: Site,
  parts: readonly ConsolePart[],
  { role, read_only }: Pick<SiteSummary, "role" | "read_only">,
): SiteSummary {
  const idsOf = (name: string): string[] => site.agents.filter(({ kind }) => kind.kind === name).map(({ id }) => id);
  const summary = {
    name: site.name,
    role,
    read_only,
    is_replay: site.isReplay ?? false,
    space: site.space?.layout,
    cells: site.space?.cells.layout,
    has_floor: site.floor !== undefined,
    agents: Object.fromEntries(COMPONENTS.keys().map((name) => [name, idsOf(name)])),
    time_zone: timeZoneOf(site),
    obeying: obeying(site),
  };
  return Object.assign(summary, ...parts.map((part) => part.facts?.(site)));
}
