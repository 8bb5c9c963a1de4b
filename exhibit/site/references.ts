// What a config points to outside itself. Every kind writes links and secrets alike, so they are found by their shape.
import type { SecretSource } from "../../core/secret.ts";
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

export function secretsOf(config: unknown): SecretSource[] {
  return within(config).filter((part): part is SecretSource =>
    Object.keys(part).length === 1 && typeof (part.file ?? part.env) === "string"
  );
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

/** That of the opening hours, or else this PC's. */
export function timeZoneOf({ agents }: Site): string {
  const hours = agents.find(({ kind }) => kind.kind === "hours")?.config as { time_zone?: string } | undefined;
  return hours?.time_zone ?? Temporal.Now.timeZoneId();
}
