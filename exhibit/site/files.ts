import { dirname, isAbsolute, join, relative, resolve } from "node:path";
import { causeOf, InputError } from "../../core/errors.ts";
import { readText } from "../../core/text.ts";
import { filesOfProgram, importDefault, isProgram } from "../../core/user_module.ts";
import { locateSite, SITE_FILE } from "./locate.ts";
import type { Site, SiteAgent } from "./site.ts";

/** A site's file and the files beside it that it names, by their relative paths. Its secrets are not copied. */
export async function filesOf(reference: string, site: Site): Promise<Map<string, string | Uint8Array>> {
  const source = locateSite(reference);
  const paths = [site.tileTable, site.broker.ca];
  for (const agent of site.agents) {
    paths.push(...await agent.kind.files?.(agent.config, site) ?? []);
    paths.push(...await programFiles(agent, site));
  }
  const files = new Map<string, string | Uint8Array>();
  for (const path of paths) {
    // What lies elsewhere was named in full, and is on the host already.
    if (path === undefined || isAbsolute(path)) continue;
    const name = relative(site.folder, resolve(site.folder, path));
    if (name.startsWith("..")) {
      throw new InputError({ file: source, message: `${path} lies outside its folder; give that path in full` });
    }
    const file = join(dirname(source), name);
    const bytes = await Deno.readFile(file).catch((error) => {
      throw new InputError({ file, message: `cannot read it: ${causeOf(error)}` });
    });
    files.set(name, bytes);
  }
  return files.set(SITE_FILE, await readText(source, { max_mb: 2 }));
}

/** An agent's programs and all that they import, which only running them can show. */
async function programFiles({ kind, config }: SiteAgent, { folder }: Site): Promise<string[]> {
  const files: string[] = [];
  for (const name of kind.sources?.(config) ?? []) {
    if (!isProgram(name) || isAbsolute(name)) continue;
    await importDefault(resolve(folder, name));
    files.push(...filesOfProgram(resolve(folder, name)));
  }
  return files.map((file) => relative(folder, file));
}
