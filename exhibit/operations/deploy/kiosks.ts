// What the browsers on a host's displays open, and the files that they need for it.
import { join } from "node:path";
import { html } from "hono/html";
import { authority } from "../../../core/listen.ts";
import { credentialsOf } from "../../../core/login.ts";
import type { SecretSource } from "../../../core/secret.ts";
import { authorityOf, httpScheme } from "../../../core/tls.ts";
import { consoleOfKiosk, type KioskConsole } from "../../site/kiosks.ts";
import type { Host, Site } from "../../site/site.ts";
import type { Generated } from "./layout.ts";

/** Where Chromium on Linux keeps the authorities that its user trusts, under the user's home. */
export const TRUST_DATABASE = ".pki/nssdb";

export interface Kiosk extends KioskConsole {
  /** Counts from 1 on each host. */
  readonly number: number;
  readonly left: number;
  /** The origin of the kiosk's console, such as `https://10.0.0.2:8081`. */
  readonly origin: string;
  readonly page: string;
  /** The authority that signed its console's certificate, and where the deployment has a copy. */
  readonly trust?: { readonly source: SecretSource; readonly file: string };
  /** A page in the deployment that leads on to the console with the login, which is so kept out of any arguments. */
  readonly startPage?: string;
}

export function kiosksOf(site: Site, host: Host): Kiosk[] {
  return host.kiosks.map((kiosk, i) => {
    // The site has been checked, so each has its console.
    const shown = consoleOfKiosk(site, host.name, kiosk) as KioskConsole;
    const stem = join("kiosks", `${i + 1}`);
    const source = authorityOf(shown.config);
    return {
      ...shown,
      number: i + 1,
      left: kiosk.left,
      origin: `${httpScheme(shown.config)}://${authority(shown.address, shown.config.port)}`,
      page: kiosk.page,
      trust: source && { source, file: `${stem}.crt` },
      startPage: shown.login && `${stem}.html`,
    };
  });
}

/** The kiosks' files, by their places in the deployment's folder. */
export async function kioskFiles(
  site: Site,
  host: Host,
  readAuthority: (source: SecretSource) => Promise<string>,
): Promise<Map<string, Generated>> {
  const files = new Map<string, Generated>();
  for (const { origin, page, login, trust, startPage } of kiosksOf(site, host)) {
    if (trust) files.set(trust.file, { content: await readAuthority(trust.source) });
    const credentials = login && await credentialsOf(login, site.folder);
    if (!startPage || !credentials) continue;
    const url = new URL(origin + page);
    url.username = encodeURIComponent(credentials.username);
    url.password = encodeURIComponent(credentials.password);
    const content = String(html`<meta http-equiv="refresh" content="0; url=${url.href}">`);
    files.set(startPage, { content, mode: "secret" });
  }
  return files;
}
