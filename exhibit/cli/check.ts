import { Command } from "commander";
import { counted } from "../../core/counted.ts";
import { declared } from "../components/catalogue.ts";
import { KINDS } from "../components/kinds.ts";
import { checkSiteFiles } from "../site/check_files.ts";
import { loadSite } from "../site/load.ts";
import { missingPublishers } from "../site/publishers.ts";
import * as flags from "./flags.ts";
import type { Terminal } from "./terminal.ts";

export function checkCommand(terminal: Terminal): Command {
  return new Command("check")
    .argument("<site>", flags.SITE_HELP)
    .addOption(flags.setOption())
    .addHelpText("after", flags.example("check my-room/site.yaml"))
    .action(async (reference: string, options: { set?: string[] }) => {
      const site = await loadSite(reference, KINDS, options.set);
      const notes = await checkSiteFiles(site);
      const counts = { tiles: site.floor?.count ?? 0, agents: site.agents.length, hosts: site.hosts.length };
      const listed = Object.entries(counts).map(([what, count]) => counted(count, what.slice(0, -1)));
      if (site.space && !site.floor) listed[0] = counted(site.space.cells.count, "cell");
      const warnings = [...missingPublishers(site), ...declared("warnings").flatMap((warn) => warn(site))];
      const verdict = warnings.length === 0 ? "is sound" : `can run, with ${counted(warnings.length, "warning")}`;
      const lines = [...warnings.map((text) => `Warning: ${text}.`), ...notes];
      terminal.result(
        { errors: [], warnings, site: site.name, ...counts, notes },
        [`${site.name} ${verdict}: ${listed.join(", ")}.`, ...lines].join("\n  "),
      );
    });
}
