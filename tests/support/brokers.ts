import { once } from "node:events";
import net from "node:net";
import mqtt from "mqtt";
import { scratch, which } from "../needs.ts";
import { accepts, freePort, until } from "./waiting.ts";

/** A Mosquitto of the test's own, on loopback. */
export async function startMosquitto({ port = freePort() } = {}) {
  using folder = scratch();
  const config = folder.write(
    "mosquitto.conf",
    `listener ${port} 127.0.0.1\nallow_anonymous true\nset_tcp_nodelay true\n`,
  );
  const child = new Deno.Command(which("mosquitto")!, { args: ["-c", config], stdout: "null", stderr: "null" }).spawn();
  await until("Mosquitto to listen", () => accepts(port));
  return { port, pid: child.pid, [Symbol.asyncDispose]: () => child[Symbol.asyncDispose]() };
}

/** A plain MQTT.js client that knows nothing of Innervate, and keeps what it hears. */
export async function stranger(port: number, ...filters: string[]) {
  const client = await mqtt.connectAsync(`mqtt://127.0.0.1:${port}`, { reconnectPeriod: 0, timerVariant: "native" });
  const heard: { topic: string; text: string; bytes: Uint8Array; retain: boolean }[] = [];
  client.on("error", () => {});
  client.on(
    "message",
    (topic, payload, { retain }) => heard.push({ topic, text: payload.toString(), bytes: payload, retain }),
  );
  for (const filter of filters) await client.subscribeAsync(filter, { qos: 1 });
  return {
    heard,
    on: (topic: string) => heard.filter((message) => message.topic === topic).map(({ text }) => text),
    publish: (topic: string, payload: string, retain = false) =>
      client.publishAsync(topic, payload, { qos: 1, retain }),
    [Symbol.asyncDispose]: () => client.endAsync(true),
  };
}

/** Stands between clients and a broker. `swallow` discards traffic, and `hold` delays it, without closing anything. */
export async function startProxy(target: number) {
  const sockets = new Set<net.Socket>();
  let mode: "pass" | "swallow" | "hold" = "pass";
  let held: (() => void)[] = [];
  const server = net.createServer((near) => {
    const far = net.connect(target, "127.0.0.1");
    for (const [from, to] of [[near, far], [far, near]]) {
      sockets.add(from.setNoDelay(true));
      from.on(
        "data",
        (bytes) => mode === "pass" ? to.write(bytes) : mode === "hold" && held.push(() => to.write(bytes)),
      );
      from.on("error", () => {}).on("close", () => mode === "pass" && to.destroy());
    }
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  return {
    port: (server.address() as net.AddressInfo).port,
    set(next: typeof mode) {
      mode = next;
      held.forEach((send) => send());
      held = [];
    },
    [Symbol.dispose]() {
      sockets.forEach((socket) => socket.destroy());
      server.close();
    },
  };
}
