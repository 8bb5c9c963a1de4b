import { resolve } from "node:path";
import { Command, InvalidArgumentError } from "commander";
import { Failure } from "../../core/errors.ts";
import { LOOPBACK } from "../../core/listen.ts";
import { logFor } from "../../core/log.ts";
import { avatarAgent } from "../../edge/avatar/agent.ts";
import { type AvatarConfig, USUAL_PORTS } from "../../edge/avatar/config.ts";
import { describeLink, type LinkAddress, parseLinkAddress } from "../../edge/link/address.ts";
import { openClient } from "../../mqtt/client.ts";
import { overMqtt } from "../../mqtt/mqtt_transport.ts";
import { playerName, SCENE, TALLY } from "../../mqtt/topics/avatar.ts";
import { readout } from "../components/avatar/results/readout.ts";
import { Rounds } from "../components/avatar/results/rounds.ts";
import { KINDS } from "../components/kinds.ts";
import { consoleAgent } from "../console/agent.ts";
import { startHost } from "../operations/host.ts";
import { withAgent, withoutAgents } from "../site/amend.ts";
import { loadSite } from "../site/load.ts";
import { agentsOf, type Site } from "../site/site.ts";
import { twinAgent } from "../twin/agent.ts";
import { embeddedBroker } from "./demo.ts";
import * as flags from "./flags.ts";
import { interruption, runUntil } from "./interruption.ts";
import { clockFace, columns, type Terminal } from "./terminal.ts";

interface Options {
  server?: LinkAddress;
  passwordFile?: string;
  name?: string;
  out?: string;
  for?: number;
  port: number;
  mqttPort: number;
  set?: string[];
}

/** A server is away for longer than this when it changes its map, so the last tally of a round is whole. */
const TALLY_MS = 1000;

function name(text: string): string {
  const { error } = playerName.safeParse(text);
  if (error) throw new InvalidArgumentError(`It ${error.issues[0].message}.`);
  return text;
}

function withServerFlags(command: Command, usualPort: number): Command {
  const server = (text: string): LinkAddress => {
    const address = parseLinkAddress(`tcp:${text}`) ?? parseLinkAddress(`tcp:${text}:${usualPort}`);
    if (address === undefined || /^\d+$/.test(text)) {
      throw new InvalidArgumentError(`It must be HOST:PORT, such as ${LOOPBACK}:${usualPort}.`);
    }
    return address;
  };
  return command
    .option("--server <host:port>", `the GameBots server (default: ${LOOPBACK}:${usualPort})`, server)
    .option("--password-file <file>", "holds the server's password", flags.path)
    .option("--out <dir>", "save the map, the path and the statistics here", flags.path)
    .option("--for <time>", "stop after this long, such as 10min", flags.seconds)
    .option("--port <port>", "the console's port; 0 takes any free one", flags.port, 0)
    .option("--mqtt-port <port>", "the embedded broker's port; 0 takes any free one", flags.port, 0)
    .addOption(flags.setOption());
}

export function botCommand(terminal: Terminal): Command {
  const command = new Command("bot")
    .option("--name <name>", "the bot's name in the game (default: NeuroBot)", name);
  return withServerFlags(command, USUAL_PORTS.bots)
    .addHelpText(
      "after",
      flags.example("bot --server 127.0.0.1:3000 --for 10min --out round", "bot --set agents.avatar.correction=true"),
    )
    .action(async (options: Options) => play(await siteFor(options), options, terminal));
}

export function observeCommand(terminal: Terminal): Command {
  const command = new Command("observe")
    .argument("<player>", "the player's name in the game", name);
  return withServerFlags(command, USUAL_PORTS.observers)
    .addHelpText("after", flags.example("observe waypoint --server 127.0.0.1:3002 --for 10min --out round"))
    .action(async (player: string, options: Options) => play(await siteFor(options, player), options, terminal));
}

/** The built-in site without its twin. An observer needs no brain either. */
async function siteFor({ server, passwordFile, name, port, set }: Options, observe?: string): Promise<Site> {
  const usual = USUAL_PORTS[observe === undefined ? "bots" : "observers"];
  const changes: Partial<AvatarConfig> = {
    link: server ?? { scheme: "tcp", host: LOOPBACK, port: usual },
    observe,
    ...name && { name },
    ...passwordFile && { password: { file: resolve(passwordFile) } },
  };
  const loaded = withoutAgents(await loadSite("neurobot", KINDS, set), twinAgent);
  const site = withAgent(withAgent(loaded, consoleAgent, { port }), avatarAgent, changes);
  const agents = site.agents.filter(({ kind }) =>
    observe === undefined || [avatarAgent.kind, consoleAgent.kind].includes(kind.kind)
  );
  return { ...site, agents, timekeeper: agents[0].id };
}

async function play(site: Site, options: Options, terminal: Terminal): Promise<void> {
  const { clock } = terminal;
  const sink = terminal.sink();
  const [{ id, config }] = agentsOf(site, avatarAgent);
  const rounds = await Rounds.open(options.out);
  using interrupted = interruption();
  await using broker = await embeddedBroker(options.mqttPort, terminal);
  const connect = overMqtt({ host: LOOPBACK, port: broker.port, secure: false }, clock);
  await using client = openClient({ id: "scorer", site, connect, clock, log: logFor("scorer", sink) });
  await using host = await startHost({
    site,
    clock,
    connect,
    sink,
    seed: clock.wall_ms(),
    isFatal: (_error, phase) => phase === "starting",
  });
  let fault: string | undefined;
  client.bus.subscribe(SCENE, (scene) => fault = scene.fault ?? fault);
  terminal.note(`Joining ${describeLink(config.link)}, with MQTT on port ${broker.port}. Ctrl-C stops it. Open:`);
  terminal.note(host.urls[0]);

  const end_ms = clock.now_ms() + 1000 * (options.for ?? Infinity);
  do {
    await runUntil(host, clock, interrupted.signal, Math.min(TALLY_MS, end_ms - clock.now_ms()) / 1000);
    if (options.for) terminal.progress("Playing", 1 - (end_ms - clock.now_ms()) / 1000 / options.for);
    // An avatar that is being started again does not answer, and the last tally stands.
    const round = await client.bus.request(TALLY, id, {}).catch(() => undefined);
    if (round) await rounds.update(round);
  } while (!interrupted.signal.aborted && clock.now_ms() < end_ms);

  await rounds.finish();
  const measures = rounds.latest?.measures;
  if (measures === undefined) throw new Failure(fault ?? "It was stopped before it had joined the game.");
  terminal.result(
    { measures, files: rounds.files },
    [
      `${measures.player} on ${measures.level}, for ${clockFace(measures.played_s)}`,
      ...columns(readout(measures)),
      ...options.out ? [`The map, the path and the statistics are in ${options.out}.`] : [],
    ].join("\n"),
  );
}
