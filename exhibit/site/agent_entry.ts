// One entry under `agents` in a site file.
import { z } from "zod";
import { InputError, quote } from "../../core/errors.ts";
import type { Findings } from "../../core/findings.ts";
import { suggestion } from "../../core/spelling.ts";
import { isProgram } from "../../core/user_module.ts";
import { isRecord } from "../../core/yaml_source.ts";
import type { SiteFacts } from "../../mqtt/agent.ts";
import { identifier } from "../../mqtt/topic.ts";
import { loadPlugin } from "./plugins/load.ts";
import { agentKeys } from "./schema.ts";
import type { AnyKind, SiteAgent } from "./site.ts";

/** Checks the keys that every agent has, and finds its kind among the built-in ones or in a file of the user's. */
export async function findKind(
  id: string,
  entry: unknown,
  folder: string,
  kinds: readonly AnyKind[],
  findings: Findings,
): Promise<AnyKind | undefined> {
  const at = ["agents", id];
  const idProblem = identifier.safeParse(id).error?.issues[0].message;
  if (idProblem) findings.add(at, `the name ${idProblem}`);
  if (!isRecord(entry)) {
    findings.parse(z.object({}), entry, at);
    return undefined;
  }
  const { kind: written, host, ignore_hours } = entry;
  findings.parse(z.object(agentKeys), { kind: written, host, ignore_hours }, at);
  const name = written ?? id;
  if (typeof name !== "string") return undefined;
  if (isProgram(name)) {
    try {
      return await loadPlugin(name, folder);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      findings.include(error);
      return undefined;
    }
  }
  const kind = kinds.find((each) => each.kind === name);
  if (kind === undefined) {
    const hint = suggestion(name, kinds.map((each) => each.kind));
    findings.add(written ? [...at, "kind"] : at, `there is no kind of agent ${quote(name)}${hint}`);
  }
  return kind;
}

/** Reads the keys of the agent's own kind. Undefined if they are wrong. */
export function readKeys(
  id: string,
  kind: AnyKind,
  entry: Readonly<Record<string, unknown>>,
  site: SiteFacts,
  findings: Findings,
): Omit<SiteAgent, "host"> | undefined {
  const keys = Object.fromEntries(Object.entries(entry).filter(([key]) => !Object.hasOwn(agentKeys, key)));
  const config = findings.parse(kind.config(site), keys, ["agents", id], Object.keys(agentKeys));
  return config === undefined ? undefined : { id, kind, config, keys };
}
