import { resolve } from "node:path";
import { isRecord, YamlSource } from "../../core/yaml_source.ts";
import type { SiteFacts } from "../../mqtt/agent.ts";
import { readSource, type Source } from "./read.ts";

export interface BridgeAgentConfig {
  readonly config: string | Record<string, unknown>;
  readonly network?: string;
  readonly socketServer?: Record<string, unknown>;
  /** No site key: a run in virtual time opens no socket. */
  readonly unplugged?: boolean;
}

/** A bridge's config, not yet checked. Given the agent's `id`, one that stands in the site file is read afresh. */
export async function sourceOf(
  { config, socketServer }: BridgeAgentConfig,
  site: SiteFacts,
  id?: string,
): Promise<Source> {
  const source = typeof config === "string"
    ? await readSource(resolve(site.folder, config))
    : await sourceInSiteFile(config, site, id);
  if (socketServer === undefined || Object.keys(source.data).length === 0) return source;
  const data = { ...source.data, socketServer: { ...source.data.socketServer as object, ...socketServer } };
  return { data, file: source.file, problem: (path, message) => source.problem(path, message) };
}

async function sourceInSiteFile(config: Record<string, unknown>, site: SiteFacts, id?: string): Promise<Source> {
  const file = id && site.source ? await YamlSource.read(site.source.file) : undefined;
  const agent = isRecord(file?.data.agents) ? file.data.agents[id!] : undefined;
  const written = isRecord(agent) ? agent.config : undefined;
  if (file === undefined || !isRecord(written)) {
    return { data: config, problem: (path, message) => ({ key: ["config", ...path].join("."), message }) };
  }
  return {
    data: written,
    file: file.file,
    problem: (path, message) => file.problem(["agents", id!, "config", ...path], message),
  };
}
