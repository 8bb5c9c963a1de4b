import { causeOf, quote } from "../../core/errors.ts";
import { conforming, Malformed } from "../../mqtt/payload.ts";
import type { Command } from "../../mqtt/topic.ts";
import { RESTART, supervisorOf } from "../../mqtt/topics/hosts.ts";
import { STEER_REPLAY } from "../../mqtt/topics/replay.ts";
import { OFFERED } from "../components/catalogue.ts";
import type { HostContext, Site } from "../site/site.ts";
import type { Answer } from "./protocol.ts";

const BY_NAME = new Map(OFFERED.map((command) => [command.channel, command]));

function owners({ agents, hosts, isReplay }: Site, { owner }: Command<unknown, unknown>): string[] {
  if (owner === STEER_REPLAY.owner) return isReplay ? [owner] : [];
  if (owner === RESTART.owner) return hosts.map(({ name }) => supervisorOf(name));
  return agents.filter(({ kind }) => kind.kind === owner).map(({ id }) => id);
}

export function obeying(site: Site): Record<string, string[]> {
  const entries = [...BY_NAME].map(([name, command]) => [name, owners(site, command)]);
  return Object.fromEntries(entries);
}

/** Checks a page's command and puts it on the bus. Every way of failing is an answer. */
export async function relay(
  { bus, site }: HostContext,
  { command: name, agent, request }: { command: string; agent: string; request: unknown },
): Promise<Answer> {
  const command = BY_NAME.get(name);
  if (command === undefined) return { ok: false, error: `the console has no command ${quote(name)}` };
  if (!owners(site, command).includes(agent)) {
    return { ok: false, error: `the site has no ${command.owner} agent ${quote(agent)}` };
  }
  if (site.isReplay && command !== STEER_REPLAY) return { ok: false, error: "this is a recording" };
  const checked = conforming(command.schema, request);
  if (checked instanceof Malformed) return { ok: false, error: `"${name}" was not sent: ${checked.cause}` };
  try {
    return { ok: true, result: await bus.request(command, agent, checked) };
  } catch (error) {
    return { ok: false, error: causeOf(error) };
  }
}
