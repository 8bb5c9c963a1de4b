import { existsSync, readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { InputError, quote } from "../../core/errors.ts";
import { closest } from "../../core/spelling.ts";

const BUILT_IN = join(import.meta.dirname!, "..", "sites");
export const SITE_FILE = "site.yaml";

export function builtInSites(): string[] {
  return readdirSync(BUILT_IN).sort();
}

/** The site file that a user means by a path, by a folder that holds one, or by the name of a built-in site. */
export function locateSite(reference: string): string {
  const isFolder = existsSync(reference) && statSync(reference).isDirectory();
  const file = isFolder ? join(reference, SITE_FILE) : reference;
  if (existsSync(file)) return file;
  if (builtInSites().includes(reference)) return join(BUILT_IN, reference, SITE_FILE);
  if (isFolder) throw new InputError({ file: reference, message: `this folder holds no ${SITE_FILE}` });
  const meant = closest(reference, builtInSites());
  const hint = meant ? `did you mean ${quote(meant)}?` : `the built-in sites are ${builtInSites().join(", ")}`;
  throw new InputError({ file: reference, message: `no such file or built-in site; ${hint}` });
}
