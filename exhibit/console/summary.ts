import { floorAgent } from "../../edge/floor/agent.ts";
import { MODES } from "../../mqtt/topics/room.ts";
import { agentsOf, type Site } from "../site/site.ts";
import { obeying } from "./commands.ts";
import type { SiteSummary } from "./protocol.ts";

/** The part of a site that a page may know: no links, paths or logins. */
export function summarise(site: Site): SiteSummary {
  const rings = agentsOf(site, floorAgent).flatMap(({ id, config }) =>
    Object.entries(config.rings).map(([name, { tiles }]) => [`${id}/${name}`, tiles] as const)
  );
  return {
    name: site.name,
    floor: site.floor?.layout,
    rings: Object.fromEntries(rings),
    modes: MODES,
    obeying: obeying(site),
  };
}
