// The lamprey rig: from a block of samples to the wheel command through Mosquitto, and the pipeline's speed.
import { quantile } from "../../core/arithmetic.ts";
import { RealClock } from "../../core/clock.ts";
import { Random } from "../../core/random.ts";
import { WavDecoder } from "../../core/wav/decoder.ts";
import { wavHeader } from "../../core/wav/format.ts";
import { encodeSamples } from "../../core/wav/samples.ts";
import { tissueAgent } from "../../edge/tissue/agent.ts";
import { tissueConfig } from "../../edge/tissue/config.ts";
import { Electrodes } from "../../edge/tissue/electrodes.ts";
import { tracer } from "../../edge/tissue/traces.ts";
import { KINDS } from "../../exhibit/components/kinds.ts";
import { Amplifier } from "../../exhibit/components/tissue/twin/amplifier.ts";
import { startHost } from "../../exhibit/operations/host.ts";
import { loadSite } from "../../exhibit/site/load.ts";
import type { AnyKind } from "../../exhibit/site/site.ts";
import { overMqtt } from "../../mqtt/mqtt_transport.ts";
import { WHEELS } from "../../mqtt/topics/robot.ts";
import { CONDITIONS } from "../../mqtt/topics/trials.ts";
import { PYTHON, scratch } from "../needs.ts";
import { startMosquitto } from "../support/brokers.ts";
import { launch, startInnervate } from "../support/cli.ts";
import { probe } from "../support/probe.ts";
import { sleep } from "../support/waiting.ts";

const spread = (samples: number[]) =>
  `median ${quantile(samples, 0.5).toFixed(2)} ms, 99th percentile ${quantile(samples, 0.99).toFixed(2)} ms, ` +
  `worst ${Math.max(...samples).toFixed(1)} ms (${samples.length} samples)`;

const SCIPY = `
import sys, time, numpy as np
from scipy import signal
x = np.fromfile(sys.argv[1], "<i2").reshape(-1, 2).T / 32768
began = time.perf_counter()
y = np.abs(signal.lfilter(*signal.butter(2, 200, "high", fs=1e4), x))
for each in y: signal.find_peaks(each, 4.5 * np.median(each) / 0.6745, distance=7)
print(round(x.shape[1] / 1e4 / (time.perf_counter() - began)))`;

export async function tissue() {
  using state = scratch();
  await pipeline(state);
  await using broker = await startMosquitto();
  const overrides = [
    `broker={ url: "mqtt://127.0.0.1:${broker.port}" }`,
    "agents.console.port=0",
    "hosts.brain={}",
    "hosts.bench={}",
    ...["twin", "robot", "overhead", "interface", "trials", "calibration", "watch", "console"].map((id) =>
      `agents.${id}.host=brain`
    ),
    "agents.tissue.host=bench",
  ];
  await using others = startInnervate([
    "up",
    "lamprey",
    "--host",
    "brain",
    "--state",
    state.path,
    "--json",
    ...overrides.flatMap((each) => ["--set", each]),
  ]);
  await others.ready();
  await using _echo = launch(Deno.execPath(), [
    "run",
    "--allow-all",
    `${import.meta.dirname}/echo.ts`,
    `${broker.port}`,
  ]);

  const clock = new RealClock();
  const loop = [] as number[];
  const bare = [] as number[];
  const waiting = [] as number[];
  const connect = overMqtt({ host: "127.0.0.1", port: broker.port, secure: false }, clock);
  const start: AnyKind["start"] = (config, context) =>
    (tissueAgent as AnyKind).start(config, {
      ...context,
      link: (device, events) =>
        context.link(device, {
          ...events,
          data: (bytes) => (device.name === "electrodes" && waiting.push(performance.now()), events.data(bytes)),
        }),
    });
  const site = await loadSite("lamprey", [{ ...tissueAgent, start }, ...KINDS], overrides);
  const agents = site.agents.filter(({ host }) => host === "bench");
  await using _tissue = await startHost({ site, agents, connect, clock, seed: 1, sink() {}, isFatal: () => true });
  await using watcher = await probe("watcher", { connect, clock, site });
  watcher.clock.every(
    100,
    () => watcher.bus.publish(CONDITIONS, { lamp: 1, gains: [1, 1], mode: "direct", driving: true }),
  );
  // The oldest block that no command has answered yet.
  watcher.bus.subscribe(WHEELS, () => waiting.length > 0 && loop.push(performance.now() - waiting.splice(0)[0]));
  let pinged_ms = 0;
  const peer = connect({ id: "ping" }, {
    up: () => peer.subscribe("pong", 0),
    down() {},
    message: () => bare.push(performance.now() - pinged_ms),
  });
  watcher.clock.every(47, () => {
    pinged_ms = performance.now();
    peer.publish({ topic: "ping", payload: Uint8Array.of(1), qos: 0, retain: false });
  });
  await sleep(15_000);
  loop.length = bare.length = 0;
  await sleep(30_000);
  await peer.close();
  console.log(`Block to wheel command:   ${spread(loop)}`);
  console.log(`Bare MQTT there and back: ${spread(bare)}`);
}

/** Five minutes of two channels, with 40 pulses and 400 spikes a second, in blocks of 10 ms. */
async function pipeline(folder: ReturnType<typeof scratch>) {
  const random = new Random(1);
  const amplifier = new Amplifier(10, new Random(2));
  const blocks = Array.from({ length: 30_000 }, (_, i) => {
    if (i % 5 < 2) amplifier.pulse({ side: i % 5, t_ms: 10 * i + 1 });
    for (let n = 0; n < 4; n++) amplifier.spike({ side: n % 2, cell: n, t_ms: 10 * (i + random.uniform()) });
    return encodeSamples(amplifier.render(10 * i + 10));
  });
  const decoder = new WavDecoder("bench");
  const electrodes = new Electrodes(1e4, tissueConfig().parse({ stimulator: { link: "twin" }, source: "twin" }));
  const trace = tracer(electrodes, () => {});
  const began_ms = performance.now();
  let spikes = 0;
  decoder.push(wavHeader(2, 1e4));
  blocks.forEach((bytes, i) => {
    if (i % 5 < 2) electrodes.pulse(i % 5, 0.01 * i + 0.001);
    electrodes.hear(decoder.push(bytes)!, 0.01 * (i + 1));
    const reduced = electrodes.next(Infinity, 0)!;
    trace(reduced);
    spikes += reduced.spikes[0].length + reduced.spikes[1].length;
  });
  const speed = 10 * blocks.length / (performance.now() - began_ms);
  const file = folder.write("raw", await new Blob(blocks as BlobPart[]).bytes());
  const peer = new TextDecoder().decode(new Deno.Command(PYTHON, { args: ["-c", SCIPY, file] }).outputSync().stdout)
    .trim();
  console.log(
    `The pipeline: ${speed.toFixed(0)} times real time, ${spikes} spikes. SciPy, on the whole array without blanking: ${
      peer || "not installed"
    }`,
  );
}
