import { COMPONENTS } from "../../components/catalogue.ts";
import type { Component } from "../../components/component.ts";
import { pluginsOf } from "../../site/plugins/load.ts";
import type { Site, SiteAgent } from "../../site/site.ts";

/** The components that declare the topics which an agent hears: built-in ones by name, and users' by their files. */
export function declarersOf({ kind, config }: SiteAgent, site: Site): string[] {
  const heard = (kind.hears?.(config, site) ?? []).map(({ channel }) => channel);
  const declaresOne = ({ topics = [] }: Component): boolean => topics.some(({ channel }) => heard.includes(channel));
  const builtIn = [...COMPONENTS].filter(([, component]) => declaresOne(component)).map(([name]) => name);
  const plugins = site.agents.filter((agent) => pluginsOf({ agents: [agent] }).some(declaresOne));
  return [...new Set([...builtIn, ...plugins.map((agent) => agent.kind.kind)])];
}
