import { existsSync } from "node:fs";
import { join, resolve } from "node:path";
import { Command } from "commander";
import { checkedConfig } from "../../brain/bridge/read.ts";
import { sourceOf } from "../../brain/bridge/source.ts";
import { loadNetwork } from "../../brain/spiking/network/file.ts";
import { makeFolder } from "../../core/durable_file.ts";
import { InputError } from "../../core/errors.ts";
import { LOOPBACK } from "../../core/listen.ts";
import { logFor } from "../../core/log.ts";
import { brokerUrl } from "../../mqtt/broker_address.ts";
import { openClient } from "../../mqtt/client.ts";
import { overMqtt } from "../../mqtt/mqtt_transport.ts";
import { SWITCHBOARD } from "../../mqtt/topics/bridge.ts";
import { NETWORK, REPORTS } from "../../mqtt/topics/network.ts";
import { KINDS } from "../components/kinds.ts";
import { startHost } from "../operations/host.ts";
import { stateFolder } from "../site/hosts.ts";
import { loadSite } from "../site/load.ts";
import { SITE_FILE } from "../site/locate.ts";
import type { Site } from "../site/site.ts";
import { embeddedBroker } from "./demo.ts";
import * as flags from "./flags.ts";
import { interruption, runUntil } from "./interruption.ts";
import { Output } from "./output.ts";
import { STARTER } from "./output_kinds.ts";
import type { Terminal } from "./terminal.ts";
import { openTouchpad } from "./touchpad.ts";

interface Options {
  network?: string;
  listen?: string;
  port?: number;
  allow?: string[];
  mqttPort?: number;
  consolePort: number;
  period: number;
  seed: number;
  state?: string;
  for?: number;
  clients?: string;
}

const CLIENTS = join(import.meta.dirname!, "../../brain/bridge/clients");
/** The time for the last answers to reach the clients. */
const FAREWELL_MS = 100;

export function bridgeCommand(terminal: Terminal): Command {
  return new Command("bridge")
    .argument("[config]", "in the syntax of NCSTools, or YAML")
    .option("--network <network>", "a built-in network, or a YAML or TypeScript file")
    .option("--listen <address>", "for clients (default: the config's, or 127.0.0.1)")
    .option("--port <port>", "for clients; 0 takes any free one (default: the config's, or 20001)", flags.port)
    .option("--allow <peers...>", "addresses and networks that may connect from beyond this machine")
    .option("--mqtt-port <port>", "the embedded broker's (default: 1883, or any free one if that is taken)", flags.port)
    .option("--console-port <port>", "the console's; 0 takes any free one", flags.port, 0)
    .option("--period <ms>", "how often the network takes input and reports", flags.wholeNumber, 10)
    .option("--seed <number>", "of the network", flags.wholeNumber, 1)
    .addOption(flags.stateOption())
    .option("--for <time>", "stop after this long, such as 30s", flags.seconds)
    .option("--clients <dir>", "only copy the clients for TypeScript, Python, C++ and Java there", flags.path)
    .addHelpText("after", flags.example("bridge bridge.cfg --network network.yaml", "bridge --clients my-robot"))
    .action((config: string | undefined, options: Options) => {
      if (options.clients && !config) return copyClients(options.clients, terminal);
      if (!config || !options.network || options.clients) {
        throw new InputError("give a config and --network, or --clients alone");
      }
      return bridge(config, options.network, options, terminal);
    });
}

async function copyClients(folder: string, terminal: Terminal): Promise<void> {
  const names = Array.from(Deno.readDirSync(CLIENTS)).filter(({ isDirectory }) => !isDirectory).map(({ name }) => name)
    .sort();
  const files = names.map((name) => join(folder, name));
  const outputs = files.map((file) => new Output(file, STARTER));
  for (const [i, name] of names.entries()) await outputs[i].write([await Deno.readFile(join(CLIENTS, name))]);
  terminal.result({ files }, files.join("\n"));
}

async function siteFor(
  file: string,
  reference: string,
  { listen, port, allow, consolePort, period, seed }: Options,
): Promise<Site> {
  const socketServer = JSON.parse(JSON.stringify({ host: listen, port, allow }));
  const { populations, projections } = await loadNetwork(reference);
  const source = await sourceOf({ config: file, socketServer }, { name: "", folder: "", topics: [] });
  checkedConfig(source, { populations: Object.keys(populations), projections: Object.keys(projections) });
  if (period < 1 || period > 1000) throw new InputError("--period must be from 1 to 1000");
  const agents = {
    network: { network: existsSync(reference) ? resolve(reference) : reference, period_ms: period, seed },
    bridge: { config: resolve(file), socketServer },
    console: { port: consolePort },
  };
  const folder = await Deno.makeTempDir({ prefix: "innervate-bridge-" });
  try {
    await Deno.writeTextFile(join(folder, SITE_FILE), JSON.stringify({ version: 1, site: "bridge", agents }));
    return await loadSite(folder, KINDS);
  } finally {
    await Deno.remove(folder, { recursive: true });
  }
}

async function bridge(file: string, network: string, options: Options, terminal: Terminal): Promise<void> {
  const { clock } = terminal;
  const site = await siteFor(file, network, options);
  const sink = terminal.sink();
  const state = options.state ?? stateFolder(site, site.hosts[0]);
  await makeFolder(state);
  using interrupted = interruption();
  await using broker = await embeddedBroker(options.mqttPort, terminal);
  const where = { host: LOOPBACK, port: broker.port, secure: false };
  const connect = overMqtt(where, clock);
  await using host = await startHost({
    site,
    clock,
    state,
    connect,
    sink,
    seed: options.seed,
    isFatal: (_error, phase) => phase === "starting",
  });
  await using client = openClient({ id: "touchpad", site, connect, clock, log: logFor("touchpad", sink) });

  const stopped = new AbortController();
  const running = Promise.withResolvers<void>();
  const ended = runUntil(host, clock, AbortSignal.any([interrupted.signal, stopped.signal]), options.for);
  let address: string | undefined;
  client.bus.subscribe(SWITCHBOARD, (board) => address = board.address);
  client.bus.subscribe(NETWORK, ({ speed }) => speed === 0 && clock.after(FAREWELL_MS, () => stopped.abort()));
  const stopWaiting = client.bus.subscribe(REPORTS, () => address && running.resolve());
  await Promise.race([running.promise, ended]);
  stopWaiting();
  terminal.result(
    { address, port: Number(address?.split(":").at(-1)), url: host.urls[0], broker: brokerUrl(where), state },
    `Clients connect to ${address}. Plots are at ${
      host.urls[0]
    }, and saved states in ${state}.\nType a key or a string; STOP or Ctrl-C ends it.`,
  );
  using _touchpad = openTouchpad(client.bus, "bridge", terminal);
  await ended;
  stopped.abort();
}
