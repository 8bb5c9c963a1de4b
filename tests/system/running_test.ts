// Real processes, real sockets and real time.
import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { scratch, testWith, testWithData } from "../needs.ts";
import { startMosquitto, stranger } from "../support/brokers.ts";
import { innervate, launch, startInnervate } from "../support/cli.ts";
import { freePort, until } from "../support/waiting.ts";

const latest = (texts: string[]) => JSON.parse(texts.at(-1) ?? "{}");

testWith(
  ["mosquitto", "mosquitto_sub"],
  "the demo runs on Mosquitto, whose own clients can read and hold the mode",
  async () => {
    await using broker = await startMosquitto();
    await using monitor = await stranger(broker.port, "innervate/ada/tracker/tracks", "homie/5/+/$state");
    await using demo = startInnervate(["demo", "--broker", `mqtt://127.0.0.1:${broker.port}`, "--port", "0", "--json"]);
    const { url } = await demo.ready();
    assert.match(await (await fetch(url)).text(), /<html/);
    await until("visitors", () => latest(monitor.on("innervate/ada/tracker/tracks")).tracks?.length >= 3);

    const client = (program: string, ...args: string[]) =>
      launch(program, ["-h", "127.0.0.1", "-p", `${broker.port}`, ...args]).done;
    await client("mosquitto_pub", "-t", "innervate/ada/modes/hold", "-m", '{"mode":"play"}');
    await until(
      "the hold",
      async () => (await client("mosquitto_sub", "-C", "1", "-t", "innervate/ada/modes/mode")).json().held,
    );

    assert.equal((await demo.stop("SIGINT")).code, 0);
    await until("a goodbye", () => monitor.on("homie/5/ada--floor/$state").at(-1) === "disconnected");
  },
);

Deno.test("two hosts, in two processes, run one room, and it comes back when the brain's is killed", async () => {
  using state = scratch();
  const port = freePort();
  const up = (host: string) =>
    startInnervate([
      "up",
      "ada",
      "--host",
      host,
      "--state",
      state.path,
      "--json",
      "--set",
      "agents.console.port=0",
      // The twin is on the other host, so that the rings are reached through loopback.
      "--set",
      `broker.url=mqtt://127.0.0.1:${port}`,
      "--set",
      "agents.twin.host=brain",
      "--set",
      "agents.hours.always_open=true",
    ]);
  await using edge = up("edge");
  assert.deepEqual((await edge.ready()).agents, [
    "floor",
    "lights",
    "gazers",
    "microphones",
    "music",
    "projectors",
    "hours",
  ]);
  for (const signal of ["SIGKILL", "SIGTERM"] as const) {
    await using brain = up("brain");
    await brain.ready();
    await using monitor = await stranger(port, "innervate/ada/floor/health", "innervate/ada/tracker/tracks");
    await until("the closed loop", () => {
      const { figures = [], clock } = latest(monitor.on("innervate/ada/floor/health"));
      const value = (name: string) => figures.find((figure: { name: string }) => figure.name === name)?.value;
      return value("tiles") === 360 && value("answer_ms") !== undefined && clock;
    });
    await until("a visitor", () => latest(monitor.on("innervate/ada/tracker/tracks")).tracks?.length > 0);
    await brain.stop(signal);
  }
  const { code, stderr } = await edge.stop();
  assert.equal(code, 0);
  assert.match(stderr, /no connection to the broker at 127\.0\.0\.1:\d+: connection refused/);
  assert.ok(existsSync(`${state.path}/floor/baseline.json`));
  assert.ok(existsSync(`${state.path}/visitors/visitors.sqlite`));
});

Deno.test("a port in use is named", async () => {
  using taken = Deno.listen({ hostname: "127.0.0.1", port: 0 });
  const port = String(taken.addr.port);
  for (
    const [server, args] of [["console", [port, "--mqtt-port", "0"]], ["broker", ["0", "--mqtt-port", port]]] as const
  ) {
    const { code, stderr } = await innervate("demo", "mini", "--port", ...args);
    assert.equal(code, 1);
    assert.match(stderr, new RegExp(`^the ${server} cannot listen on 127.0.0.1:${port}: the port is in use[^\n]*\n$`));
  }
});

testWithData("the demo replays real pedestrians, prints one URL and stops when its time is up", async (data) => {
  const crowd = `${data}/pedestrians/zara01.csv`;
  const { code, stdout, stderr } = await innervate(
    "demo",
    "--port",
    "0",
    "--mqtt-port",
    "0",
    "--for",
    "2s",
    "--crowd",
    crowd,
  );
  assert.equal(code, 0, stderr);
  assert.match(stdout, /^http:\/\/127\.0\.0\.1:\d+\/\n$/);
  assert.doesNotMatch(stderr, /:\/\//);
});
