import { dirname, join, resolve } from "node:path";
import { InputError } from "../../../core/errors.ts";
import { type BrokerAccess, MOSQUITTO_CONFIG } from "../../site/broker_access.ts";
import { secretsOf } from "../../site/references.ts";
import type { Site, SiteAgent } from "../../site/site.ts";
import { findProgram, PROGRAM_ROOT, runArguments } from "../program.ts";
import { accessFor, inherited } from "./access.ts";
import type { BrokerOrder } from "./broker_main.ts";
import { declarersOf } from "./declarers.ts";
import type { AgentOrder, PlainSite } from "./protocol.ts";
import type { Launch } from "./subprocess.ts";

const HERE = "exhibit/operations/supervisor";

function plain({ space, floor, topics: _topics, agents, ...rest }: Site): PlainSite {
  const written = agents.map(({ id, host, kind, keys }) => ({ id, host, kind: kind.kind, keys }));
  const plainSpace = space && { layout: space.layout, cells: space.cells.layout, isFloor: floor !== undefined };
  return { ...rest, space: plainSpace, agents: written };
}

export function agentLaunch(
  site: Site,
  agent: SiteAgent,
  order: Omit<AgentOrder, "site" | "id" | "topicsFrom">,
): Launch {
  const { flags, env } = accessFor(site, agent, order.state, order.address);
  const args = [...runArguments(`${HERE}/agent_main.ts`, flags), agent.id];
  const hasChildren = Boolean(agent.kind.needs?.(agent.config, site).programs?.length);
  const whole = { ...order, site: plain(site), id: agent.id, topicsFrom: declarersOf(agent, site) };
  return { command: Deno.execPath(), args, env, hasChildren, order: whole };
}

/** Undefined unless this host runs the broker. */
export function brokerLaunch(
  { broker, folder }: Site,
  host: string,
  { credentials }: BrokerAccess,
): Launch | undefined {
  if (broker.embedded_on === host) {
    const secrets = secretsOf(broker).flatMap((secret) => "file" in secret ? resolve(folder, secret.file) : []);
    const readable = [PROGRAM_ROOT, ...secrets].map((path) => path.replaceAll(",", ",,"));
    const flags = ["--allow-net", "--allow-env", "--allow-sys", `--allow-read=${readable.join(",")}`];
    const order: BrokerOrder = { listen: broker.listen, tls: broker.tls, port: broker.url.port, credentials, folder };
    return { command: Deno.execPath(), args: runArguments(`${HERE}/broker_main.ts`, flags), env: inherited(), order };
  }
  if (broker.mosquitto_on !== host) return undefined;
  const mosquitto = findProgram("mosquitto");
  const setpriv = findProgram("setpriv");
  if (mosquitto === undefined) {
    throw new InputError(`${host} is to run Mosquitto, which is not installed (apt install mosquitto)`);
  }
  const config = join(folder, MOSQUITTO_CONFIG);
  // It reads no standard input, so the kernel is asked to end it with its supervisor.
  const [command, ...args] = [...setpriv ? [setpriv, "--pdeathsig", "KILL"] : [], mosquitto, "-c", config];
  return { command, args, env: inherited(), cwd: dirname(config) };
}
