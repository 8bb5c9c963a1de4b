// `up`, with real processes.
import assert from "node:assert/strict";
import dgram from "node:dgram";
import { once } from "node:events";
import fs from "node:fs";
import { join } from "node:path";
import { strFromU8, unzipSync } from "fflate";
import { HOST, type HostState, RESTART } from "../../../mqtt/topics/hosts.ts";
import { SPOTS } from "../../../mqtt/topics/lights.ts";
import { GROUPING, STEER_GROUP } from "../../../mqtt/topics/mind.ts";
import { HEALTH } from "../../../mqtt/topics/system.ts";
import { isPoll, mac, siteText } from "../../edge/lights/stage.ts";
import { scratch } from "../../needs.ts";
import { stranger } from "../../support/brokers.ts";
import { innervate, startInnervate } from "../../support/cli.ts";
import { onPort, probe } from "../../support/probe.ts";
import { isAlive, signal } from "../../support/racks.ts";
import { eventually, freePort, until } from "../../support/waiting.ts";

async function watching(port: number) {
  const watcher = await probe("watcher", onPort(port));
  const hosts = new Map<string, HostState["processes"]>();
  watcher.bus.subscribe(HOST, ({ host, processes }) => hosts.set(host, processes));
  const process = (name: string, host = [...hosts.keys()][0]) => hosts.get(host)?.find((each) => each.name === name);
  return { ...watcher, ...watcher.watch(), process };
}

Deno.test("the supervisor darkens the beam of a lights agent that is killed or frozen, and feeds systemd's watchdog", async () => {
  using folder = scratch();
  await using node = dgram.createSocket("udp4");
  await once(node.bind(0, "127.0.0.1"), "listening");
  // Art-Net has the sequence number in byte 12, and 0 for none. Channel 2 of a MAC 250 is its dimmer.
  const frames: { counted: boolean; dimmer: number }[] = [];
  node.on("message", (bytes) => isPoll(bytes) || frames.push({ counted: bytes[12] > 0, dimmer: bytes[19] }));
  const systemd = Deno.listenDatagram({ transport: "unixpacket", path: join(folder.path, "notify") });
  let notices = "";
  (async () => {
    for await (const [bytes] of systemd) notices += `${new TextDecoder().decode(bytes)}\n`;
  })().catch(() => {});
  using _socket = { [Symbol.dispose]: () => systemd.close() };

  const port = freePort();
  const universes = { a: { protocol: "artnet", link: `udp:127.0.0.1:${node.address().port}` } };
  const text = siteText({ universes, fingers: { one: mac(1) } }, {}, {
    broker: { url: `mqtt://127.0.0.1:${port}`, embedded_on: "local" },
  });
  const env = { NOTIFY_SOCKET: join(folder.path, "notify"), WATCHDOG_USEC: "1000000" };
  await using up = startInnervate(["up", folder.write("site.yaml", text), "--state", folder.path, "--json"], { env });
  await up.ready();
  await using brain = await watching(port);
  brain.clock.every(40, () => brain.bus.publish(SPOTS, { spots: [{ id: "one", x_m: 1, y_m: 1 }] }));
  for (const [restarts, how] of (["SIGKILL", "SIGSTOP"] as const).entries()) {
    const isLit = () => frames.at(-1)?.dimmer === 255 && brain.process("lights")?.restarts === restarts;
    await until("the beam", () => isLit() && frames.length > 40);
    frames.length = 0;
    signal(brain.process("lights")!.pid, how);
    assert.deepEqual(await until("dark", () => frames.find(({ dimmer }) => dimmer === 0)), {
      counted: false,
      dimmer: 0,
    });
  }
  await eventually(() => assert.match(notices, /^READY=1\n[^]*^WATCHDOG=1$/m));

  await until("the lights", () => brain.process("lights")?.state === "running");
  const pids = ["lights", "$broker"].map((name) => brain.process(name)!.pid!);
  await up.stop("SIGKILL");
  await until("the orphans to end", () => !pids.some(isAlive));
});

Deno.test("an agent has only its own access, and one that cannot run is rested until it is restarted", async () => {
  using folder = scratch();
  using elsewhere = scratch();
  const port = freePort();
  const broken = join(folder.path, "broken");
  const attempts = {
    own_state: `Deno.writeTextFile(${JSON.stringify(join(elsewhere.path, "network/note"))}, "")`,
    other_state: `Deno.writeTextFile(${JSON.stringify(join(elsewhere.path, "note"))}, "")`,
    secret: `Deno.readTextFile(${JSON.stringify(folder.write("hook.txt", "http://127.0.0.1:9/hook"))})`,
    program: `new Deno.Command("true").output()`,
    socket: `Deno.connect({ hostname: "127.0.0.1", port: ${freePort()} })`,
  };
  folder.write(
    "net.ts",
    `if (Deno.args[0] === "network") {
      if (await Deno.stat(${JSON.stringify(broken)}).catch(() => {})) throw new Error("broken on purpose");
      const outcome = (attempt) => Promise.try(attempt).then(() => "allowed", ({ name }) => name);
      console.log(${Object.entries(attempts).map(([name, code]) => `"${name}", await outcome(() => ${code})`)});
    }
    export default { populations: { cells: { model: "izhikevich", size: 4 } } };`,
  );
  const agents = {
    network: { network: "net.ts", backend: "cpu" },
    watch: { host: "far", webhook: { file: "hook.txt" } },
  };
  const site = folder.write(
    "site.yaml",
    JSON.stringify({
      version: 1,
      site: "lab",
      hosts: { near: {}, far: {} },
      broker: { url: `mqtt://127.0.0.1:${port}`, embedded_on: "near" },
      agents: { ...agents, network: { ...agents.network, host: "near" } },
    }),
  );
  await using up = startInnervate(["up", site, "--host", "near", "--state", elsewhere.path, "--json"]);
  await up.ready();
  await using operator = await watching(port);
  assert.match(
    await until("its attempts", () => /own_state.*/.exec(up.output.stderr)?.[0]),
    /^own_state allowed other_state NotCapable secret NotCapable program NotCapable socket NotCapable$/,
  );

  folder.write("broken", "");
  signal((await until("the agent", () => operator.process("network"))).pid, "SIGKILL");
  const alert = "host-near/safe-mode-network";
  assert.match(
    await until("safe mode", () => operator.alerts.get(alert)),
    /in safe mode: .*broken on purpose/,
  );
  fs.rmSync(broken);
  await operator.insist(RESTART, "host-near", { agent: "network" });
  await until("its return", () => operator.states.get("network") === "ready" && !operator.alerts.has(alert));
});

Deno.test("a standby takes over with the brain's state, and a frozen brain that wakes is not obeyed", async () => {
  using folder = scratch();
  const port = freePort();
  const site = folder.write(
    "site.yaml",
    JSON.stringify({
      version: 1,
      site: "lab",
      floor: { grid: { columns: 6, rows: 6 } },
      broker: { url: `mqtt://127.0.0.1:${port}`, embedded_on: "edge" },
      hosts: { edge: {}, brain: {}, spare: { standby_for: "brain" } },
      agents: { tracker: { host: "edge" }, group: { host: "brain" } },
    }),
  );
  const up = (host: string) =>
    startInnervate(["up", site, "--host", host, "--state", join(folder.path, host), "--json"]);
  await using edge = up("edge");
  await using brain = up("brain");
  await Promise.all([edge.ready(), brain.ready()]);
  await using operator = await watching(port);
  await using monitor = await stranger(port, "innervate/lab/group/health");
  const grouping = operator.collect(GROUPING);
  const obeyed = [] as string[];
  operator.bus.subscribe(HEALTH, ({ host }, { agent }) => agent === "group" && obeyed.push(host));
  const isOn = (host: string, other: string) =>
    operator.process("group", host)?.state === "running" && operator.process("group", other)?.state !== "running";
  await until("the brain to lead", () => isOn("brain", "spare"));
  await using spare = up("spare");
  await spare.ready();

  const goal = { x_m: 0.5, y_m: -0.25 };
  await operator.insist(STEER_GROUP, "group", { goal });
  await until("a copy", () => fs.existsSync(join(folder.path, "spare/group/goal.json")));
  const supervisor = brain.pid;
  const agent = operator.process("group", "brain")!.pid;
  using _thaw = { [Symbol.dispose]: () => [supervisor, agent].forEach((pid) => signal(pid, "SIGCONT")) };
  for (const pid of [supervisor, agent]) signal(pid, "SIGSTOP");
  grouping.length = 0;
  await until("the standby", () => obeyed.at(-1) === "spare" && grouping.length > 0);
  assert.deepEqual(grouping.at(-1)!.goal, goal);

  // The old agent wakes before its supervisor can stop it, and speaks.
  obeyed.length = monitor.heard.length = 0;
  signal(agent, "SIGCONT");
  const speakers = () => monitor.heard.map(({ text }) => JSON.parse(text)).map(({ host, epoch }) => `${host} ${epoch}`);
  await until("both to speak", () => speakers().includes("brain 1") && speakers().at(-1) === "spare 2");
  await until("the higher to be obeyed", () => obeyed.length > 0);
  assert.deepEqual([...new Set(obeyed)], ["spare"]);
  signal(supervisor, "SIGCONT");
  await until("the brain to stand by", () => isOn("spare", "brain"));

  await spare.stop();
  await until("the brain to lead again", () => speakers().at(-1) === "brain 3");
});

Deno.test("doctor names a missing device and broker, and its bundle holds no secret", async () => {
  using folder = scratch();
  const secret = "correct-horse-battery";
  folder.write("broker.password", `${secret}\n`);
  const broker = { url: `mqtt://127.0.0.1:${freePort()}`, username: "lab", password: { file: "broker.password" } };
  const universes = { a: { protocol: "enttec", link: `serial:${folder.path}/ttyUSB9` } };
  const site = folder.write("site.yaml", siteText({ universes, fingers: { one: mac(1) } }, {}, { broker }));
  fs.mkdirSync(join(folder.path, "logs"));
  folder.write("logs/0.jsonl", `{"message":"a user's script printed ${secret}"}\n`);
  const bundle = join(folder.path, "support.zip");
  const { code, json } = await innervate("doctor", site, "--state", folder.path, "--bundle", bundle, "--json");
  assert.equal(code, 1);
  const said = json().checks.filter(({ verdict }) => verdict !== "ok").map(({ check, detail }) =>
    `${check}: ${detail}`
  );
  assert.match(said.join("\n"), /ttyUSB9[^]*connection refused/);
  const files = Object.entries(unzipSync(fs.readFileSync(bundle))).map(([name, bytes]) => [name, strFromU8(bytes)]);
  assert.deepEqual(files.map(([name]) => name), ["report.json", "site.yaml", "state/logs/0.jsonl"]);
  assert.match(files[2][1], /printed \[secret\]/);
  assert.ok(!files.join().includes(secret));
});
