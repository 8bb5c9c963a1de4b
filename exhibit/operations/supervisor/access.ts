import { existsSync, readdirSync, realpathSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { BACKUPS_FOLDER } from "../../../core/backups.ts";
import { authority, LOOPBACK } from "../../../core/listen.ts";
import type { SecretSource } from "../../../core/secret.ts";
import { KEYS_FOLDER } from "../../../core/tls.ts";
import { isRecord } from "../../../core/yaml_source.ts";
import type { BrokerAddress } from "../../../mqtt/broker_address.ts";
import { devicesOf, linksOf, secretsOf } from "../../site/references.ts";
import type { Site, SiteAgent } from "../../site/site.ts";
import { findProgram, PROGRAM_ROOT } from "../program.ts";
import { declarersOf } from "./declarers.ts";

/** Deno's permissions for an agent's process, and the environment that it gets. */
export function accessFor(
  site: Site,
  agent: SiteAgent,
  state: string,
  broker: BrokerAddress,
): { flags: string[]; env: Record<string, string> } {
  const { id, kind, config } = agent;
  const needs = kind.needs?.(config, site) ?? {};
  const own = [...secretsOf(config), ...needs.secrets ?? []];
  const others = secretsOf([site.broker, site.agents.map(({ config }) => config)])
    .filter((secret) => !own.some((each) => isDeepStrictEqual(each, secret)));
  const env = inherited(others.flatMap((secret) => "env" in secret ? secret.env : []));
  // Deno opens a device only for a process that has every permission. systemd confines those.
  if (devicesOf(agent, site).length > 0) return { flags: ["--allow-all"], env };

  const links = linksOf(config);
  const hosts = links.map((link) => link.scheme === "tcp" ? authority(link.host, link.port) : LOOPBACK);
  const named = namedPaths(
    [config, (kind.needsWholeSite ? site.agents : [agent]).map(({ kind }) => kind.kind), declarersOf(agent, site)],
    site.folder,
  );
  const path = (secret: SecretSource): string[] => "file" in secret ? [resolve(site.folder, secret.file)] : [];
  const keys = join(site.folder, KEYS_FOLDER);
  const hidden = [...existsSync(keys) ? readdirSync(keys).map((name) => join(keys, name)) : [], ...others.flatMap(path)]
    .filter((file) => !own.flatMap(path).includes(file));
  const writes = [join(state, id), ...(needs.writes ?? []).map((path) => resolve(site.folder, path))];
  // An agent falls back on its nightly backups.
  const backups = join(state, BACKUPS_FOLDER);
  const programs = (needs.programs ?? []).flatMap((name) => findProgram(name) ?? []);
  const flags = [
    "--allow-env",
    "--allow-sys",
    listed("--allow-read", [PROGRAM_ROOT, site.folder, backups, ...named, ...writes].flatMap(withRealPath)),
    ...hidden.length > 0 ? [listed("--deny-read", hidden.flatMap(withRealPath))] : [],
    listed("--allow-write", writes.flatMap(withRealPath)),
    // UDP binds to every address. An output that one sender alone may have is held by a socket that no flag can name.
    needs.network || links.some(({ scheme }) => scheme === "udp" || (scheme === "tcp" && needs.exclusive))
      ? "--allow-net"
      : listed("--allow-net", [authority(broker.host, broker.port), ...hosts]),
    ...programs.length > 0 ? [listed("--allow-run", programs)] : [],
  ];
  return { flags, env };
}

/** This process's environment, less some secrets and what systemd meant for this process alone. */
export function inherited(hidden: readonly string[] = []): Record<string, string> {
  const all = Object.entries({ ...Deno.env.toObject(), NO_COLOR: "1", DENO_NO_UPDATE_CHECK: "1" });
  return Object.fromEntries(all.filter(([name]) => !hidden.includes(name) && !/^(NOTIFY_SOCKET|WATCHDOG_)/.test(name)));
}

/** Deno's lists are separated by commas, and take two for one within a path. */
function listed(flag: string, items: readonly string[]): string {
  return `${flag}=${[...new Set(items)].map((item) => item.replaceAll(",", ",,")).join(",")}`;
}

function withRealPath(path: string): string[] {
  return existsSync(path) ? [path, realpathSync(path)] : [path];
}

/** The folders of the files that a config names, since a network or a script may name others beside it. */
function namedPaths(value: unknown, folder: string): string[] {
  if (typeof value === "object" && value !== null) {
    return isRecord(value) || Array.isArray(value)
      ? Object.values(value).flatMap((each) => namedPaths(each, folder))
      : [];
  }
  const path = typeof value === "string" && value.includes("/") && !value.includes("\0") ? resolve(folder, value) : "";
  return path && existsSync(path) ? [Deno.statSync(path).isDirectory ? path : dirname(path)] : [];
}
