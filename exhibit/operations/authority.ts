// The site's own certificate authority, which is worked by openssl.
import fs from "node:fs";
import { isIP } from "node:net";
import { dirname, join } from "node:path";
import { causeOf, Failure, InputError } from "../../core/errors.ts";
import { syncPath } from "../../core/sync_path.ts";
import { type Identity, KEYS_FOLDER, SITE_AUTHORITY } from "../../core/tls.ts";
import type { SiteFacts } from "../../mqtt/agent.ts";
import { runTool, temporaryFolder } from "./tools.ts";

export const AUTHORITY_KEY: string = join(KEYS_FOLDER, "ca.key");

/**
 * Neither a PC that has lost the date, nor the passing of years, is to shut a room. The end is RFC 5280's "never".
 * Apple's limit of 825 days applies only to certificates that begin after July 2019.
 */
const VALIDITY = ["-startdate", "20000101000000Z", "-enddate", "99991231235959Z"];

const SETTINGS = `[ca]
default_ca = own
[own]
database = index
new_certs_dir = .
rand_serial = yes
default_md = sha256
policy = policy
[policy]
commonName = supplied
[req]
distinguished_name = policy
[extensions]
`;

const AUTHORITY_EXTENSIONS = [
  "basicConstraints = critical, CA:true, pathlen:0",
  "keyUsage = critical, keyCertSign",
  "subjectKeyIdentifier = hash",
];

const SERVER_EXTENSIONS = [
  "basicConstraints = CA:false",
  "extendedKeyUsage = serverAuth",
  "authorityKeyIdentifier = keyid",
];

/** Whether this PC has the authority's key, and so can issue certificates. */
export function canIssue({ folder }: SiteFacts): boolean {
  return [SITE_AUTHORITY.file, AUTHORITY_KEY].every((name) => fs.existsSync(join(folder, name)));
}

export function hasAuthority({ folder }: SiteFacts): boolean {
  return fs.existsSync(join(folder, SITE_AUTHORITY.file));
}

/** Makes an authority in the site's folder, unless this PC has one that can issue certificates. */
export async function provideAuthority(site: SiteFacts): Promise<void> {
  if (canIssue(site)) return;
  if (hasAuthority(site)) {
    throw new InputError({
      file: join(site.folder, SITE_AUTHORITY.file),
      message: `has no ${AUTHORITY_KEY} beside it; copy that here, or move this file away to have a new authority made`,
    });
  }
  const { cert, key } = await certify(`${site.name} ca`, AUTHORITY_EXTENSIONS, ["-selfsign", "-keyfile", "key"]);
  keepSecret(site, join(KEYS_FOLDER, ".gitignore"), "*\n");
  // The certificate comes last, so that a power cut cannot leave it without its key.
  keepSecret(site, AUTHORITY_KEY, key);
  keepSecret(site, SITE_AUTHORITY.file, cert);
}

/** A new key, and a certificate for it that is good for these host names and IP addresses. */
export function issueCertificate(site: SiteFacts, subject: string, names: readonly string[]): Promise<Identity> {
  const alternatives = names.map((name) => `${isIP(name) ? "IP" : "DNS"}:${name}`);
  const signer = ["-cert", join(site.folder, SITE_AUTHORITY.file), "-keyfile", join(site.folder, AUTHORITY_KEY)];
  const extensions = [...SERVER_EXTENSIONS, `subjectAltName = ${alternatives.join(",")}`];
  return certify(`${site.name} ${subject}`, extensions, signer);
}

/** Writes a file that only its owner may read, all at once or not at all. `name` starts at the site's folder. */
export function keepSecret({ folder }: SiteFacts, name: string, text: string): void {
  const file = join(folder, name);
  const draft = `${file}.${Deno.pid}.tmp`;
  try {
    fs.mkdirSync(dirname(file), { recursive: true, mode: 0o700 });
    fs.writeFileSync(draft, text, { mode: 0o600, flush: true });
    fs.renameSync(draft, file);
    syncPath(dirname(file));
  } catch (error) {
    if (fs.existsSync(draft)) fs.rmSync(draft);
    throw new Failure(`cannot write ${file}: ${causeOf(error)}`);
  }
}

async function certify(subject: string, extensions: readonly string[], signer: readonly string[]): Promise<Identity> {
  await using scratch = await temporaryFolder();
  fs.writeFileSync(join(scratch.path, "settings"), `${SETTINGS}${extensions.join("\n")}\n`);
  fs.writeFileSync(join(scratch.path, "index"), "");
  const openssl = (...args: string[]): Promise<string> =>
    runTool("openssl", [...args, "-config", "settings"], { cwd: scratch.path });
  const newKey = ["-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:P-256", "-nodes", "-keyout", "key"];
  await openssl("req", "-new", ...newKey, "-subj", `/CN=${subject}`, "-out", "request");
  const output = ["-extensions", "extensions", "-notext", "-out", "cert"];
  await openssl("ca", "-batch", "-in", "request", ...signer, ...VALIDITY, ...output);
  const made = (name: string): string => fs.readFileSync(join(scratch.path, name), "utf8");
  return { cert: made("cert"), key: made("key") };
}
