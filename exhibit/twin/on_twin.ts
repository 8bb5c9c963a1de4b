import { resolve } from "node:path";
import { InputError } from "../../core/errors.ts";
import { floorAgent } from "../../edge/floor/agent.ts";
import { withTwinLinks } from "../../edge/floor/config.ts";
import { withAgent } from "../site/amend.ts";
import { agentsOf, type Site } from "../site/site.ts";
import { twinAgent } from "./agent.ts";

/** The same site with a twin behind every link, so that running it can touch no real device. */
export function onTwin(site: Site, { crowd }: { crowd?: string } = {}): Site {
  if (site.floor === undefined) {
    if (crowd !== undefined) throw new InputError(`the site ${site.name} has no floor for a crowd to walk on`);
    return site;
  }
  const simulated = new Map(agentsOf(site, floorAgent).map(({ id, config }) => [id, withTwinLinks(config)]));
  const agents = site.agents.map((agent) => ({ ...agent, config: simulated.get(agent.id) ?? agent.config }));
  return withAgent({ ...site, agents }, twinAgent, crowd === undefined ? {} : { crowd: resolve(crowd) });
}
