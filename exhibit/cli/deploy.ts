import { Command } from "commander";
import { KINDS } from "../components/kinds.ts";
import { type Delivery, deploy, nextId, planDeliveries, type Progress, rollBack } from "../operations/deploy/deploy.ts";
import { systemDigest } from "../operations/deploy/files.ts";
import { blankKeys, type Keys, keysOf, needsKeys } from "../operations/deploy/keys.ts";
import { type DeployTargets, racksOf, surveyAll } from "../operations/deploy/plan.ts";
import { openRelease } from "../operations/release/archive.ts";
import { quoted } from "../operations/tools.ts";
import { checkSiteFiles } from "../site/check_files.ts";
import { takeFolder } from "../site/folder.ts";
import { loadSite } from "../site/load.ts";
import { SITE_FILE } from "../site/locate.ts";
import { scrubbedYaml } from "../site/scrub.ts";
import * as flags from "./flags.ts";
import { interruption } from "./interruption.ts";
import { noteLeftOut } from "./left_out.ts";
import type { Terminal } from "./terminal.ts";

interface Options extends DeployTargets {
  wait?: number;
  release?: string[];
  dryRun?: boolean;
  acceptAlerts?: boolean;
}

const USUAL_WAIT_S = 120;

function onRacks(name: string): Command {
  return new Command(name)
    .argument("<site>", flags.SITE_HELP)
    .option("--to <dir>", "use a folder for each host under this one, on this machine", flags.path)
    .option("--ssh-config <file>", "instead of ~/.ssh/config", flags.path)
    .option("--wait <time>", "for the site to be healthy (default: 2min)", flags.seconds);
}

function progressOf({ wait = USUAL_WAIT_S }: Options, terminal: Terminal, signal: AbortSignal): Progress {
  return { clock: terminal.clock, signal, wait_s: wait, note: (text) => terminal.note(text) };
}

const listed = (alerts: readonly string[]): string[] => alerts.map((text) => `An alert stands: ${text}`);

export function deployCommand(terminal: Terminal): Command {
  return onRacks("deploy")
    .option(
      "--release <file>",
      "an archive from `release`, once for each processor (default: this Innervate)",
      (file: string, earlier: string[] = []) => [...earlier, flags.path(file)],
    )
    .option("--dry-run", "look at the hosts and say what would be done; with --json, show the files too")
    .option("--accept-alerts", "keep it even if it raises new alerts, as for a device that is not yet plugged in")
    .addHelpText("after", flags.example("deploy my-room --dry-run", "deploy my-room", "deploy ada --to /tmp/racks"))
    .action((reference: string, options: Options) => carryOut(reference, options, terminal));
}

async function carryOut(reference: string, options: Options, terminal: Terminal): Promise<void> {
  const site = await loadSite(reference, KINDS);
  const racks = racksOf(site, options);
  await checkSiteFiles(site);
  const destinations = racks.flatMap(({ target }) => target.ssh ? [] : target.folder);
  const siteFolder = await takeFolder(site, destinations);
  noteLeftOut(siteFolder.leftOut, terminal);
  const archives = await Promise.all((options.release ?? []).map(openRelease));
  const standings = await surveyAll(site, racks);
  const ownNames = new Map(standings.map(({ host, survey }) => [host.name, survey.names]));
  let keys: Keys | undefined;
  if (needsKeys(site)) keys = options.dryRun ? blankKeys(site) : await keysOf(site, ownNames);

  using interrupted = interruption();
  await using stack = new AsyncDisposableStack();
  const hosts = await planDeliveries(standings, { archives, siteFolder, keys }, stack);
  const id = nextId(hosts, terminal.clock.wall_ms());
  const result = {
    site: site.name,
    deployment: id,
    dry_run: Boolean(options.dryRun),
    hosts: hosts.map(summary),
    left_out: Object.fromEntries(siteFolder.leftOut),
  };
  if (options.dryRun) {
    const shown = hosts.map((host) => ({ ...summary(host), files: shownFiles(host) }));
    return terminal.result(
      { ...result, hosts: shown },
      [...hosts.flatMap(intent), "Nothing has been changed."].join("\n"),
    );
  }
  const alerts = await deploy(hosts, id, {
    ...progressOf(options, terminal, interrupted.signal),
    acceptAlerts: options.acceptAlerts,
  });
  const advice = hosts.flatMap((host) => {
    const { survey, root, rack } = host;
    if (survey.installed && survey.system === systemDigest(host)) return [];
    const why = survey.installed
      ? "has new system files"
      : "will not start at boot until its system files are installed";
    const stop = rack.target.ssh || survey.installed ? "" : `, or stop it with: ${quoted(`${root}/keeper`)} stop`;
    return `${rack.name} ${why}. Run there: sudo ${quoted(`${root}/current/system/install`)}${stop}`;
  });
  terminal.result(
    { ...result, alerts },
    [`${site.name} is healthy on deployment ${id}.`, ...listed(alerts), ...advice].join("\n"),
  );
}

function summary({ rack, root, arch, release, survey }: Delivery): object {
  return { name: rack.name, ssh: rack.target.ssh?.destination, folder: root, arch, release, previous: survey.current };
}

function intent({ rack, root, release, archive, survey, files }: Delivery): string[] {
  const { ssh } = rack.target;
  return [
    `${rack.name}, in ${root}${ssh ? ` on ${ssh.destination}` : ""}, runs ${survey.current ?? "nothing"}.`,
    `  It ${archive ? "would be sent" : "already has"} ${release}, and would get:`,
    ...Array.from(files.keys(), (name) => `    ${name}`),
  ];
}

function shownFiles({ files }: Delivery): Record<string, string | null> {
  return Object.fromEntries(Array.from(files, ([name, { content, mode }]) => {
    if (mode === "secret" || typeof content !== "string") return [name, null];
    return [name, name === `site/${SITE_FILE}` ? scrubbedYaml(content) : content];
  }));
}

export function rollbackCommand(terminal: Terminal): Command {
  return onRacks("rollback")
    .addHelpText("after", flags.example("rollback my-room"))
    .action(async (reference: string, options: Options) => {
      const site = await loadSite(reference, KINDS);
      const hosts = await surveyAll(site, racksOf(site, options));
      using interrupted = interruption();
      const { id, alerts } = await rollBack(hosts, progressOf(options, terminal, interrupted.signal));
      const text = [`${site.name} is healthy on deployment ${id}.`, ...listed(alerts)].join("\n");
      terminal.result({ site: site.name, deployment: id, alerts }, text);
    });
}
