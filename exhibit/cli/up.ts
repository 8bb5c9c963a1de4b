import { homedir } from "node:os";
import { join } from "node:path";
import { Command } from "commander";
import { InputError, quote } from "../../core/errors.ts";
import { PortInUse } from "../../core/listen.ts";
import { suggestion } from "../../core/spelling.ts";
import { makeFolder } from "../../core/store.ts";
import { startBroker } from "../../mqtt/broker.ts";
import { brokerUrl } from "../../mqtt/broker_address.ts";
import { overMqtt } from "../../mqtt/mqtt_transport.ts";
import { startHost } from "../host/host.ts";
import { KINDS } from "../kinds.ts";
import { loadSite } from "../site/load.ts";
import { credentialsOf } from "../site/login.ts";
import type { Host, Site } from "../site/site.ts";
import * as flags from "./flags.ts";
import { interruption, runUntil } from "./interruption.ts";
import type { Terminal } from "./terminal.ts";

interface Options {
  host?: string;
  state?: string;
  for?: number;
  set?: string[];
}

export function upCommand(terminal: Terminal): Command {
  return new Command("up")
    .description("run one host's agents, and start again any that fails")
    .argument("<site>", flags.SITE_HELP)
    .option("--host <name>", "which of the site's hosts this is; needed when it has several")
    .option("--state <dir>", "the state folder (default: the host's, or ~/.local/state/innervate/SITE)", flags.path)
    .option("--for <time>", "stop after this long, such as 30s", flags.seconds)
    .addOption(flags.setOption())
    .addHelpText("after", flags.example("up my-room --host brain"))
    .action((reference: string, options: Options) => up(reference, options, terminal));
}

async function up(reference: string, options: Options, terminal: Terminal): Promise<void> {
  const { clock } = terminal;
  const site = await loadSite(reference, KINDS, options.set);
  const { name, state: ownState } = chooseHost(site, options.host);
  const agents = site.agents.filter(({ host }) => host === name);
  const { url, listen, embedded_on } = site.broker;
  if (agents.length === 0 && embedded_on !== name) throw new InputError(`the host ${name} has no agents to run`);
  const state = options.state ?? ownState ??
    join(Deno.env.get("XDG_STATE_HOME") || join(homedir(), ".local", "state"), "innervate", site.name);
  await makeFolder(state);
  const credentials = await credentialsOf(site.broker, site.folder);

  using interrupted = interruption();
  await using _broker = embedded_on === name ? await startBroker({ host: listen, port: url.port, credentials }) : null;
  await using host = await startHost({
    ...{ site, agents, clock, state, seed: clock.wall_ms(), sink: terminal.sink() },
    connect: overMqtt(url, clock, credentials),
    // Trying again cannot mend these, and whoever typed the command is still there to read them.
    isFatal: (error, phase) => phase === "starting" && (error instanceof InputError || error instanceof PortInUse),
  });
  const ids = agents.map(({ id }) => id);
  const running = [...embedded_on === name ? ["the broker"] : [], ...ids].join(", ");
  terminal.result(
    { site: site.name, host: name, agents: ids, broker: brokerUrl(url), state, url: host.urls[0] },
    [`${name} of ${site.name} is running ${running}, with its state in ${state}`, ...host.urls].join("\n"),
  );
  await runUntil(host, clock, interrupted.signal, options.for);
}

function chooseHost({ hosts }: Site, name: string | undefined): Host {
  const names = hosts.map((host) => host.name);
  if (name === undefined && hosts.length > 1) {
    throw new InputError(`say which host this is: --host ${names.join(" or ")}`);
  }
  const host = hosts.find((each) => each.name === (name ?? names[0]));
  if (host === undefined) throw new InputError(`--host: there is no host ${quote(name!)}${suggestion(name!, names)}`);
  return host;
}
