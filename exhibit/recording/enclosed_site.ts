// The site that a recording carries with it.
import fs from "node:fs";
import { dirname, join, relative, resolve } from "node:path";
import { InputError } from "../../core/errors.ts";
import manifest from "../../package.json" with { type: "json" };
import { temporaryFolder } from "../operations/tools.ts";
import { filesOf } from "../site/files.ts";
import { loadSite } from "../site/load.ts";
import { SITE_FILE } from "../site/locate.ts";
import { timeZoneOf } from "../site/references.ts";
import { scrubbedOverride, scrubbedYaml } from "../site/scrub.ts";
import type { AnyKind, Site } from "../site/site.ts";
import type { About, Preface } from "./preface.ts";
import { readPreface, type Recording } from "./recording.ts";

const FOLDER = "site/";
/** Every file of a recording has a copy, so videos and sounds are left out. */
const MAX_BYTES = 2 ** 20;

/** `site` is as it was loaded. */
export async function prefaceOf(
  site: Site,
  rest: Pick<About, "start_ms" | "seed" | "topics" | "without">,
): Promise<Preface> {
  const { file, text, overrides } = site.source;
  // One that lies outside the site's folder, or on another host, is no reason not to record.
  const files = await filesOf(file, site).catch(() => new Map<string, string | Uint8Array>());
  const encoded = Array.from(
    files.set(SITE_FILE, scrubbedYaml(text)),
    ([name, content]) =>
      [FOLDER + name, typeof content === "string" ? new TextEncoder().encode(content) : content] as const,
  );
  return {
    about: {
      ...rest,
      site: site.name,
      release: manifest.version,
      time_zone: timeZoneOf(site),
      set: overrides.map(scrubbedOverride),
      floor: site.space?.cells.layout as About["floor"],
      space: site.space?.layout as About["space"],
    },
    attachments: new Map(
      encoded.filter(([name, { length }]) => length <= MAX_BYTES || name === FOLDER + SITE_FILE),
    ),
  };
}

export interface SiteChoice {
  /** Instead of the recording's own. */
  readonly site?: string;
  readonly set?: readonly string[];
}

/** The files that it names last as long as the stack. */
export async function siteOf(
  recording: Recording,
  { site, set = [] }: SiteChoice,
  kinds: readonly AnyKind[],
  stack: AsyncDisposableStack,
): Promise<Site> {
  if (site !== undefined) return await loadSite(site, kinds, set);
  const { file } = recording.parts[0];
  const { path: folder } = stack.use(await temporaryFolder());
  const refuse = (why: string): InputError => new InputError({ file, message: `${why}; give the site with --site` });
  for (const [name, data] of readPreface(file).attachments) {
    const path = resolve(folder, name.slice(FOLDER.length));
    if (!name.startsWith(FOLDER) || relative(folder, path).startsWith("..")) continue;
    if (/\.[cm]?[jt]sx?$/i.test(name)) throw refuse(`has a program in it, ${name}, which is not run from a recording`);
    try {
      fs.mkdirSync(dirname(path), { recursive: true });
      fs.writeFileSync(path, data);
    } catch {
      throw refuse(`has a file that cannot be unpacked, ${name}`);
    }
  }
  await loadSite(join(folder, SITE_FILE), kinds, recording.about.set).catch((error) => {
    if (!(error instanceof InputError)) throw error;
    throw refuse(`its site cannot be used (${error.message.split("\n")[0].replaceAll(`${folder}/`, "")})`);
  });
  return await loadSite(join(folder, SITE_FILE), kinds, [...recording.about.set, ...set]);
}
