import { Command } from "commander";
import { makeFolder } from "../../core/durable_file.ts";
import { InputError } from "../../core/errors.ts";
import { type Level, logFor } from "../../core/log.ts";
import { brokerUrl } from "../../mqtt/broker_address.ts";
import { supervisorOf } from "../../mqtt/topics/hosts.ts";
import { KINDS } from "../components/kinds.ts";
import { provideCertificate } from "../operations/certificates.ts";
import { ownDeployment } from "../operations/deploy/layout.ts";
import { serveDoctor } from "../operations/doctor/through_supervisor.ts";
import { claimState } from "../operations/state_folder.ts";
import { logFiles, unflooded } from "../operations/supervisor/log_files.ts";
import { BROKER, Supervisor } from "../operations/supervisor/supervisor.ts";
import { notifySystemd } from "../operations/supervisor/systemd.ts";
import { chooseHost, stateFolder } from "../site/hosts.ts";
import { loadSite } from "../site/load.ts";
import { agentsOn } from "../site/references.ts";
import type { Site } from "../site/site.ts";
import * as flags from "./flags.ts";
import { interruption } from "./interruption.ts";
import type { Terminal } from "./terminal.ts";

interface Options {
  host?: string;
  state?: string;
  for?: number;
  set?: string[];
  logLevel: Level;
}

export function upCommand(terminal: Terminal): Command {
  return new Command("up")
    .argument("<site>", flags.SITE_HELP)
    .addOption(flags.hostOption())
    .addOption(flags.stateOption())
    .option("--for <time>", "stop after this long, such as 30s", flags.seconds)
    .addOption(flags.setOption())
    .addOption(flags.logLevelOption())
    .addHelpText("after", flags.example("up my-room --host brain"))
    .action((reference: string, options: Options) => up(reference, options, terminal));
}

async function up(reference: string, options: Options, terminal: Terminal): Promise<void> {
  const { clock } = terminal;
  const site = await loadSite(reference, KINDS, options.set);
  const host = chooseHost(site, options.host);
  const { name } = host;
  const { url, embedded_on, mosquitto_on } = site.broker;
  const hasBroker = [embedded_on, mosquitto_on].includes(name);
  if (agentsOn(site, name).length === 0 && !hasBroker) throw new InputError(`the host ${name} has no agents to run`);
  const state = options.state ?? stateFolder(site, host);
  await makeFolder(state);
  // This also makes the agents' folders, since an agent may write in its own and so cannot make it.
  using _claim = await claimState(state, site, [supervisorOf(name), ...agentsOn(site, name).map(({ id }) => id)]);
  const deployment = ownDeployment();
  terminal.showLog(options.logLevel, logFiles(state, name, host.logs_mb, clock));
  const sink = unflooded(terminal.sink(), clock);
  await provideCertificate(site, name, (text) => sink("warn", name, text));

  using interrupted = interruption();
  using systemd = notifySystemd(clock);
  using _doctor = deployment && serveDoctor({ deployment, site: site.folder, host: name, state }, logFor(name, sink));
  await using supervisor = await Supervisor.open({
    site,
    host,
    clock,
    sink,
    deployment,
    state: await Deno.realPath(state),
  });
  // Whoever typed the command is still there to read what trying again cannot mend. On a rack, nobody is.
  await Promise.race([supervisor.started({ strict: !deployment }), clock.sleep(Infinity, interrupted.signal)]);
  if (interrupted.signal.aborted) return;

  const ids = site.agents.filter((agent) => agent.host === name).map(({ id }) => id);
  const summary = summaryOf(supervisor, site, name, state);
  systemd.tell(`READY=1\nSTATUS=${summary}`);
  terminal.result(
    { site: site.name, host: name, agents: ids, broker: brokerUrl(url), state, url: supervisor.pages[0] },
    [summary, ...supervisor.pages].join("\n"),
  );
  await Promise.race([clock.sleep(1000 * (options.for ?? Infinity), interrupted.signal), supervisor.failed]);
}

/** What a host is doing once it has started. Of a brain and its standby, neither may have taken the lead yet. */
function summaryOf(supervisor: Supervisor, site: Site, host: string, state: string): string {
  const named = (processes: string[]): string => processes.map((it) => it === BROKER ? "the broker" : it).join(", ");
  const clauses: [processes: string[], words: string][] = [
    [supervisor.processes("running"), "is running"],
    [[...supervisor.processes("starting"), ...supervisor.processes("waiting")], "is starting"],
    [supervisor.processes("standing-by"), "will, whenever it leads, run"],
    [supervisor.processes("safe-mode"), "is holding back"],
  ];
  const duties = clauses.filter(([processes]) => processes.length > 0)
    .map(([processes, words]) => `${words} ${named(processes)}`);
  const safeMode = supervisor.isResting ? ". It is in safe mode, because its last starts did not last" : "";
  return `${host} of ${site.name} ${duties.join(", and ")}, with its state in ${state}${safeMode}`;
}
