import { existsSync } from "node:fs";
import { dirname, isAbsolute, join, relative, resolve } from "node:path";
import { Command } from "commander";
import { InputError } from "../../core/errors.ts";
import { writeDurably } from "../../core/store.ts";
import { readText } from "../../core/text.ts";
import { floorAgent } from "../../edge/floor/agent.ts";
import { KINDS } from "../kinds.ts";
import { SCHEMA_FILE, siteJsonSchema } from "../site/json_schema.ts";
import { loadSite } from "../site/load.ts";
import { builtInSites, locateSite, SITE_FILE } from "../site/locate.ts";
import { agentsOf } from "../site/site.ts";
import { twinAgent } from "../twin/agent.ts";
import * as flags from "./flags.ts";
import type { Terminal } from "./terminal.ts";

const SCHEMA_LINE = `# yaml-language-server: $schema=${SCHEMA_FILE}\n`;

export function initCommand(terminal: Terminal): Command {
  return new Command("init")
    .description(`start DIR/${SITE_FILE} from another site, with a JSON Schema for your editor`)
    .argument("<dir>", "the folder for the new site", flags.path)
    .option("--from <site>", `a site file or a built-in site: ${builtInSites().join(", ")}`, "ada")
    .addHelpText("after", flags.example("init my-room --from mini"))
    .action(async (folder: string, { from }: { from: string }) => {
      const file = join(folder, SITE_FILE);
      if (existsSync(folder) && !Deno.statSync(folder).isDirectory) {
        throw new InputError({ file: folder, message: "is a file, not a folder" });
      }
      const copies = await filesOf(from);
      for (const name of copies.keys()) {
        const taken = join(folder, name);
        if (existsSync(taken)) {
          throw new InputError({ file: taken, message: "is there already; choose another folder" });
        }
      }
      await writeDurably(join(folder, SCHEMA_FILE), [`${JSON.stringify(siteJsonSchema(KINDS), null, 2)}\n`]);
      for (const [name, text] of copies) await writeDurably(join(folder, name), [text]);
      terminal.result({ errors: [], file }, `Wrote ${file}. Edit it, then run: innervate demo ${folder}`);
    });
}

/** A site's file and the files beside it that it names, by their relative paths. Its secrets are not copied. */
async function filesOf(reference: string): Promise<Map<string, string>> {
  const site = await loadSite(reference, KINDS);
  const source = locateSite(reference);
  const files = new Map<string, string>();
  const crowds = agentsOf(site, twinAgent).map(({ config }) => config.crowd);
  const designs = agentsOf(site, floorAgent).map(({ config }) => config.reflexes_from);
  for (const table of [site.tileTable, ...crowds, ...designs]) {
    if (table === undefined || isAbsolute(table)) continue;
    const name = relative(site.folder, resolve(site.folder, table));
    if (name.startsWith("..")) {
      throw new InputError({ file: source, message: `${table} lies outside its folder; give that path in full` });
    }
    files.set(name, await readText(join(dirname(source), name), { max_mb: 256 }));
  }
  const text = await readText(source, { max_mb: 2 });
  return files.set(SITE_FILE, text.startsWith(SCHEMA_LINE) ? text : SCHEMA_LINE + text);
}
