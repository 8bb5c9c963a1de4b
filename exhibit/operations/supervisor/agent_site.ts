// The site as the process of one agent knows it. That process loads no other kind of agent, unless it has to.
import { Space } from "../../../core/space.ts";
import type { Component } from "../../components/component.ts";
import { COMPONENT_LIST } from "../../components/list.ts";
import type { AnyKind, Site } from "../../site/site.ts";
import type { AgentOrder } from "./protocol.ts";

/** `name` is that of a built-in component, or the path of a user's file. */
async function load(name: string, folder: string): Promise<{ component: Component; kind(): Promise<AnyKind> }> {
  if (Object.hasOwn(COMPONENT_LIST, name)) {
    const component: Component = (await COMPONENT_LIST[name as keyof typeof COMPONENT_LIST]()).default;
    return { component, kind: () => component.agent!() };
  }
  const { loadPlugin } = await import("../../site/plugins/load.ts");
  const kind = await loadPlugin(name, folder);
  return { component: kind.component, kind: () => Promise.resolve(kind) };
}

/** With only this agent in it, unless its kind reads the others' configs. */
export async function siteFor(
  { id, topicsFrom, site: { space: plain, agents: written, ...rest } }: AgentOrder,
): Promise<Site> {
  const kindOf = async (name: string): Promise<AnyKind> => (await load(name, rest.folder)).kind();
  const { needsWholeSite } = await kindOf(written.find((agent) => agent.id === id)!.kind);
  const declarers = needsWholeSite ? [...Object.keys(COMPONENT_LIST), ...written.map(({ kind }) => kind)] : topicsFrom;
  const topics = [];
  // One at a time, since a user's file takes for its own the topics that were declared while it loaded.
  for (const name of new Set(declarers)) topics.push(...(await load(name, rest.folder)).component.topics ?? []);

  const space = plain && new Space(plain.layout, plain.cells);
  const facts = { ...rest, topics, space, floor: plain?.isFloor ? space?.cells : undefined };
  const agents = written.filter((agent) => needsWholeSite || agent.id === id).map(async (agent) => {
    const kind = await kindOf(agent.kind);
    return { ...agent, kind, config: kind.config(facts).parse(agent.keys) };
  });
  return { ...facts, agents: await Promise.all(agents) };
}
