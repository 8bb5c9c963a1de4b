import { existsSync } from "node:fs";
import { chmod } from "node:fs/promises";
import { join, resolve } from "node:path";
import { Command } from "commander";
import { InputError } from "../../core/errors.ts";
import { KINDS } from "../components/kinds.ts";
import { quoted } from "../operations/tools.ts";
import { takeFolder } from "../site/folder.ts";
import { SCHEMA_FILE, siteJsonSchema } from "../site/json_schema.ts";
import { loadSite } from "../site/load.ts";
import { builtInSites, SITE_FILE } from "../site/locate.ts";
import { EDITOR_SETTINGS, linkTypes, TSCONFIG } from "./editor_types.ts";
import * as flags from "./flags.ts";
import { noteLeftOut } from "./left_out.ts";
import { Output } from "./output.ts";
import { SITE_SCHEMA, STARTER } from "./output_kinds.ts";
import type { Terminal } from "./terminal.ts";

const SCHEMA_LINE = `# yaml-language-server: $schema=${SCHEMA_FILE}\n`;

export function initCommand(terminal: Terminal): Command {
  return new Command("init")
    .argument("<dir>", "the folder for the new site", flags.path)
    .option("--from <site>", `a site file or a built-in site: ${builtInSites().join(", ")}`, "ada")
    .addHelpText("after", flags.example("init my-room --from mini"))
    .action(async (folder: string, { from }: { from: string }) => {
      const file = join(folder, SITE_FILE);
      if (existsSync(folder) && !Deno.statSync(folder).isDirectory) {
        throw new InputError({ file: folder, message: "is a file, not a folder" });
      }
      const { text, files, leftOut } = await takeFolder(await loadSite(from, KINDS), [resolve(folder)]);
      const starter = (name: string): Output => new Output(join(folder, name), STARTER);
      const siteFile = starter(SITE_FILE);
      const schema = new Output(join(folder, SCHEMA_FILE), SITE_SCHEMA);
      const hasSettings = existsSync(join(folder, TSCONFIG));
      const copies = [...files].filter(([name]) => name !== SCHEMA_FILE && !(name === TSCONFIG && hasSettings))
        .map(([name, source]) => ({ source, output: starter(name) }));

      await schema.write([`${JSON.stringify(siteJsonSchema(KINDS), null, 2)}\n`]);
      for (const { source, output } of copies) {
        await output.write([await Deno.readFile(source.path)]);
        // The copy is there to be edited, even if the original is read-only.
        await chmod(output.path, source.mode | 0o600);
      }
      if (!existsSync(join(folder, TSCONFIG))) {
        await starter(TSCONFIG).write([`${JSON.stringify(EDITOR_SETTINGS, null, 2)}\n`]);
      }
      await siteFile.write([text.startsWith(SCHEMA_LINE) ? text : SCHEMA_LINE + text]);
      linkTypes(folder);
      noteLeftOut(leftOut, terminal);
      terminal.result(
        { errors: [], file, left_out: Object.fromEntries(leftOut) },
        `Wrote ${file}. Edit it, then run: innervate demo ${quoted(folder)}`,
      );
    });
}
