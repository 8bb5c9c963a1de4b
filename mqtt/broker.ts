import { Buffer } from "node:buffer";
import { once } from "node:events";
import net from "node:net";
import tls from "node:tls";
import { Aedes } from "aedes";
import { RealClock } from "../core/clock.ts";
import { InputError } from "../core/errors.ts";
import { isLoopback, listenFailure, LOOPBACK } from "../core/listen.ts";
import { RateLimit } from "../core/rate_limit.ts";
import { type Credentials, sameCredentials } from "../core/secret.ts";
import type { Identity } from "../core/tls.ts";
import { PacketSizes } from "./packet_sizes.ts";
import { MAX_PAYLOAD_BYTES } from "./payload.ts";

export interface BrokerOptions {
  readonly host?: string;
  /** 0 takes any free port. */
  readonly port: number;
  readonly credentials?: Credentials;
  /** Without it, the broker speaks plain text. */
  readonly identity?: Identity;
}

export interface Broker extends AsyncDisposable {
  readonly port: number;
}

// aedes makes every publisher wait while one subscriber's socket is full. So no socket ever reports being full: a
// subscriber that falls behind first misses stream frames, and in the end is cut off.
const MISSES_FRAMES_BYTES = 256 * 1024;
const CUT_OFF_BYTES = 16 * 1024 * 1024;

/** Beyond a payload: its topic and its packet id. */
export const MAX_PACKET_BYTES: number = MAX_PAYLOAD_BYTES + 1024;
/** From one connection. A publisher's acknowledgements and a monitor's count too. */
const MAX_PACKETS_HZ = 20_000;
export const MAX_CONNECTIONS = 1000;
const HANDSHAKE_MS = 10_000;

/** aedes would gather a packet of up to 256 MB from anyone, and take them as fast as they came. */
function limit(socket: net.Socket): void {
  const sizes = new PacketSizes();
  const rate = new RateLimit(MAX_PACKETS_HZ);
  const clock = new RealClock();
  const read = socket.read;
  socket.read = (size) => {
    // The stream calls this on itself to fill its buffer, and throws the result away.
    if (size === 0) return read.call(socket, 0);
    // aedes reads once when it is told of data, and Deno gives one chunk at a time. The rest of a long packet would wait.
    const chunks: Buffer[] = [];
    for (let chunk = read.call(socket); chunk !== null; chunk = read.call(socket)) chunks.push(chunk);
    const bytes = chunks.length > 1 ? Buffer.concat(chunks) : chunks[0] ?? null;
    const isFit = !bytes ||
      sizes.read(bytes).every((length) => length <= MAX_PACKET_BYTES && rate.allows(clock.now_ms()));
    if (isFit) return bytes;
    socket.destroy();
    return null;
  };
}

/** Starts the embedded MQTT 3.1.1 broker. It keeps nothing on disk: agents publish their state again. */
export async function startBroker({ host = LOOPBACK, port, credentials, identity }: BrokerOptions): Promise<Broker> {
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
  const admit = (socket: net.Socket): void => {
    socket.setNoDelay(true);
    const write = socket.write;
    socket.write = (...chunk: unknown[]) => {
      Reflect.apply(write, socket, chunk);
      if (socket.writableLength > CUT_OFF_BYTES) socket.destroy();
      return true;
    };
    limit(socket);
    aedes.handle(socket);
  };
  const server = identity
    ? tls.createServer({ ...identity, handshakeTimeout: HANDSHAKE_MS }, admit)
      .on("tlsClientError", (_error, socket) => socket.destroy())
    : net.createServer(admit);
  server.on("connection", (socket: net.Socket) => sockets.add(socket.once("close", () => sockets.delete(socket))));
  server.maxConnections = MAX_CONNECTIONS;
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
