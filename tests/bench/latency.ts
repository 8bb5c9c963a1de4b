// From a ring frame reaching the floor agent to the answering colours reaching its driver, through Mosquitto.
import { Buffer } from "node:buffer";
import { quantile } from "../../core/arithmetic.ts";
import { RealClock } from "../../core/clock.ts";
import { floorAgent } from "../../edge/floor/agent.ts";
import type { LinkEvents } from "../../edge/link/link.ts";
import { KINDS } from "../../exhibit/components/kinds.ts";
import { startHost } from "../../exhibit/operations/host.ts";
import { loadSite } from "../../exhibit/site/load.ts";
import type { AnyKind } from "../../exhibit/site/site.ts";
import { overMqtt } from "../../mqtt/mqtt_transport.ts";
import type { Connect } from "../../mqtt/transport.ts";
import { scratch } from "../needs.ts";
import { startMosquitto } from "../support/brokers.ts";
import { launch, startInnervate } from "../support/cli.ts";
import { sleep } from "../support/waiting.ts";

/** Long enough for the group to be in, and for the code to be compiled. */
const WARM_UP_S = 30;
const MEASURE_S = 60;

const spread = (samples: number[]) =>
  `median ${quantile(samples, 0.5).toFixed(2)} ms, 99th percentile ${quantile(samples, 0.99).toFixed(2)} ms ` +
  `(${samples.length} samples)`;

export async function latency() {
  using state = scratch();
  await using broker = await startMosquitto();
  const url = `mqtt://127.0.0.1:${broker.port}`;
  const overrides = [
    `broker={ url: "${url}" }`,
    "agents.console.port=0",
    "agents.hours.always_open=true",
    "hosts.bench={}",
    "agents.floor.host=bench",
  ];
  const flags = overrides.flatMap((each) => ["--set", each]);
  const up = (host: string) => startInnervate(["up", "ada", "--host", host, "--state", state.path, "--json", ...flags]);
  await using brain = up("brain");
  await using edge = up("edge");
  await Promise.all([brain.ready(), edge.ready()]);
  await using _echo = launch(Deno.execPath(), [
    "run",
    "--allow-all",
    `${import.meta.dirname}/echo.ts`,
    `${broker.port}`,
  ]);

  // The floor agent has this process to itself, with a stopwatch on each side.
  let arrived_ms = 0;
  const arrivals = new Map<number, number>();
  const loop: number[] = [];
  const float = (bytes: Uint8Array, at: number) => Buffer.from(bytes.buffer, bytes.byteOffset).readDoubleLE(at);
  const clock = new RealClock();
  const plain = overMqtt({ host: "127.0.0.1", port: broker.port, secure: false }, clock);
  const connect: Connect = (client, events) => {
    const transport = plain(client, {
      ...events,
      message(message) {
        events.message(message);
        const started_ms = message.topic.endsWith("/colours") && arrivals.get(float(message.payload, 17));
        if (started_ms) loop.push(performance.now() - started_ms);
      },
    });
    return {
      publish(message, acknowledged) {
        if (message.topic.endsWith("/load")) arrivals.set(float(message.payload, 5), arrived_ms);
        transport.publish(message, acknowledged);
      },
      subscribe: (filter, qos) => transport.subscribe(filter, qos),
      unsubscribe: (filter) => transport.unsubscribe(filter),
      close: () => transport.close(),
    };
  };
  const timed = (events: LinkEvents): LinkEvents => (
    { ...events, data: (bytes) => (arrived_ms = performance.now(), events.data(bytes)) }
  );
  const timedFloor: AnyKind = {
    ...floorAgent,
    start: (config, context) =>
      (floorAgent as AnyKind).start(config, {
        ...context,
        link: (device, events) => context.link(device, timed(events)),
      }),
  };
  const site = await loadSite("ada", [timedFloor, ...KINDS], overrides);
  const agents = site.agents.filter(({ host }) => host === "bench");
  await using _floor = await startHost({ site, agents, connect, clock, seed: 1, sink() {}, isFatal: () => true });

  const bare: number[] = [];
  const peer = plain({ id: "ping" }, {
    up: () => peer.subscribe("pong", 0),
    down() {},
    message: ({ payload }) => bare.push(performance.now() - float(payload, 0)),
  });
  // A period that is no multiple of the floor's, so that the two meet at every phase.
  const stop = clock.every(47, () => {
    peer.publish({
      topic: "ping",
      payload: new Uint8Array(Float64Array.of(performance.now()).buffer),
      qos: 0,
      retain: false,
    });
  });
  await sleep(1000 * WARM_UP_S);
  loop.length = bare.length = 0;
  arrivals.clear();
  await sleep(1000 * MEASURE_S);
  stop();
  await peer.close();
  console.log(`Ring frame to colours:    ${spread(loop)}; ${arrivals.size} frames sent`);
  console.log(`Bare MQTT there and back: ${spread(bare)}`);
}
