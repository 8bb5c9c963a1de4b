// The three places that a recording can be played to.
import type { Clock } from "../../../core/clock.ts";
import { Failure } from "../../../core/errors.ts";
import { LOOPBACK } from "../../../core/listen.ts";
import { logFor, type LogSink } from "../../../core/log.ts";
import { startBroker } from "../../../mqtt/broker.ts";
import { type BrokerAddress, brokerUrl } from "../../../mqtt/broker_address.ts";
import type { Client } from "../../../mqtt/client.ts";
import { overMqtt } from "../../../mqtt/mqtt_transport.ts";
import { replayName } from "../../../mqtt/topics/replay.ts";
import { consoleAgent } from "../../console/agent.ts";
import { startHost } from "../../operations/host.ts";
import { withAgent, withoutAgents } from "../../site/amend.ts";
import { type BrokerAccess, brokerAccess } from "../../site/broker_access.ts";
import type { Site } from "../../site/site.ts";
import type { Address } from "../address.ts";
import type { Recording } from "../recording.ts";
import type { PlayerOptions } from "./player.ts";
import { play, type Playing, REPLAY } from "./playing.ts";
import { brainOf, roleOf } from "./roles.ts";

/** The time for the broker to send what it has retained. */
const ROLL_CALL_MS = 500;

export interface Setting extends PlayerOptions {
  readonly recording: Recording;
  readonly clock: Clock;
  readonly sink: LogSink;
  /** Takes all that is started. */
  readonly stack: AsyncDisposableStack;
}

export interface Destination {
  readonly playing: Playing;
  /** The site's name in the topics. */
  readonly name: string;
  readonly broker: string;
  /** The console's. */
  readonly url?: string;
}

/** A broker and a console of its own, on loopback whatever the recorded site says. */
export async function toConsole(
  site: Site,
  ports: { port?: number; mqttPort?: number },
  setting: Setting,
): Promise<Destination> {
  const { clock, sink, stack } = setting;
  const { port } = stack.use(await startBroker({ port: ports.mqttPort ?? 0 }));
  const address = { host: LOOPBACK, port, secure: false };
  const shown = withAgent(withoutAgents(site, consoleAgent), consoleAgent, { port: ports.port ?? 8080 });
  const [own] = shown.agents;
  const played = await to({ address }, setting, {
    name: site.name,
    holds: true,
    admits: ({ agent }) => agent !== own.id,
  });
  const host = stack.use(
    await startHost({
      site: { ...shown, timekeeper: REPLAY, isReplay: true },
      agents: [own],
      clock,
      sink,
      seed: 1,
      connect: overMqtt(address, clock),
      isFatal: (_error, phase) => phase === "starting",
    }),
  );
  return { ...played, url: host.urls[0] };
}

/** Under another name than the site's, so that no agent of the site can take it for real. */
export function toBroker(access: BrokerAccess, setting: Setting): Promise<Destination> {
  return to(access, setting, { name: replayName(setting.recording.about.site), holds: false, admits: () => true });
}

/** In place of a running site's brain: what that asked of the devices, and nothing that they sensed. */
export async function toDevices(site: Site, broker: BrokerAddress | undefined, setting: Setting): Promise<Destination> {
  const agents = brainOf(site);
  const brain = new Set(agents.map(({ id }) => id));
  const admits = (address: Address): boolean => roleOf(address, brain) === "output" && !address.isRetained;
  const prepare = async ({ bus, clock }: Client): Promise<void> => {
    const running = new Set<string>();
    const stop = bus.watchPresence((seen) => "state" in seen && seen.state === "ready" && running.add(seen.agent));
    await clock.sleep(ROLL_CALL_MS);
    stop();
    const rivals = [...running.intersection(brain)];
    if (rivals.length > 0) throw new Failure(`the devices would have two masters; first stop ${rivals.join(", ")}`);
  };
  // A rack's broker lets only the brain's host speak for the brain.
  const access = await brokerAccess(site, agents.at(0)?.host ?? "operator", broker);
  const timekeeper = brain.has(site.timekeeper) ? undefined : site.timekeeper;
  return await to(access, setting, { name: site.name, holds: false, isDriving: true, admits, prepare, timekeeper });
}

async function to(
  { address, credentials }: BrokerAccess,
  { recording, clock, sink, stack, ...player }: Setting,
  outlet: Omit<Parameters<typeof play>[1], keyof PlayerOptions | "connect" | "clock" | "log">,
): Promise<Destination> {
  const connect = overMqtt(address, clock, credentials);
  const playing = stack.use(await play(recording, { ...player, ...outlet, connect, clock, log: logFor(REPLAY, sink) }));
  return { playing, name: outlet.name, broker: brokerUrl(address) };
}
