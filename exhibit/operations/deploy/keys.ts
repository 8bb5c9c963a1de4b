import { randomBytes } from "node:crypto";
import fs from "node:fs";
import { join } from "node:path";
import { readSecret } from "../../../core/secret.ts";
import { type Identity, KEYS_FOLDER, readCertificates, SITE_AUTHORITY } from "../../../core/tls.ts";
import { PEOPLE } from "../../site/broker_access.ts";
import type { Site } from "../../site/site.ts";
import { issueCertificate, keepSecret, provideAuthority } from "../authority.ts";
import { certifiedHosts, namesOf } from "../certificates.ts";

export interface Keys {
  /** The certificate of the site's authority, in PEM. */
  readonly authority: string;
  /** For the servers of each host that has any, by host. */
  readonly identities: ReadonlyMap<string, Identity>;
  /** Only if the site has a Mosquitto. */
  readonly mosquitto?: Identity;
  /** Mosquitto's, by user. */
  readonly passwords: ReadonlyMap<string, string>;
}

/** Whether `deploy` has any keys to make. */
export function needsKeys(site: Site): boolean {
  return site.broker.mosquitto_on !== undefined || certifiedHosts(site).length > 0;
}

/**
 * The site's own authority and passwords, which are made once and kept in its folder; and new certificates.
 * `ownNames` has the names and addresses that each host reports.
 */
export async function keysOf(site: Site, ownNames: ReadonlyMap<string, readonly string[]> = new Map()): Promise<Keys> {
  await provideAuthority(site);
  const identities = new Map<string, Identity>();
  for (const host of certifiedHosts(site)) {
    identities.set(host, await issueCertificate(site, "server", namesOf(site, host, ownNames.get(host) ?? [])));
  }
  const passwords = new Map<string, string>();
  for (const user of usersOf(site)) {
    const file = join(KEYS_FOLDER, `${user}.password`);
    if (!fs.existsSync(join(site.folder, file))) keepSecret(site, file, `${randomBytes(18).toString("hex")}\n`);
    passwords.set(user, await readSecret({ file }, site.folder));
  }
  const { mosquitto_on, url } = site.broker;
  const mosquitto = mosquitto_on === undefined ? undefined : await issueCertificate(site, "broker", [url.host]);
  return { authority: await readCertificates(SITE_AUTHORITY, site.folder), identities, mosquitto, passwords };
}

/** For a dry run, which makes and shows no secret. */
export function blankKeys(site: Site): Keys {
  const blank = { cert: "", key: "" };
  return {
    authority: "",
    identities: new Map(certifiedHosts(site).map((host) => [host, blank])),
    mosquitto: site.broker.mosquitto_on === undefined ? undefined : blank,
    passwords: new Map(usersOf(site).map((user) => [user, ""])),
  };
}

function usersOf({ broker, hosts }: Site): string[] {
  return broker.mosquitto_on === undefined ? [] : [...hosts.map(({ name }) => name), ...PEOPLE];
}
