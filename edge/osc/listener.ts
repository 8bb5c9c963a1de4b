import dgram from "node:dgram";
import { once } from "node:events";
import { isIPv6 } from "node:net";
import { authority, listenFailure, LOOPBACK } from "../../core/listen.ts";
import { allowList } from "../../core/peers.ts";
import type { AgentContext } from "../../mqtt/agent.ts";
import type { ReceiveConfig } from "./config.ts";

export interface ListenerEvents {
  packet(bytes: Uint8Array, peer: string): void;
  /** A packet came from a peer that is not allowed, and was not read. */
  stranger(peer: string): void;
}

/** Takes datagrams until the agent stops. */
export async function listen(
  { listen, port, allow }: ReceiveConfig,
  events: ListenerEvents,
  { clock, signal, defer, fail, log }: AgentContext,
): Promise<void> {
  const host = listen === "localhost" ? LOOPBACK : listen;
  // The config has no list only where nobody else can reach the socket.
  const allows = allow ? allowList(allow) : (): boolean => true;
  const socket = dgram.createSocket(isIPv6(host) ? "udp6" : "udp4");
  defer(() => new Promise((resolve) => socket.close(() => resolve())));
  await clock.waitFor(once(socket.bind(port, host), "listening")).catch((error) => {
    throw listenFailure("OSC", host, port, error);
  });
  socket.on("error", fail).on("message", (bytes, { address }) => {
    if (signal.aborted) return;
    // An IPv6 socket gives an IPv4 peer's address a prefix, and a link-local one its interface.
    const peer = address.replace(/^::ffff:(?=\d+\.)|%.*/gi, "");
    try {
      if (allows(peer)) events.packet(bytes, peer);
      else events.stranger(peer);
    } catch (error) {
      fail(error);
    }
  });
  log.info(`listening on udp:${authority(host, port)}`);
}
