import { homedir } from "node:os";
import { join, resolve } from "node:path";
import { InputError, quote } from "../../core/errors.ts";
import type { Findings } from "../../core/findings.ts";
import { suggestion } from "../../core/spelling.ts";
import { identifier } from "../../mqtt/topic.ts";
import { supervisorOf } from "../../mqtt/topics/hosts.ts";
import { PEOPLE } from "./broker_access.ts";
import { hostSection, type HostSettings } from "./host_section.ts";
import { consoleOfKiosk } from "./kiosks.ts";
import type { BrokerSettings, Host, Site, SiteAgent } from "./site.ts";

export function hostFrom(name: string, written: HostSettings | null | undefined, folder: string): Host {
  const { state, deploy, ...settings } = written ?? hostSection.parse({});
  return {
    ...settings,
    name,
    state: state && resolve(folder, state),
    deploy: deploy?.ssh ? deploy : deploy && { folder: resolve(folder, deploy.folder) },
    address: settings.address ?? deploy?.ssh?.destination.replace(/.*@/, ""),
  };
}

/** What is wrong between the hosts, the broker and the agents. */
export function checkHosts(
  hosts: readonly Host[],
  broker: BrokerSettings,
  agents: readonly SiteAgent[],
  findings: Findings,
): void {
  for (const { name, standby_for, kiosks } of hosts) {
    const refuse = (path: string[], message: string): void => findings.add(["hosts", name, ...path], message);
    if (!identifier.safeParse(supervisorOf(name)).success) refuse([], "the name must be at most 35 long");
    if (broker.mosquitto_on && PEOPLE.some((each) => each === name)) {
      refuse([], "that name is kept for a user of the broker");
    }
    if (agents.some(({ id }) => id === supervisorOf(name))) {
      findings.add(["agents", supervisorOf(name)], `that name is kept for the supervisor of ${name}`);
    }
    const consoles = kiosks.map((kiosk) => consoleOfKiosk({ hosts, agents }, name, kiosk));
    for (const problem of new Set(consoles.filter((each) => typeof each === "string"))) refuse(["kiosks"], problem);
    if (standby_for === undefined) continue;
    const leader = hosts.find((host) => host.name === standby_for);
    const problem = leader === undefined
      ? `there is no host ${quote(standby_for)}${suggestion(standby_for, hosts.map((host) => host.name))}`
      : leader.standby_for !== undefined
      ? `${standby_for} is a standby itself`
      : hosts.find((host) => host.standby_for === standby_for)!.name !== name
      ? `${standby_for} has a standby already`
      : [broker.embedded_on, broker.mosquitto_on].includes(standby_for)
      ? `${standby_for} runs the broker, without which nothing could take over; put the broker on another host`
      : undefined;
    if (problem) refuse(["standby_for"], problem);
  }
}

/** The host that `--host` means. */
export function chooseHost({ hosts }: Site, name: string | undefined): Host {
  const names = hosts.map((host) => host.name);
  if (name === undefined && hosts.length > 1) {
    throw new InputError(`say which host this is: --host ${names.join(" or ")}`);
  }
  const host = hosts.find((each) => each.name === (name ?? names[0]));
  if (host === undefined) throw new InputError(`--host: there is no host ${quote(name!)}${suggestion(name!, names)}`);
  return host;
}

export function stateFolder(site: Site, { state }: Host): string {
  return state ?? join(Deno.env.get("XDG_STATE_HOME") || join(homedir(), ".local", "state"), "innervate", site.name);
}
