import { existsSync } from "node:fs";
import { Argument, Command } from "commander";
import { Failure, InputError } from "../../core/errors.ts";
import { logFor } from "../../core/log.ts";
import type { BrokerAddress } from "../../mqtt/broker_address.ts";
import { openClient } from "../../mqtt/client.ts";
import { overMqtt } from "../../mqtt/mqtt_transport.ts";
import type { WizardRun } from "../../mqtt/topics/wizard.ts";
import { calibrationAgent } from "../components/calibration/agent.ts";
import { COMPONENTS } from "../components/catalogue.ts";
import { KINDS } from "../components/kinds.ts";
import { consoleAgent } from "../console/agent.ts";
import { withAgent, withoutAgents } from "../site/amend.ts";
import { brokerAccess } from "../site/broker_access.ts";
import { loadSite } from "../site/load.ts";
import { SITE_FILE } from "../site/locate.ts";
import { agentsOf, type Site } from "../site/site.ts";
import { twinAgent } from "../twin/agent.ts";
import { calibrateOnTwin } from "../twin/calibration.ts";
import { onTwin, withStandIns } from "../twin/on_twin.ts";
import * as flags from "./flags.ts";
import { interruption } from "./interruption.ts";
import { clockFace, type Terminal } from "./terminal.ts";
import { converse } from "./wizard_dialogue.ts";
import { summaryLines } from "./wizard_text.ts";

interface Options {
  twin?: boolean;
  broker?: BrokerAddress;
  state?: string;
  seed?: number;
  set?: string[];
}

const SUBJECTS = [...COMPONENTS].filter(([, { wizard }]) => wizard).map(([name]) => name);

export function calibrateCommand(terminal: Terminal): Command {
  return new Command("calibrate")
    .addArgument(new Argument("<subject>", "what to calibrate").choices(SUBJECTS))
    .argument("[site]", `${flags.SITE_HELP} (default: ./${SITE_FILE}, or else a built-in one)`)
    .option("--broker <url>", "the running site's broker (default: the site file's)", flags.brokerAddress)
    .option("--twin", "run unattended instead: on the twin, in virtual time, with a simulated technician")
    .option("--state <dir>", "with --twin, keep the result in this state folder", flags.path)
    .option("--seed <number>", "with --twin, which flaws the twin has (default: 1)", flags.wholeNumber)
    .addOption(flags.setOption())
    .addHelpText(
      "after",
      flags.example(
        "calibrate floor my-room",
        "calibrate lights my-room",
        "calibrate floor ada --twin --set agents.twin.miswired=2",
      ),
    )
    .action(async (subject: string, reference: string | undefined, options: Options) => {
      if (options.twin ? options.broker : options.state ?? options.seed !== undefined) {
        throw new InputError("--state and --seed go with --twin, and --broker does not");
      }
      const usual = existsSync(SITE_FILE) ? SITE_FILE : COMPONENTS.get(subject)!.wizard!.exampleSite ?? "ada";
      const site = await loadSite(reference ?? usual, KINDS, options.set);
      await (options.twin ? unattended : attended)(subject, site, options, terminal);
    });
}

function result({ subject, status, summary, maps, prompt }: WizardRun): object {
  return { subject, status, summary, maps, message: prompt.text };
}

async function attended(subject: string, site: Site, { broker }: Options, terminal: Terminal): Promise<void> {
  const { clock } = terminal;
  const { address, credentials } = await brokerAccess(site, "operator", broker);
  const connect = overMqtt(address, clock, credentials);
  using interrupted = interruption();
  await using client = openClient({
    id: `terminal-${Deno.pid}`,
    site,
    connect,
    clock,
    log: logFor("calibrate", terminal.sink()),
  });
  // The demo adds a calibration agent to a site that has none.
  const [{ id: agent }] = agentsOf(withAgent(site, calibrationAgent, {}), calibrationAgent);
  const run = await converse(client, { agent, subject, signal: interrupted.signal }, terminal);
  if (run.status === "saved") return terminal.result(result(run), run.prompt.text);
  if (run.status === "abandoned") throw new Failure("The calibration was abandoned, and nothing was changed.");
  throw new Failure(
    `${run.prompt.problem ?? ""} The calibration is unfinished. Run this again to go on with it.`.trim(),
  );
}

async function unattended(
  subject: string,
  loaded: Site,
  { state, seed = 1 }: Options,
  terminal: Terminal,
): Promise<void> {
  const wizard = COMPONENTS.get(subject)!.wizard!;
  if (wizard.needs && loaded[wizard.needs] === undefined) {
    throw new InputError(`the site ${loaded.name} has no ${wizard.needs === "floor" ? "floor" : "floor or space"}`);
  }
  const measured = loaded.agents.find(({ kind }) => kind.kind === subject);
  if (measured === undefined) throw new InputError(`the site ${loaded.name} has no ${subject} agent`);
  const { simulateTechnician, prepareSite } = await wizard.onTwin();
  const simulated = onTwin(withoutAgents(loaded, consoleAgent));
  const empty = withAgent(simulated, twinAgent, { group_size: 0, crowd: undefined });
  const prepared = prepareSite?.(empty) ?? empty;
  const site = measured.kind.hasStandIn ? prepared : withStandIns(prepared);
  const { run, before, after, simulated_s } = await calibrateOnTwin(withAgent(site, calibrationAgent, {}), {
    subject,
    simulateTechnician,
    seed,
    state,
    sink: terminal.sink(),
    shown: ({ steps, step, prompt }) => step < steps.length && terminal.progress(steps[step], prompt.progress ?? 0),
  });
  terminal.result(
    { ...result(run), before: before.figures, after: after.figures, simulated_s },
    [
      `Calibrated the twin's ${subject} in ${clockFace(simulated_s)} of its time.`,
      ...summaryLines(run),
      `Before: ${before.words}.`,
      `After:  ${after.words}.`,
    ].join("\n"),
  );
}
