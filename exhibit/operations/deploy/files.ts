import { createHash } from "node:crypto";
import { isAbsolute, join, relative, resolve } from "node:path";
import { InputError } from "../../../core/errors.ts";
import { readSecret, type SecretSource } from "../../../core/secret.ts";
import { KEYS_FOLDER, readCertificates, SITE_AUTHORITY, SITE_IDENTITY } from "../../../core/tls.ts";
import { MOSQUITTO_CONFIG } from "../../site/broker_access.ts";
import type { SiteFolder } from "../../site/folder.ts";
import { SITE_FILE } from "../../site/locate.ts";
import { agentsOn, isGenerated, secretsOn } from "../../site/references.ts";
import { RECORDINGS_FOLDER } from "../supervisor/upkeep.ts";
import { quoted } from "../tools.ts";
import type { Keys } from "./keys.ts";
import { kioskFiles } from "./kiosks.ts";
import { DEPLOYMENT_VARIABLE, type Generated } from "./layout.ts";
import { accessList, mosquittoConfig, passwordFile } from "./mosquitto.ts";
import { installer, type Setting, systemFiles } from "./system_files.ts";

export interface Contents extends Setting {
  readonly release: string;
  readonly siteFolder: SiteFolder;
  readonly keys?: Keys;
}

const ENVIRONMENT = join(KEYS_FOLDER, "environment");

export function systemDigest(setting: Setting): string {
  return createHash("sha256").update(JSON.stringify([...systemFiles(setting)])).digest("hex").slice(0, 16);
}

/** All that one host gets, by its place in the deployment's folder. It gets no other host's secrets. */
export async function deploymentFiles(contents: Contents): Promise<Map<string, Generated>> {
  const { site, host, state, release, siteFolder } = contents;
  const program = (content: string): Generated => ({ content, mode: "program" });
  const script = (...lines: string[]): Generated =>
    program([
      "#!/bin/sh",
      "set -e",
      'here=$(dirname "$(readlink -f "$0")")',
      `. "$here/site/${ENVIRONMENT}"`,
      'export DENO_DIR="$here/../../cache"',
      ...lines,
      "",
    ].join("\n"));
  const run = (command: string): string =>
    `exec "$here/release/innervate" ${command} "$here/site" --host ${host.name} --state ${quoted(state)} "$@"`;
  const nameDeployment = `export ${DEPLOYMENT_VARIABLE}="$here"`;
  // What an agent records must outlast the deployment.
  const recorded = agentsOn(site, host.name).flatMap(({ kind, config }) => kind.needs?.(config, site).writes ?? [])
    .filter((path) => !isAbsolute(path)).map((path) => within(site.folder, path));
  const kept = (path: string): string => join(state, RECORDINGS_FOLDER, path);
  const inSite = [
    // A camera's address may hold its password.
    [SITE_FILE, { content: siteFolder.text, mode: "private" }] as const,
    ...Array.from(siteFolder.files, ([name, content]) => [name, { content }] as const),
    ...recorded.map((path) => [path, { content: kept(path), mode: "link" }] as const),
    ...await secretFiles(contents),
  ];
  const readAuthority = (source: SecretSource): Promise<string> =>
    source === SITE_AUTHORITY ? Promise.resolve(contents.keys!.authority) : readCertificates(source, site.folder);
  return new Map<string, Generated>([
    ["release", { content: `../../releases/${release}`, mode: "link" }],
    ["identity", { content: `${site.name}/${host.name}\n` }],
    ["keeper", program(await Deno.readTextFile(new URL("./keeper.sh", import.meta.url)))],
    [
      "prepare",
      script(`mkdir -p ${[state, ...recorded.map(kept)].map(quoted).join(" ")}`, '"$here/release/innervate" --version'),
    ],
    ["start", script(nameDeployment, run("up"))],
    ["doctor", script(nameDeployment, run("doctor"))],
    ["system/install", program(installer(contents, systemDigest(contents)))],
    ...Array.from(systemFiles(contents), ([name, content]) => [`system/${name}`, { content }] as const),
    ...await kioskFiles(site, host, readAuthority),
    ...inSite.map(([name, file]) => [`site/${name}`, file] as const),
  ]);
}

function within(folder: string, path: string): string {
  const name = relative(folder, resolve(folder, path));
  if (name !== "" && name.split("/")[0] !== "..") return name;
  throw new InputError(`${path} is not within the site's folder; give the path in full, as it is on the host`);
}

async function secretFiles({ site, host, keys }: Contents): Promise<Map<string, Generated>> {
  const files = new Map<string, Generated>();
  const add = (name: string, content: string): unknown => files.set(name, { content, mode: "secret" });
  const variables = new Set<string>();
  for (const source of secretsOn(site, host.name)) {
    if (isGenerated(source)) continue;
    // One with a full path is on the host already.
    if ("file" in source && isAbsolute(source.file)) continue;
    const secret = await readSecret(source, site.folder);
    if ("env" in source) variables.add(`export ${source.env}=${quoted(secret)}\n`);
    else add(within(site.folder, source.file), `${secret}\n`);
  }
  add(ENVIRONMENT, [...variables].join(""));
  if (keys === undefined) return files;

  add(SITE_AUTHORITY.file, keys.authority);
  const identity = keys.identities.get(host.name);
  if (identity) add(SITE_IDENTITY.file, identity.cert + identity.key);
  if (keys.mosquitto === undefined) return files;

  add(join(KEYS_FOLDER, `${host.name}.password`), `${keys.passwords.get(host.name)}\n`);
  if (site.broker.mosquitto_on !== host.name) return files;
  add(join(KEYS_FOLDER, "broker.crt"), keys.mosquitto.cert);
  add(join(KEYS_FOLDER, "broker.key"), keys.mosquitto.key);
  add(join(KEYS_FOLDER, "passwords"), passwordFile(keys));
  files.set(join(KEYS_FOLDER, "access"), { content: accessList(site), mode: "private" });
  return files.set(MOSQUITTO_CONFIG, { content: mosquittoConfig(site), mode: "private" });
}
