import { once } from "node:events";
import net from "node:net";
import { codeOf } from "../../../../core/errors.ts";
import { listenFailure, LOOPBACK } from "../../../../core/listen.ts";
import type { Channel } from "../../../../edge/link/link.ts";
import type { SimulatedDevice } from "../../../../edge/link/patchboard.ts";
import { socketChannel } from "../../../../edge/link/sockets.ts";

const MAX_CLIENTS = 64;

/** Serves many clients at once on a TCP port of loopback: the usual one, or any free one if that is taken. */
export async function openPort(
  device: SimulatedDevice,
  usual: number,
): Promise<Disposable & { readonly port: number }> {
  const wires = new Set<Channel>();
  const server = net.createServer((socket) => {
    if (wires.size >= MAX_CLIENTS) return void socket.destroy();
    const wire: Channel = socketChannel(socket, {
      data: (bytes) => plug.write(bytes),
      closed() {
        wires.delete(wire);
        plug.close();
      },
    });
    const plug = device({ data: wire.write, closed: wire.close });
    wires.add(wire);
  });
  try {
    await once(server.listen(usual, LOOPBACK), "listening");
  } catch (error) {
    if (codeOf(error) === "EADDRINUSE" && usual !== 0) return openPort(device, 0);
    throw listenFailure("the arena", LOOPBACK, usual, error);
  }
  return {
    port: (server.address() as net.AddressInfo).port,
    [Symbol.dispose]() {
      wires.forEach((wire) => wire.close());
      server.close();
    },
  };
}
