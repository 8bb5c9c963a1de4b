import { supervisorOf } from "../../../mqtt/topics/hosts.ts";
import type { Host, Site, SiteAgent } from "../../site/site.ts";
import type { AgentReport, Standing } from "./roster.ts";
import type { Alert } from "./standing_alerts.ts";

/** A host or an agent that should be there, and is not. */
export interface Absence {
  /** The id of the absence's alert. */
  readonly id: string;
  readonly text: string;
}

const UNNOTICED = "Visitors notice nothing.";

const AWAY: Readonly<Partial<Record<Standing, string>>> = {
  init: "has not finished starting",
  disconnected: "has been stopped",
  lost: "has crashed, or lost its connection",
  silent: "has gone silent",
  unseen: "has not been seen",
};

export function isAway({ standing }: AgentReport): boolean {
  return standing in AWAY;
}

/** The agent, or the supervisor, whose return ends an absence. Undefined for any other alert. */
export function subjectOf(alert: string): string | undefined {
  const [, what, name] = /^(missing|lost-host)-(.+)$/.exec(alert) ?? [];
  return what === "lost-host" ? supervisorOf(name) : name;
}

/** One for each lost host, and one for each missing agent that neither that nor its safe mode accounts for. */
export function absences(site: Site, reports: readonly AgentReport[], alerts: readonly Alert[]): Absence[] {
  const away = new Map(reports.filter((report) => report.expected && isAway(report)).map((r) => [r.id, r.standing]));
  if (away.size === 0) return [];
  const missing = site.agents.filter(({ id }) => away.has(id));
  const unsupervised = site.hosts.filter(({ name }) => away.has(supervisorOf(name)));
  // An agent that a standby has taken over reports the standby as its host.
  const lost = unsupervised.filter(({ name }) =>
    !reports.some(({ expected, health }) => expected && health?.host === name)
  );
  const unexplained = missing.filter(({ id, host }) =>
    !lost.some(({ name }) => name === host) && !alerts.some((alert) => alert.id === `safe-mode-${id}`)
  );
  return [
    ...lost.map((host) => lostHost(host, site, missing)),
    ...unsupervised.filter((host) => !lost.includes(host)).map(({ name }): Absence => ({
      id: `missing-${supervisorOf(name)}`,
      text: `The supervisor of ${name} ${AWAY[away.get(supervisorOf(name))!]}. ` +
        "Visitors notice nothing until an agent there fails. Restart that PC.",
    })),
    ...unexplained.map(({ id, host, kind }): Absence => ({
      id: `missing-${id}`,
      text: `The ${id} agent ${AWAY[away.get(id)!]}. ${kind.absence ?? UNNOTICED} ` +
        `Restart it from the Health page, and read the log on ${host}.`,
    })),
  ];
}

function lostHost({ name }: Host, { hosts }: Site, missing: readonly SiteAgent[]): Absence {
  const own = missing.filter(({ host }) => host === name);
  const standby = hosts.find(({ standby_for }) => standby_for === name);
  const cover = standby && own.length === 0 ? `, and ${standby.name} is running its agents` : "";
  const effects = [...new Set(own.flatMap(({ kind }) => kind.absence ?? []))].join(" ") || UNNOTICED;
  return {
    id: `lost-host-${name}`,
    text: `The host ${name} does not answer${cover}. ${effects} ` +
      "Check that PC's power and network cable, and that Innervate is running on it.",
  };
}
