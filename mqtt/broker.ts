import { once } from "node:events";
import net from "node:net";
import { Aedes } from "aedes";
import { InputError } from "../core/errors.ts";
import { isLoopback, listenFailure, LOOPBACK } from "../core/listen.ts";
import { type Credentials, sameCredentials } from "../core/secret.ts";

export interface BrokerOptions {
  readonly host?: string;
  /** 0 takes any free port. */
  readonly port: number;
  readonly credentials?: Credentials;
}

export interface Broker extends AsyncDisposable {
  readonly port: number;
}

// aedes makes every publisher wait while one subscriber's socket is full. So no socket ever reports being full: a
// subscriber that falls behind first misses stream frames, and in the end is cut off.
const MISSES_FRAMES_BYTES = 256 * 1024;
const CUT_OFF_BYTES = 16 * 1024 * 1024;

/** Starts the embedded MQTT 3.1.1 broker. It keeps nothing on disk: agents publish their state again. */
export async function startBroker({ host = LOOPBACK, port, credentials }: BrokerOptions): Promise<Broker> {
  if (!isLoopback(host) && credentials === undefined) {
    throw new InputError(`the broker would listen on ${host}, beyond this machine; give it a username and a password`);
  }
  const aedes = await Aedes.createBroker({
    authenticate(_client, username = "", password, done) {
      done(null, !credentials || sameCredentials(credentials, { username, password: password?.toString() ?? "" }));
    },
    authorizeForward({ conn }, packet) {
      return packet.qos === 0 && conn.writableLength > MISSES_FRAMES_BYTES ? null : packet;
    },
  });
  const sockets = new Set<net.Socket>();
  const server = net.createServer((socket) => {
    socket.setNoDelay(true);
    const write = socket.write;
    socket.write = (...chunk: unknown[]) => {
      Reflect.apply(write, socket, chunk);
      if (socket.writableLength > CUT_OFF_BYTES) socket.destroy();
      return true;
    };
    sockets.add(socket.once("close", () => sockets.delete(socket)));
    aedes.handle(socket);
  });
  const stop = async (): Promise<void> => {
    server.close();
    for (const socket of sockets) socket.destroy();
    await new Promise<void>((resolve) => aedes.close(resolve));
  };
  try {
    await once(server.listen(port, host), "listening");
  } catch (error) {
    await stop();
    throw listenFailure("the broker", host, port, error);
  }
  return { port: (server.address() as net.AddressInfo).port, [Symbol.asyncDispose]: stop };
}
