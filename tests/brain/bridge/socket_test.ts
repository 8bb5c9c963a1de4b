import assert from "node:assert/strict";
import { once } from "node:events";
import net from "node:net";
import { Bridge } from "../../../brain/bridge/clients/innervate_bridge.ts";
import { isInstalled, PYTHON, scratch } from "../../needs.ts";
import { innervate, launch, startInnervate } from "../../support/cli.ts";
import { PATIENCE_MS, until } from "../../support/waiting.ts";
import { CONFIG, NETWORK } from "./lab.ts";

function start(folder: ReturnType<typeof scratch>, ...more: string[]) {
  const files = [
    folder.write("a.cfg", CONFIG),
    "--network",
    folder.write("net.yaml", NETWORK),
    "--state",
    `${folder.path}/state`,
  ];
  return startInnervate(["bridge", ...files, "--port", "0", "--mqtt-port", "0", "--json", ...more], { stdin: "piped" });
}

async function raw(port: number, text: string, localAddress?: string) {
  const socket = net.connect({ port, host: "127.0.0.1", localAddress }).on("error", () => {});
  let answer = "";
  socket.on("data", (bytes) => answer += bytes).write(text);
  await once(socket, "close").catch(() => {});
  return answer;
}

Deno.test("the bridge, on its socket", async (t) => {
  using folder = scratch();
  await using run = start(folder);
  const { port } = await run.ready();
  const connect = async (role?: string) => {
    const client = await Bridge.connect({ port, role });
    return Object.assign(client, { [Symbol.asyncDispose]: () => client.close() });
  };

  await t.step("serves IO, passthrough and pacing clients, and the terminal's touchpad", async () => {
    await using io = await connect();
    await using spy = await connect("passthrough");
    await using pacer = await connect("pacing 250");
    assert.deepEqual([io.poll(), await io.receive(0.05)], [undefined, undefined]);
    for (const text of ["SAVE a/b", "SETHEBBIAN syn_EE NONE", "left"]) io.send(text);
    assert.match((await io.receive())!, /^ERROR .*no path/);
    assert.deepEqual([await io.receive(), await io.receive()], ["OK SETHEBBIAN syn_EE NONE", "went_left"]);
    io.send("done");
    await until("the prompt", () => run.output.stderr.includes("Grade done, from 0 to 10"));
    await run.type("7");
    assert.equal(await io.receive(), "graded 0.7");
    const passed = [];
    while (passed.length < 4) passed.push(await until("a string", () => spy.poll()));
    assert.deepEqual(passed.slice(2), ["client-1: left", "network: went_left"]);
    const [first, second] = [await pacer.receive(), await pacer.receive()].map((line) =>
      line!.split(" ").slice(1).map(Number)
    );
    assert.deepEqual([first[0] % 250, second], [0, [first[0] + 250, (first[0] + 250) / 1000]]);
  });

  await innervate("bridge", "--clients", folder.path);
  const here = `${import.meta.dirname}/clients`;
  const programs = {
    python3: [[PYTHON, "-B", `${here}/drive.py`]],
    "g++": [[
      "g++",
      "-std=c++17",
      "-Wall",
      "-Wextra",
      "-Werror",
      `-I${folder.path}`,
      `${here}/drive.cpp`,
      "-o",
      `${folder.path}/drive`,
    ], [`${folder.path}/drive`]],
    javac: [
      [
        "javac",
        "--release",
        "8",
        "-encoding",
        "UTF-8",
        "-d",
        folder.path,
        `${here}/Drive.java`,
        `${folder.path}/InnervateBridge.java`,
      ],
      ["java", "-cp", folder.path, "Drive"],
    ],
  };
  for (const [tool, commands] of Object.entries(programs)) {
    await t.step({
      name: `is driven by the client for ${tool}`,
      ignore: !isInstalled(tool),
      async fn() {
        let printed = "";
        for (const [i, [program, ...args]] of commands.entries()) {
          const { code, stdout, stderr } = await launch(
            program,
            i < commands.length - 1 ? args : [...args, `${port}`],
            { env: { PYTHONPATH: folder.path } },
          ).done;
          assert.equal(code, 0, stderr);
          printed = stdout;
        }
        assert.equal(printed.toLowerCase(), "true\nwent_left\n");
      },
    });
  }

  await t.step("turns away a browser's request and an endless line", async () => {
    assert.match(await raw(port, "POST / HTTP/1.1\r\nHost: x\r\n\r\nSTOP\n"), /^ERROR this is no web server\n$/);
    assert.match(await raw(port, "x".repeat(20_000)), /^ERROR a line may have/);
  });

  await t.step("answers while one client floods it, one never reads and one has died", async () => {
    const [flood, deaf, dead] = [0, 1, 2].map(() => net.connect(port, "127.0.0.1").on("error", () => {}));
    deaf.pause().write("HELLO passthrough\n");
    dead.write("half a li", () => dead.resetAndDestroy());
    flood.write(`${"x".repeat(16_000)}\n`.repeat(2000));
    await using io = await connect();
    for (let answers = 0; !run.output.stderr.includes("it does not read"); answers++) {
      io.send("größer");
      assert.ok(await io.receive(PATIENCE_MS / 1000) === "größer!");
      assert.ok(answers < 1000);
    }
    assert.ok(flood.writableLength > 0, "the flood is still being held back");
    [flood, deaf].forEach((socket) => socket.resetAndDestroy());
  });

  await t.step("ends on STOP", async () => {
    assert.match(await raw(port, "STOP\n"), /OK STOP/);
    assert.equal((await run.done).code, 0);
  });
});

Deno.test("a peer that is not listed is refused", async () => {
  using folder = scratch();
  const open = await start(folder, "--listen", "0.0.0.0").done;
  assert.ok(open.code === 2, open.stderr);
  assert.ok(/add allow/.test(open.stderr), open.stderr);
  await using run = start(folder, "--allow", "127.0.0.2");
  const { port } = await run.ready();
  assert.match(await raw(port, "STOP\n", "127.0.0.3"), /^ERROR 127.0.0.3 is not listed/);
  assert.match(await raw(port, "STOP\n", "127.0.0.2"), /OK STOP/);
});

Deno.test("clients are sent rasters, voltages and weights, and a voice's features become a stimulus", async () => {
  using folder = scratch();
  const config = folder.write(
    "b.cfg",
    `input: {
    NCSReportCollection1: { type = "RASTER"; NCSReport1: { connection = "two"; command = "spikes"; }; };
    NCSReportCollection2: { type = "VOLTAGE"; period = 100; NCSReport1: { connection = "one"; command = "volts"; cells = 2; }; };
    NCSReportCollection3: { type = "WEIGHT"; NCSReport1: { connection = "syn_EE"; command = "weights"; cells = 1; }; }; };
    output: { NCSStim1: { type = "DYNAMIC_OUTPUT"; command = "tone_features"; connection = "two"; gain = 1e6; duration = 1; }; };`,
  );
  const network = folder.write(
    "net.yaml",
    NETWORK.replace("two: { model: poisson, size: 4", "two: { model: poisson, size: 6"),
  );
  await using run = startInnervate([
    "bridge",
    config,
    "--network",
    network,
    "--state",
    folder.path,
    "--port",
    "0",
    "--mqtt-port",
    "0",
    "--json",
  ]);
  const client = await Bridge.connect({ port: (await run.ready()).port });
  client.send("tone_features 0 0 1 0 0 0");
  const latest = new Map<string, string>();
  for (let i = 0; latest.size < 3 && i < 200; i++) {
    const [name, _tick, ...values] = (await client.receive(PATIENCE_MS / 1000))!.split(" ");
    latest.set(name, values.join(" "));
  }
  await client.close();
  assert.deepEqual(Object.fromEntries(latest), { spikes: "2", volts: "-60 -60", weights: "2000 2000" });
});
