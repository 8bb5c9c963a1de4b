import { resolve } from "node:path";
import { InputError } from "../../core/errors.ts";
import { hoursAgent } from "../operations/hours/agent.ts";
import { withAgent } from "../site/amend.ts";
import { linksOf } from "../site/references.ts";
import { agentsOf, isLive, type Site } from "../site/site.ts";
import { twinAgent } from "./agent.ts";

interface TwinOptions {
  /** A table of pedestrians. */
  readonly crowd?: string;
  /** Keeps the opening hours. Default: it is always open. */
  readonly calendar?: boolean;
}

/** The same site with a twin behind every link. An agent that keeps a real link all the same fails to open it. */
export function onTwin(given: Site, { crowd, calendar }: TwinOptions = {}): Site {
  const timed = calendar ? given : alwaysOpen(given);
  const agents = timed.agents.flatMap((agent) => {
    const { id, kind } = agent;
    const config = kind.onTwin ? kind.onTwin(agent.config, { id, isLive: isLive(timed) }) : agent.config;
    return config === undefined ? [] : [{ ...agent, config }];
  });
  const site = { ...timed, agents, isSimulated: true };
  if (site.space === undefined) {
    if (crowd !== undefined) throw new InputError(`the site ${site.name} has no space or floor for a crowd to walk on`);
    if (!agents.some(({ config }) => linksOf(config).some(({ scheme }) => scheme === "twin"))) return site;
  }
  return withAgent(site, twinAgent, crowd === undefined ? {} : { crowd: resolve(crowd) });
}

/** The same site, open until an operator closes it, and with no wait between the steps of switching on. */
export function alwaysOpen(site: Site): Site {
  if (agentsOf(site, hoursAgent).length === 0) return site;
  return withAgent(site, hoursAgent, { always_open: true, spacing: 0 });
}

/** The same site without its costly senses. The twin says what they would have sensed, with their measured errors. */
export function withStandIns(site: Site): Site {
  if (!site.agents.some(({ kind }) => kind.hasStandIn)) return site;
  const agents = site.agents.filter(({ kind }) => !kind.hasStandIn).map((agent) =>
    agent.kind.kind === twinAgent.kind ? { ...agent, config: { ...agent.config as object, stand_in: true } } : agent
  );
  return { ...site, agents };
}
