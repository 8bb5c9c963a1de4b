import { randomBytes } from "node:crypto";
import fs from "node:fs";
import { isIP } from "node:net";
import { join } from "node:path";
import { causeOf, Failure } from "../../../core/errors.ts";
import { readSecret } from "../../../core/secret.ts";
import { KEYS_FOLDER, PEOPLE } from "../../site/broker_access.ts";
import type { Site } from "../../site/site.ts";
import { runTool, temporaryFolder } from "../tools.ts";

/** All in PEM, but for the passwords, which are by user. */
export interface Keys {
  readonly authority: string;
  readonly certificate: string;
  readonly key: string;
  readonly passwords: ReadonlyMap<string, string>;
}

/** Neither a PC that has lost the date, nor the passing of years, is to shut a room. The end is RFC 5280's "never". */
const VALIDITY = ["-startdate", "20000101000000Z", "-enddate", "99991231235959Z"];

const settings = (address: string): string =>
  `[ca]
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
[ca_extensions]
basicConstraints = critical, CA:true, pathlen:0
keyUsage = critical, keyCertSign
subjectKeyIdentifier = hash
[broker_extensions]
basicConstraints = CA:false
extendedKeyUsage = serverAuth
authorityKeyIdentifier = keyid
subjectAltName = ${isIP(address) ? "IP" : "DNS"}:${address}
`;

/** The site's own authority and passwords, which are made once and kept in its folder; and a new certificate. */
export async function keysOf(site: Site): Promise<Keys> {
  const kept = (name: string): string => join(site.folder, KEYS_FOLDER, name);
  const keep = (name: string, text: string): void => {
    try {
      fs.mkdirSync(kept(""), { recursive: true, mode: 0o700 });
      fs.writeFileSync(kept(name), text, { mode: 0o600, flush: true });
    } catch (error) {
      throw new Failure(`cannot write ${kept(name)}: ${causeOf(error)}`);
    }
  };
  await using scratch = await temporaryFolder();
  const made = (name: string): string => fs.readFileSync(join(scratch.path, name), "utf8");
  const openssl = (...args: string[]): Promise<string> =>
    runTool("openssl", [...args, "-config", "settings"], { cwd: scratch.path });
  const issue = async (name: string, ...signer: string[]): Promise<void> => {
    const key = ["-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:P-256", "-nodes", "-keyout", `${name}.key`];
    await openssl("req", "-new", ...key, "-subj", `/CN=${site.name} ${name}`, "-out", "request");
    const output = ["-extensions", `${name}_extensions`, "-notext", "-out", `${name}.crt`];
    await openssl("ca", "-batch", "-in", "request", ...signer, ...VALIDITY, ...output);
  };
  fs.writeFileSync(join(scratch.path, "settings"), settings(site.broker.url.host));
  fs.writeFileSync(join(scratch.path, "index"), "");
  if (!fs.existsSync(kept("ca.crt")) || !fs.existsSync(kept("ca.key"))) {
    await issue("ca", "-selfsign", "-keyfile", "ca.key");
    for (const name of ["ca.key", "ca.crt"]) keep(name, made(name));
    keep(".gitignore", "*\n");
  }
  await issue("broker", "-cert", kept("ca.crt"), "-keyfile", kept("ca.key"));

  const passwords = new Map<string, string>();
  for (const user of [...site.hosts.map(({ name }) => name), ...PEOPLE]) {
    const file = kept(`${user}.password`);
    if (!fs.existsSync(file)) keep(`${user}.password`, `${randomBytes(18).toString("hex")}\n`);
    passwords.set(user, await readSecret({ file }, site.folder));
  }
  return {
    authority: fs.readFileSync(kept("ca.crt"), "utf8"),
    certificate: made("broker.crt"),
    key: made("broker.key"),
    passwords,
  };
}

/** For a dry run, which makes and shows no secret. */
export function blankKeys(site: Site): Keys {
  const users = [...site.hosts.map(({ name }) => name), ...PEOPLE];
  return { authority: "", certificate: "", key: "", passwords: new Map(users.map((user) => [user, ""])) };
}
