import dgram from "node:dgram";
import { lookup } from "node:dns/promises";
import { once } from "node:events";
import net from "node:net";
import os from "node:os";
import { causeOf } from "../../core/errors.ts";
import type { Channel, ChannelEvents, Dial } from "./link.ts";

/** With this much unsent, the device is not reading, and more would only arrive stale. */
const BACKLOG_BYTES = 64 * 1024;
/** As ETC's sACN library has it. The system's default of one would not reach a lighting network behind a router. */
const MULTICAST_HOPS = 64;

export function dialTcp(host: string, port: number): Dial {
  return async (events, signal) => {
    const socket = net.connect({ host, port });
    const channel = socketChannel(socket, events);
    await once(socket, "connect", { signal }).catch((error) => {
      socket.destroy();
      throw error;
    });
    return channel;
  };
}

/** Either end of a TCP connection. */
export function socketChannel(socket: net.Socket, events: ChannelEvents): Channel {
  socket.setNoDelay(true);
  socket.on("data", events.data);
  socket.on("error", (error) => events.closed(causeOf(error)));
  socket.on("close", () => events.closed("the other end closed the connection"));
  return {
    write: (bytes) => void (socket.writableLength < BACKLOG_BYTES && socket.write(bytes)),
    close: () => void socket.destroy(),
  };
}

/** Whether a datagram to this IP address would also come from it. */
export function isOwnAddress(address: string): boolean {
  return Object.values(os.networkInterfaces()).flat().some((own) => own?.address === address);
}

export interface UdpOptions {
  /** Lets the device's address be a broadcast address. */
  readonly broadcast?: boolean;
  /** This PC's address on the network to send on, which routing alone cannot tell for multicast. */
  readonly from?: string;
}

/** Each write is one datagram. Only datagrams from the device's own address are heard. */
export function dialUdp(host: string, port: number, { broadcast, from }: UdpOptions = {}): Dial {
  return async (events) => {
    const { address, family } = await lookup(host);
    const isMulticast = /^2(2[4-9]|3\d)\./.test(address);
    const socket = dgram.createSocket(family === 6 ? "udp6" : "udp4");
    try {
      if (broadcast || from || isMulticast) await once(socket.bind(0, from), "listening");
      if (broadcast && family === 4) socket.setBroadcast(true);
      if (isMulticast) socket.setMulticastTTL(MULTICAST_HOPS);
      if (isMulticast && from) socket.setMulticastInterface(from);
    } catch (error) {
      socket.close();
      throw error;
    }
    return udpChannel(socket, address, port, events);
  };
}

/** Takes over a socket, to talk to one address and port. */
export function udpChannel(socket: dgram.Socket, address: string, port: number, events: ChannelEvents): Channel {
  socket.on("message", (bytes, sender) => sender.address === address && events.data(bytes));
  socket.on("error", (error) => events.closed(causeOf(error)));
  // Closing waits for what has been written, which may be a driver's safe state.
  let holds = 1;
  const release = (): void => void (--holds === 0 && socket.close());
  return {
    write(bytes) {
      holds++;
      socket.send(bytes, port, address, (error) => {
        if (error) events.closed(causeOf(error));
        release();
      });
    },
    close: release,
  };
}
