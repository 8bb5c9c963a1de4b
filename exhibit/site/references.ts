// What a config points to outside itself. Every kind writes links and secrets alike, so they are found by their shape.
import type { SecretSource } from "../../core/secret.ts";
import { type Listener, SITE_AUTHORITY, SITE_IDENTITY, usesSiteAuthority } from "../../core/tls.ts";
import { isRecord } from "../../core/yaml_source.ts";
import type { LinkAddress } from "../../edge/link/address.ts";
import type { Site, SiteAgent } from "./site.ts";

function within(value: unknown): Record<string, unknown>[] {
  if (Array.isArray(value)) return value.flatMap(within);
  return isRecord(value) ? [value, ...Object.values(value).flatMap(within)] : [];
}

/** A source of sound or video that the twin supplies is a link too. */
export function linksOf(config: unknown): LinkAddress[] {
  return within(config).map((part) => part.kind === "twin" ? { scheme: "twin" } : part)
    .filter((part): part is LinkAddress => ["twin", "serial", "tcp", "udp"].includes(`${part.scheme}`));
}

/** The servers that have a login. */
export function listenersOf(config: unknown): Listener[] {
  return within(config).filter((part): part is Record<string, unknown> & Listener =>
    typeof part.listen === "string" && typeof part.username === "string"
  );
}

/** Those that it names, and the site's own certificate if a server of it has that. */
export function secretsOf(config: unknown): SecretSource[] {
  const named = within(config).filter((part): part is SecretSource =>
    Object.keys(part).length === 1 && typeof (part.file ?? part.env) === "string"
  );
  return listenersOf(config).some(usesSiteAuthority) ? [...named, SITE_IDENTITY] : named;
}

/** The secrets that a host must have. Of the broker's, only the host that runs it has the key. */
export function secretsOn(site: Site, host: string): SecretSource[] {
  const { broker } = site;
  return [
    ...secretsOf(broker.embedded_on === host ? broker : [broker.password, broker.tls && broker.tls.ca]),
    ...agentsOn(site, host).flatMap(({ kind, config }) => [
      ...secretsOf(config),
      ...kind.needs?.(config, site).secrets ?? [],
    ]),
  ];
}

/** Whether it is one that `up` or `deploy` makes, and not the user. */
export function isGenerated(secret: SecretSource): boolean {
  return secret === SITE_AUTHORITY || secret === SITE_IDENTITY;
}

/** The paths of the devices that an agent opens. */
export function devicesOf({ kind, config }: SiteAgent, site: Site): string[] {
  const ports = linksOf(config).flatMap((link) => link.scheme === "serial" ? link.path : []);
  return [...new Set([...ports, ...kind.needs?.(config, site).devices ?? []])];
}

/** The agents that a host runs, and those that it would as a standby. */
export function agentsOn(site: Site, name: string): SiteAgent[] {
  const { standby_for } = site.hosts.find((host) => host.name === name)!;
  return site.agents.filter(({ host }) => host === name || host === standby_for);
}

/** The time zone of the opening hours, or else this PC's. */
export function timeZoneOf({ agents }: Site): string {
  const hours = agents.find(({ kind }) => kind.kind === "hours")?.config as { time_zone?: string } | undefined;
  return hours?.time_zone ?? Temporal.Now.timeZoneId();
}
