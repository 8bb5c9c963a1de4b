// Which hosts need a certificate from the site's authority, and under which names.
import { X509Certificate } from "node:crypto";
import fs from "node:fs";
import { isIP } from "node:net";
import os from "node:os";
import { join } from "node:path";
import { Failure, InputError } from "../../core/errors.ts";
import { LOOPBACK } from "../../core/listen.ts";
import { identityOf, KEYS_FOLDER, readCertificates, SITE_AUTHORITY, SITE_IDENTITY } from "../../core/tls.ts";
import { COMPONENTS } from "../components/catalogue.ts";
import { agentsOn, listenersOf, secretsOn } from "../site/references.ts";
import type { Site } from "../site/site.ts";
import { canIssue, hasAuthority, issueCertificate, keepSecret, provideAuthority } from "./authority.ts";

const WILDCARDS = ["0.0.0.0", "::"];

/** The hosts that run a server with a certificate from the site's authority. The broker's comes first. */
export function certifiedHosts(site: Site): string[] {
  const hosts = new Set([site.broker.embedded_on ?? [], site.hosts.map(({ name }) => name)].flat());
  return [...hosts].filter((host) => secretsOn(site, host).includes(SITE_IDENTITY));
}

/** All that a host's servers may be called. `ownNames` are the host name and the addresses that the PC itself reports. */
export function namesOf(site: Site, host: string, ownNames: readonly string[]): string[] {
  const { address = [] } = site.hosts.find(({ name }) => name === host)!;
  const agents = agentsOn(site, host);
  const local = [host, ...ownNames].filter((name) => !name.includes(".") && !isIP(name)).map((name) => `${name}.local`);
  const names = [
    "localhost",
    LOOPBACK,
    "::1",
    host,
    address,
    ownNames,
    local,
    site.broker.embedded_on === host ? site.broker.url.host : [],
    listenersOf(agents.map(({ config }) => config)).map(({ listen }) => listen),
    agents.flatMap(({ kind, config }) => COMPONENTS.get(kind.kind)?.serverNames?.(config as never, site) ?? []),
  ].flat().map((name) => name.toLowerCase());
  // These go into openssl's settings, and a PC may report anything as its name.
  return [...new Set(names)].filter((name) => !WILDCARDS.includes(name) && (isIP(name) || /^[\w.-]+$/.test(name)));
}

/**
 * Gives this PC the certificate that its servers need, before they start. One host alone founds the authority, or each
 * PC would trust only itself. Without `host`, all of the site runs on this PC.
 */
export async function provideCertificate(
  site: Site,
  host: string | undefined,
  warn: (text: string) => void,
): Promise<void> {
  const hosts = certifiedHosts(site);
  if (hosts.length === 0 || (host !== undefined && !hosts.includes(host))) return;
  if (!hasAuthority(site) && host !== undefined && host !== hosts[0]) {
    const message = `is not there; start ${hosts[0]} first, and copy its ${KEYS_FOLDER}/ to this PC`;
    throw new InputError({ file: join(site.folder, SITE_AUTHORITY.file), message });
  }
  const file = join(site.folder, SITE_IDENTITY.file);
  // A deployed host has been given its certificate, and not the authority's key.
  if (hasAuthority(site) && !canIssue(site) && fs.existsSync(file)) return;
  const subject = await readCertificates(SITE_IDENTITY, site.folder)
    .then((pem) => new X509Certificate(pem).subject, () => undefined);
  if (subject !== undefined && !/^CN=\S+ server$/.test(subject)) {
    throw new InputError({
      file,
      message: "is not a certificate of the site's authority, which needs that name; rename it",
    });
  }
  await provideAuthority(site);

  // Hosts that share a folder share the certificate.
  const names = [...new Set(hosts.flatMap((each) => namesOf(site, each, namesOfThisMachine())))];
  const present = await presentCertificate(site);
  if (present && names.every((name) => isIP(name) ? present.checkIP(name) : present.checkHost(name))) return;
  try {
    const { cert, key } = await issueCertificate(site, "server", names);
    keepSecret(site, SITE_IDENTITY.file, cert + key);
  } catch (error) {
    // A full disk must not keep a room shut for the sake of one new address.
    if (!present || !(error instanceof Failure)) throw error;
    warn(`The certificate lacks some of this PC's names, and cannot be renewed: ${error.message}`);
  }
}

/** Whether `up` on this PC makes the host's certificate itself. */
export function willIssue(site: Site, host: string): boolean {
  const hosts = certifiedHosts(site);
  return hasAuthority(site) ? hosts.includes(host) && canIssue(site) : hosts[0] === host;
}

/** IPv6 addresses are left out, since a PC takes a new one every day. */
function namesOfThisMachine(): string[] {
  const interfaces = Object.values(os.networkInterfaces()).flatMap((addresses) => addresses ?? []);
  return [os.hostname(), ...interfaces.filter(({ family }) => family === "IPv4").map(({ address }) => address)];
}

/** Undefined if there is none, or it is damaged, or another authority has signed it. */
async function presentCertificate({ folder }: Site): Promise<X509Certificate | undefined> {
  const authority = new X509Certificate(await readCertificates(SITE_AUTHORITY, folder));
  const identity = await identityOf({ listen: WILDCARDS[0] }, folder).catch(() => undefined);
  const certificate = identity && new X509Certificate(identity.cert);
  return certificate?.verify(authority.publicKey) ? certificate : undefined;
}
