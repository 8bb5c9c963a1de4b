import { existsSync } from "node:fs";
import { dirname, isAbsolute, join, relative, resolve } from "node:path";
import { Command } from "commander";
import { composerAgent } from "../../brain/room/music/agent.ts";
import { networkAgent } from "../../brain/spiking/agent/agent.ts";
import { loadNetwork } from "../../brain/spiking/network/file.ts";
import { causeOf, InputError } from "../../core/errors.ts";
import { writeDurably } from "../../core/store.ts";
import { readText } from "../../core/text.ts";
import { floorAgent } from "../../edge/floor/agent.ts";
import { gazersAgent } from "../../edge/gazers/agent.ts";
import { isBuiltIn } from "../../edge/lights/fixtures/read.ts";
import { microphonesAgent } from "../../edge/microphones/agent.ts";
import { filesNamedBy } from "../../edge/microphones/config.ts";
import { KINDS } from "../kinds.ts";
import { SCHEMA_FILE, siteJsonSchema } from "../site/json_schema.ts";
import { loadSite } from "../site/load.ts";
import { builtInSites, locateSite, SITE_FILE } from "../site/locate.ts";
import { patchedIn } from "../site/patch.ts";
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
      const typed = /^[\w./-]+$/.test(folder) ? folder : `'${folder.replaceAll("'", "'\\''")}'`;
      terminal.result({ errors: [], file }, `Wrote ${file}. Edit it, then run: innervate demo ${typed}`);
    });
}

/** A site's file and the files beside it that it names, by their relative paths. Its secrets are not copied. */
async function filesOf(reference: string): Promise<Map<string, string | Uint8Array>> {
  const site = await loadSite(reference, KINDS);
  const source = locateSite(reference);
  const files = new Map<string, string | Uint8Array>();
  const crowds = agentsOf(site, twinAgent).map(({ config }) => config.crowd);
  const designs = agentsOf(site, floorAgent).map(({ config }) => config.reflexes_from);
  const networks: string[] = [];
  for (const { config: { network, dt_ms } } of agentsOf(site, networkAgent)) {
    const onFile = (file: string): unknown => networks.push(relative(site.folder, file));
    if (!isAbsolute(network)) await loadNetwork(network, { folder: site.folder, dt_ms, onFile });
  }
  const fixtures = patchedIn(site.agents).map(({ config }) => config.fixture).filter((name) => !isBuiltIn(name));
  const videos = agentsOf(site, gazersAgent).flatMap(({ config }) => Object.values(config.gazers))
    .map(({ video }) => video?.source.kind === "file" ? video.source.path : undefined);
  const sounds = [
    ...agentsOf(site, twinAgent).flatMap(({ config }) => Object.values(config.recordings).flat()),
    ...agentsOf(site, microphonesAgent).flatMap(({ config }) => filesNamedBy(config)),
    ...agentsOf(site, composerAgent).map(({ config }) => config.songbook),
  ];
  for (const table of [site.tileTable, ...crowds, ...designs, ...networks, ...fixtures, ...videos, ...sounds]) {
    if (table === undefined || isAbsolute(table)) continue;
    const name = relative(site.folder, resolve(site.folder, table));
    if (name.startsWith("..")) {
      throw new InputError({ file: source, message: `${table} lies outside its folder; give that path in full` });
    }
    files.set(
      name,
      await Deno.readFile(join(dirname(source), name)).catch((error) => {
        throw new InputError({ file: join(dirname(source), name), message: `cannot read it: ${causeOf(error)}` });
      }),
    );
  }
  const text = await readText(source, { max_mb: 2 });
  return files.set(SITE_FILE, text.startsWith(SCHEMA_LINE) ? text : SCHEMA_LINE + text);
}
