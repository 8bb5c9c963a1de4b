import type { AgentKind } from "../../mqtt/agent.ts";
import { agentsOf, type HostContext, type Site } from "./site.ts";

/** The site with exactly one agent of the kind, its own first one or a default one, and with some keys changed. */
export function withAgent<Config>(site: Site, kind: AgentKind<Config, HostContext>, changes: Partial<Config>): Site {
  let id = kind.kind;
  while (site.agents.some((agent) => agent.id === id)) id += "-2";
  const [own = { id, host: site.hosts[0].name, kind, config: kind.config(site).parse({}) }] = agentsOf(site, kind);
  const { agents } = withoutAgents(site, kind);
  return { ...site, agents: [{ ...own, config: { ...own.config, ...changes } }, ...agents] };
}

export function withoutAgents<Config>(site: Site, { kind }: AgentKind<Config, HostContext>): Site {
  return { ...site, agents: site.agents.filter((agent) => agent.kind.kind !== kind) };
}
