import { Command } from "commander";
import { makeFolder } from "../../core/durable_file.ts";
import { InputError } from "../../core/errors.ts";
import { LOOPBACK, PortInUse } from "../../core/listen.ts";
import { type Broker, startBroker } from "../../mqtt/broker.ts";
import { type BrokerAddress, brokerUrl } from "../../mqtt/broker_address.ts";
import { overMqtt } from "../../mqtt/mqtt_transport.ts";
import { calibrationAgent } from "../components/calibration/agent.ts";
import { KINDS } from "../components/kinds.ts";
import { consoleAgent } from "../console/agent.ts";
import { provideCertificate } from "../operations/certificates.ts";
import { startHost } from "../operations/host.ts";
import { withAgent } from "../site/amend.ts";
import { type BrokerAccess, brokerAccess } from "../site/broker_access.ts";
import { loadSite } from "../site/load.ts";
import { hasRealDevices } from "../site/real_devices.ts";
import type { Site } from "../site/site.ts";
import { onTwin } from "../twin/on_twin.ts";
import { RealSiteLookout, twinName } from "../twin/real_site.ts";
import { tellArenaPorts } from "./arena_ports.ts";
import { linkTypes } from "./editor_types.ts";
import * as flags from "./flags.ts";
import { interruption, runUntil } from "./interruption.ts";
import { reloadOnSave } from "./reload.ts";
import type { Terminal } from "./terminal.ts";

const USUAL_MQTT_PORT = 1883;

interface Options {
  port?: number;
  mqttPort?: number;
  broker?: BrokerAddress;
  crowd?: string;
  state?: string;
  for?: number;
  seed?: number;
  set?: string[];
}

export function demoCommand(terminal: Terminal): Command {
  return new Command("demo")
    .argument("[site]", flags.SITE_HELP, "ada")
    .option("--port <port>", "the console's port; 0 takes any free one (default: the site's, or 8080)", flags.port)
    .option(
      "--mqtt-port <port>",
      "the embedded broker's port (default: 1883, or any free one if that is taken)",
      flags.port,
    )
    .option(
      "--broker <url>",
      "use this broker instead of the embedded one; a site that has real devices then runs as SITE-twin",
      flags.brokerAddress,
    )
    .addOption(flags.crowdOption())
    .option(
      "--state <dir>",
      "keep baselines and visitors in this folder, which no real site may use (default: keep nothing)",
      flags.path,
    )
    .option("--for <time>", "stop after this long, such as 30s", flags.seconds)
    .option("--seed <number>", "the same seed brings the same visitors (default: new ones)", flags.wholeNumber)
    .addOption(flags.setOption())
    .addHelpText("after", flags.example("demo", "demo mini --port 9000 --for 5min"))
    .action((reference: string, options: Options) => demo(reference, options, terminal));
}

async function demo(reference: string, options: Options, terminal: Terminal): Promise<void> {
  if (options.broker && options.mqttPort !== undefined) {
    throw new InputError("--mqtt-port is for the embedded broker, which --broker replaces; give one of them");
  }
  const { clock } = terminal;
  const since_ms = clock.wall_ms();
  const written = await loadSite(reference, KINDS, options.set);
  const isRealSite = hasRealDevices(written);
  // A real site's PCs may be switched off now, and would later find what the demo has left on their broker.
  const name = options.broker && isRealSite ? twinName(written.name) : written.name;
  const simulate = (given: Site): Site => {
    const loaded = withAgent({ ...given, name }, calibrationAgent, {});
    return onTwin(withAgent(loaded, consoleAgent, options.port === undefined ? {} : { port: options.port }), options);
  };
  const load = async (): Promise<Site> => simulate(await loadSite(reference, KINDS, options.set));
  const site = simulate(written);
  linkTypes(site.folder);
  // The site's own broker is not run.
  const served = { ...site, broker: { ...site.broker, embedded_on: undefined } };
  await provideCertificate(served, undefined, (text) => terminal.note(text));
  if (options.state !== undefined) await makeFolder(options.state);

  using interrupted = interruption();
  await using embedded = options.broker ? undefined : await embeddedBroker(options.mqttPort, terminal);
  const { address, credentials }: BrokerAccess = embedded
    ? { address: { host: LOOPBACK, port: embedded.port, secure: false } }
    : await brokerAccess({ ...site, broker: { ...site.broker, mosquitto_on: undefined } }, "operator", options.broker);
  const connect = overMqtt(address, clock, credentials);
  await using lookout = new RealSiteLookout(site, connect, clock);
  // The embedded broker too may have taken the port on which a real site's agents are looking for theirs.
  if (options.broker || isRealSite) await lookout.rollCall();
  await using host = await startHost({
    site,
    clock,
    state: options.state,
    seed: options.seed ?? clock.wall_ms(),
    sink: terminal.sink(),
    connect,
    isFatal: (_error, phase) => phase === "starting",
  });
  const gamebots = await tellArenaPorts(site, connect, terminal);
  const [url] = host.urls;
  terminal.note(`${site.name} is running on its twin, with MQTT on port ${address.port}. Ctrl-C stops it. Open:`);
  terminal.result({ site: site.name, url, broker: brokerUrl(address), gamebots }, url);
  const over = new AbortController();
  const reloading = reloadOnSave(site, {
    host,
    clock,
    since_ms,
    load,
    signal: over.signal,
    tell: (news) => terminal.note(news),
  });
  try {
    await Promise.race([runUntil(host, clock, interrupted.signal, options.for), lookout.sighted]);
  } finally {
    over.abort();
    await reloading;
  }
}

/** A Mosquitto that came with the system often has the usual port, and should not stand in a newcomer's way. */
export async function embeddedBroker(port: number | undefined, terminal: Terminal): Promise<Broker> {
  try {
    return await startBroker({ port: port ?? USUAL_MQTT_PORT });
  } catch (error) {
    if (!(error instanceof PortInUse) || port !== undefined) throw error;
    terminal.note(`Port ${USUAL_MQTT_PORT} is in use, so the broker takes another.`);
    return startBroker({ port: 0 });
  }
}
