import type { WizardContext } from "../../calibration/wizard/wizard.ts";
import type { Login } from "../../core/login.ts";
import type { Listener } from "../../core/tls.ts";
import type { EdgeContext } from "../../edge/link/context.ts";
import type { Patchboard } from "../../edge/link/patchboard.ts";
import type { AgentKind, SiteFacts } from "../../mqtt/agent.ts";
import type { BrokerAddress } from "../../mqtt/broker_address.ts";
import type { Connect } from "../../mqtt/transport.ts";
import type { HostSettings } from "./host_section.ts";

/** An installation, read from its site file and found sound. */
export interface Site extends SiteFacts {
  /** What it was loaded from. */
  readonly source: { readonly file: string; readonly text: string; readonly overrides: readonly string[] };
  /** The path of the table that the floor came from, as the site file gives it. */
  readonly tileTable?: string;
  readonly broker: BrokerSettings;
  readonly hosts: readonly Host[];
  /** The agent whose clock is site time. */
  readonly timekeeper: string;
  readonly agents: readonly SiteAgent[];
  /** The ids of the agents that have `ignore_hours`. */
  readonly ignoringHours?: readonly string[];
  /** It runs on its twin, and may reach no real device or state. */
  readonly isSimulated?: boolean;
  /** A recording is played in place of its agents. */
  readonly isReplay?: boolean;
}

export interface BrokerSettings extends Login, Listener {
  readonly url: BrokerAddress;
  /** The host that runs the embedded broker, unless the broker is another program. */
  readonly embedded_on?: string;
  /** The host that runs a Mosquitto which `deploy` sets up. */
  readonly mosquitto_on?: string;
  readonly ca?: string;
}

export interface Host extends HostSettings {
  readonly name: string;
  /** An absolute path. */
  readonly state?: string;
}

export interface SiteAgent {
  readonly id: string;
  readonly host: string;
  readonly kind: AnyKind;
  /** The agent's config, as the kind's own schema has read it. */
  readonly config: unknown;
  /** The agent's keys, as the site file has them. */
  readonly keys?: unknown;
}

/** The fullest context. What it adds is for those that stand for the whole site, such as the twin and the console. */
export interface HostContext extends EdgeContext, WizardContext {
  readonly site: Site;
  readonly patchboard: Patchboard;
  /** Opens a raw connection, for an agent that hears topics which no bus declares. */
  readonly connect: Connect;
  /** Whether all of the site's agents are in this process, so that none needs a socket to reach the twin. */
  readonly selfContained: boolean;
  /** Tells whoever started the host of a page to open. */
  announce(url: string): void;
  /** Stops the agent in order and starts it afresh, which does not count as a failure. */
  restart(): void;
}

export type AnyKind = AgentKind<unknown, HostContext>;

/** The site's agents of one kind, with their configs. */
export function agentsOf<Config>(
  site: Pick<Site, "agents">,
  { kind }: AgentKind<Config, HostContext>,
): (SiteAgent & { readonly config: Config })[] {
  return site.agents.filter((agent): agent is SiteAgent & { config: Config } => agent.kind.kind === kind);
}

/** The configs of the site's agents of one kind, for a declaration that must not load the kind itself. */
export function configsOf<Config>(site: Pick<Site, "agents">, name: string): Config[] {
  return site.agents.filter(({ kind }) => kind.kind === name).map(({ config }) => config as Config);
}

/** Whether a simulation runs in real time. One in virtual time has no console, and must open no socket. */
export function isLive({ agents }: Pick<Site, "agents">): boolean {
  return agents.some(({ kind }) => kind.kind === "console");
}
