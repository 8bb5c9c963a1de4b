import { resolve } from "node:path";
import { Command } from "commander";
import { KINDS } from "../kinds.ts";
import { loadSite } from "../site/load.ts";
import { agentsOf } from "../site/site.ts";
import { twinAgent } from "../twin/agent.ts";
import { readPedestrians } from "../twin/pedestrians.ts";
import * as flags from "./flags.ts";
import type { Terminal } from "./terminal.ts";

export function checkCommand(terminal: Terminal): Command {
  return new Command("check")
    .description("list everything that is wrong with a site file")
    .argument("<site>", flags.SITE_HELP)
    .addOption(flags.setOption())
    .addHelpText("after", flags.example("check my-room/site.yaml"))
    .action(async (reference: string, options: { set?: string[] }) => {
      const site = await loadSite(reference, KINDS, options.set);
      for (const { config: { crowd } } of agentsOf(site, twinAgent)) {
        if (crowd && site.floor) await readPedestrians(resolve(site.folder, crowd), site.floor);
      }
      const counts = { tiles: site.floor?.count ?? 0, agents: site.agents.length, hosts: site.hosts.length };
      const listed = Object.entries(counts).map(([what, count]) =>
        `${count} ${count === 1 ? what.slice(0, -1) : what}`
      );
      terminal.result({ errors: [], site: site.name, ...counts }, `${site.name} is sound: ${listed.join(", ")}.`);
    });
}
