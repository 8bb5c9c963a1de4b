import { once } from "node:events";
import net from "node:net";
import { LOOPBACK } from "../../core/listen.ts";
import type { Channel } from "../../edge/link/link.ts";
import type { SimulatedDevice } from "../../edge/link/patchboard.ts";
import { socketChannel } from "../../edge/link/sockets.ts";

/** Serves a simulated device on a free TCP port of loopback, to one host at a time, as a serial server would. */
export async function serveOnLoopback(device: SimulatedDevice): Promise<Disposable & { readonly port: number }> {
  let hangUp = (): void => {};
  const server = net.createServer((socket) => {
    hangUp();
    const wire: Channel = socketChannel(socket, { data: (bytes) => plug.write(bytes), closed: () => plug.close() });
    const plug = device({ data: wire.write, closed: wire.close });
    hangUp = wire.close;
  });
  await once(server.listen(0, LOOPBACK), "listening");
  return {
    port: (server.address() as net.AddressInfo).port,
    [Symbol.dispose]() {
      hangUp();
      server.close();
    },
  };
}
