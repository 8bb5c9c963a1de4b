import { join } from "node:path";
import mqtt from "mqtt";
import { ROOT } from "../needs.ts";
import { startMosquitto } from "../support/brokers.ts";
import { launch, startInnervate } from "../support/cli.ts";
import { sleep } from "../support/waiting.ts";
import { usage } from "./process.ts";

const TOPICS = 10_000;
const RATE_HZ = 10_000;
const MINUTES = 3;

/** 10,000 messages a second over 10,000 topics, to the monitor with and without its screen, and to mosquitto_sub. */
export async function monitor() {
  await using broker = await startMosquitto();
  const url = `mqtt://127.0.0.1:${broker.port}`;
  const env = { DENO: Deno.execPath(), MAIN: join(ROOT, "exhibit/cli/main.ts"), SHELL: "/bin/sh" };
  const inTerminal = `stty cols 160 rows 50; exec "$DENO" run -A --quiet "$MAIN" monitor --broker ${url}`;
  await using counting = startInnervate(["monitor", "--broker", url, "--for", "1h", "--json"]);
  await using screen = launch("script", ["-qec", inTerminal, "/dev/null"], { stdin: "piped", env });
  await using peer = launch("mosquitto_sub", ["-h", "127.0.0.1", "-p", `${broker.port}`, "-t", "#", "-F", "%q"]);
  const listeners = Object.entries({
    "monitor --json": counting,
    "monitor, in a terminal": screen,
    mosquitto_sub: peer,
  });
  const sender = await mqtt.connectAsync(url, { timerVariant: "native" });
  await sleep(5000);

  const samples = [listeners.map(([, { pid }]) => usage(pid))];
  const began_ms = performance.now();
  let sent = 0;
  for (let minute = 1; minute <= MINUTES; minute++) {
    while (sent < 60 * minute * RATE_HZ) {
      for (const due = (performance.now() - began_ms) / 1000 * RATE_HZ; sent < due; sent++) {
        const seq = Math.floor(sent / TOPICS);
        const sensor = sent % TOPICS;
        const payload = JSON.stringify({ seq, t_ms: Date.now(), value: Math.sin(sent) });
        sender.publish(`plant/line-${sensor % 100}/sensor-${Math.floor(sensor / 100)}`, payload);
      }
      await sleep(5);
    }
    samples.push(listeners.map(([, { pid }]) => usage(pid)));
  }
  const length_s = (performance.now() - began_ms) / 1000;
  await sleep(1000);
  await screen.type("q");
  await sender.endAsync();
  const { messages, topics } = (await counting.stop("SIGINT")).json();
  const latencies_ms = topics.map(({ latency_ms }) => latency_ms).sort((a, b) => a - b);
  console.log(
    `${sent} messages in ${
      length_s.toFixed(0)
    } s. The monitor heard ${messages} on ${topics.length} topics, at the end ` +
      `${latencies_ms[TOPICS / 2]} ms behind (median); mosquitto_sub heard ${peer.output.stdout.length / 2}`,
  );
  listeners.forEach(([name], i) => {
    const share = 100 * (samples.at(-1)![i].cpu_s - samples[0][i].cpu_s) / length_s;
    const memory = samples.map((sample) => sample[i].now_mb.toFixed(0)).join(", ");
    console.log(`${name}: ${share.toFixed(0)} % of a core; ${memory} MB at the start and after each minute`);
  });
}
