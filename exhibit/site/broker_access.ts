import { existsSync } from "node:fs";
import { join, resolve } from "node:path";
import { InputError } from "../../core/errors.ts";
import { credentialsOf } from "../../core/login.ts";
import { type Credentials, readSecret } from "../../core/secret.ts";
import { readText } from "../../core/text.ts";
import type { BrokerAddress } from "../../mqtt/broker_address.ts";
import type { Site } from "./site.ts";

/** Beside the site file. `deploy` keeps the broker's certificates and passwords there. */
export const KEYS_FOLDER = "secrets";
/** On the broker's host, beside the keys that it names. */
export const MOSQUITTO_CONFIG: string = join(KEYS_FOLDER, "mosquitto.conf");
/** Mosquitto's users beside the hosts: one who may command, and one who may only read. */
export const PEOPLE = ["operator", "viewer"] as const;

export interface BrokerAccess {
  readonly address: BrokerAddress;
  readonly credentials?: Credentials;
}

/** How `user`, who is a host or one of `PEOPLE`, reaches the site's broker. */
export async function brokerAccess({ broker, folder }: Site, user: string, url = broker.url): Promise<BrokerAccess> {
  const certificate = (path: string): Promise<string> => readText(resolve(folder, path), { max_mb: 1 });
  if (broker.mosquitto_on === undefined) {
    const ca = broker.ca && await certificate(broker.ca);
    return { address: { ...url, ca }, credentials: await credentialsOf(broker, folder) };
  }
  const file = join(KEYS_FOLDER, `${user}.password`);
  if (!existsSync(join(folder, file))) {
    throw new InputError({ file: join(folder, file), message: "is not there; innervate deploy makes it" });
  }
  return {
    address: { ...url, ca: await certificate(join(KEYS_FOLDER, "ca.crt")) },
    credentials: { username: user, password: await readSecret({ file }, folder) },
  };
}
