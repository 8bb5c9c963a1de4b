import dgram from "node:dgram";
import { lookup } from "node:dns/promises";
import { once } from "node:events";
import { causeOf } from "../../core/errors.ts";
import { isLoopback } from "../../core/listen.ts";
import type { Dial } from "./link.ts";

interface Shared {
  readonly socket: dgram.Socket;
  readonly bound: Promise<unknown>;
  users: number;
}

/** A port can be bound once, so all the links of a process that need it share one socket. */
const sockets = new Map<string, Shared>();

/** UDP to a device that answers to a fixed port of ours. Only datagrams from the device's own address are heard. */
export function dialUdpFrom(ownPort: number, host: string, port: number): Dial {
  return async (events) => {
    const { address, family } = await lookup(host);
    const own = isLoopback(address) ? (family === 6 ? "::1" : "127.0.0.1") : family === 6 ? "::" : "0.0.0.0";
    const key = `${own} ${ownPort}`;
    if (!sockets.has(key)) {
      const socket = dgram.createSocket(family === 6 ? "udp6" : "udp4").setMaxListeners(0);
      sockets.set(key, { socket, bound: once(socket.bind(ownPort, own), "listening"), users: 0 });
    }
    const shared = sockets.get(key)!;
    const { socket } = shared;
    const hear = (bytes: Uint8Array, sender: dgram.RemoteInfo): unknown =>
      sender.address === address && events.data(bytes);
    const lose = (error: Error | null): unknown => error && events.closed(causeOf(error));
    const close = (): void => {
      socket.off("message", hear).off("error", lose);
      if (--shared.users > 0) return;
      sockets.delete(key);
      socket.close();
    };
    shared.users++;
    socket.on("message", hear).on("error", lose);
    await shared.bound.catch((error) => {
      close();
      throw error;
    });
    return { write: (bytes) => socket.send(bytes, port, address, lose), close };
  };
}
