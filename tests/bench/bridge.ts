// What the bridge adds to a round trip through a network, beside the same stimulus and report over MQTT alone.
import { Bridge } from "../../brain/bridge/clients/innervate_bridge.ts";
import { quantile } from "../../core/arithmetic.ts";
import { PULSE, REPORTS } from "../../mqtt/topics/network.ts";
import { CONFIG, NETWORK } from "../brain/bridge/lab.ts";
import { scratch } from "../needs.ts";
import { startInnervate } from "../support/cli.ts";
import { onPort, probe } from "../support/probe.ts";
import { sleep } from "../support/waiting.ts";

const TRIPS = 600;

export async function bridge() {
  using folder = scratch();
  const config = folder.write("a.cfg", CONFIG.replace("period = 200", "period = 50"));
  const ports = ["--port", "0", "--mqtt-port", "0", "--period", "2", "--state", folder.path, "--json"];
  await using run = startInnervate(["bridge", config, "--network", folder.write("net.yaml", NETWORK), ...ports]);
  const { port, broker } = await run.ready();
  await using direct = await probe("direct", {
    ...onPort(Number(new URL(broker).port)),
    site: { name: "bridge", folder: "." },
  });
  const client = await Bridge.connect({ port });
  let heard = () => {};
  direct.bus.subscribe(REPORTS, ({ counts }) => counts.one?.some(Boolean) && heard());
  const pulses = [{ population: "ear", levels: [1e6], steps: 1, every: 1, times: 1 }];
  const ways = {
    "To the network and back, by the bridge": async () => (client.send("left"), await client.receive(1)),
    "The same by its own topics": () =>
      Promise.all([new Promise<void>((resolve) => heard = resolve), direct.bus.request(PULSE, "network", { pulses })]),
    "To the bridge alone and back": async () => (client.send("größer"), await client.receive(1)),
  };
  const times_ms = Object.values(ways).map((): number[] => []);
  await sleep(1000);
  for (let trip = -100; trip < TRIPS; trip++) {
    for (const [i, way] of Object.values(ways).entries()) {
      await sleep(10 + 4 * Math.random());
      while (client.poll());
      const began_ms = performance.now();
      await way();
      if (trip >= 0) times_ms[i].push(performance.now() - began_ms);
    }
  }
  await client.close();
  Object.keys(ways).forEach((name, i) =>
    console.log(
      `${name}: median ${quantile(times_ms[i], 0.5).toFixed(2)} ms, 99th percentile ${
        quantile(times_ms[i], 0.99).toFixed(2)
      } ms`,
    )
  );
}
