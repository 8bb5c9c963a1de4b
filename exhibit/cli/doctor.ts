import { existsSync } from "node:fs";
import os from "node:os";
import { resolve } from "node:path";
import { Command } from "commander";
import { Failure } from "../../core/errors.ts";
import { readText } from "../../core/text.ts";
import manifest from "../../package.json" with { type: "json" };
import { KINDS } from "../components/kinds.ts";
import { ownDeployment } from "../operations/deploy/layout.ts";
import { packBundle } from "../operations/doctor/bundle.ts";
import type { Finding } from "../operations/doctor/finding.ts";
import { diagnoseMachine, usbDevices } from "../operations/doctor/machine.ts";
import { diagnoseNetwork } from "../operations/doctor/network.ts";
import { diagnoseThroughSupervisor } from "../operations/doctor/through_supervisor.ts";
import { chooseHost, stateFolder } from "../site/hosts.ts";
import { loadSite } from "../site/load.ts";
import { locateSite, SITE_FILE } from "../site/locate.ts";
import * as flags from "./flags.ts";
import { Output } from "./output.ts";
import { SUPPORT_BUNDLE } from "./output_kinds.ts";
import type { Terminal } from "./terminal.ts";

interface Options {
  host?: string;
  state?: string;
  bundle?: string;
  set?: string[];
}

export function doctorCommand(terminal: Terminal): Command {
  return new Command("doctor")
    .argument("[site]", `${flags.SITE_HELP} (default: ./${SITE_FILE}, or else mini)`)
    .addOption(flags.hostOption())
    .addOption(flags.stateOption())
    .option("--bundle <file>", "also write a zip for whoever helps you, with logs and no secrets", flags.path)
    .addOption(flags.setOption())
    .addHelpText(
      "after",
      flags.example("doctor my-room --host edge", "doctor my-room --host edge --bundle support.zip"),
    )
    .action((reference: string | undefined, options: Options) =>
      doctor(reference ?? (existsSync(SITE_FILE) ? SITE_FILE : "mini"), options, terminal)
    );
}

async function doctor(reference: string, options: Options, terminal: Terminal): Promise<void> {
  const site = await loadSite(reference, KINDS, options.set);
  const host = chooseHost(site, options.host);
  const state = resolve(options.state ?? stateFolder(site, host));
  const bundle = options.bundle ? new Output(options.bundle, SUPPORT_BUNDLE) : undefined;
  // The supervisor knows only the site as it was deployed.
  const deployment = options.set ? undefined : ownDeployment();
  const diagnoseHere = (): Promise<Finding[]> => diagnoseMachine(site, host, state);
  const checks = [
    ...await (deployment ? diagnoseThroughSupervisor(deployment, diagnoseHere) : diagnoseHere()),
    ...await diagnoseNetwork(site, host, terminal.clock),
    ...await usbDevices(),
  ];
  const system =
    `Innervate ${manifest.version}, Deno ${Deno.version.deno}, ${os.type()} ${os.release()} on ${os.arch()}, ` +
    `${os.availableParallelism()} cores, ${Math.round(os.totalmem() / 1e9)} GB`;
  const failures = checks.filter(({ verdict }) => verdict === "failure");
  const report = {
    site: site.name,
    host: host.name,
    system,
    checks,
    errors: failures.map(({ check, detail }) => ({ message: `${check}: ${detail}` })),
  };
  const lines = [
    `${host.name} of ${site.name}: ${system}`,
    ...checks.map(({ check, verdict, detail }) => `  ${verdict.padEnd(7)}  ${check}: ${detail}`),
  ];
  if (bundle) {
    const { zip, names } = await packBundle({
      site,
      state,
      report,
      siteText: await readText(locateSite(reference), { max_mb: 2 }),
    });
    await bundle.write([zip]);
    lines.push(`Wrote ${options.bundle}, with ${names.length} files.`);
  }
  terminal.result({ ...report, bundle: options.bundle }, lines.join("\n"));
  if (failures.length > 0) throw new Failure(`${failures.length} of ${checks.length} checks failed.`);
}
