// The manual's own examples, in virtual time and under `up`.
import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { KINDS } from "../../../../exhibit/components/kinds.ts";
import { openStage } from "../../../../exhibit/experiments/stage.ts";
import { accessList } from "../../../../exhibit/operations/deploy/mosquitto.ts";
import { loadSite } from "../../../../exhibit/site/load.ts";
import { command, topic, topics, z } from "../../../../mod.ts";
import { CHOOSE_GAME, GAME, type Match } from "../../../../mqtt/topics/mind.ts";
import { PRESS } from "../../../../mqtt/topics/twin.ts";
import { blocksOf, save } from "../../../docs/reader.ts";
import { scratch } from "../../../needs.ts";
import { stranger } from "../../../support/brokers.ts";
import { innervate, startInnervate } from "../../../support/cli.ts";
import { freePort, until } from "../../../support/waiting.ts";

const ROOM = `version: 1
site: mine
floor: { grid: { columns: 2, rows: 1 } }
agents:
  twin: { group_size: 0 }
  floor: { rings: { a: { link: twin, tiles: 0..1 } } }
  tracker:
  modes:
`;

function withExamples(site: string) {
  const folder = scratch();
  for (const { language, code } of blocksOf("extending.md")) if (language === "ts") save(folder.path, code);
  folder.write("site.yaml", site);
  return folder;
}

Deno.test("a user's agent, device and game run in virtual time, the device on its twin whatever its link", async () => {
  using folder = withExamples(`${ROOM}  counter: { kind: counter.ts, after_s: 1 }
  fog: { kind: fog.ts, link: "serial:/dev/none", percent: 70 }
  play: { games: [catch.ts] }
`);
  const agents = ["floor", "tracker", "modes", "counter", "fog", "play"];
  await using stage = await openStage(folder.path, { seed: 1, agents });
  const count = z.object({ visitors: z.int() });
  const seen: { visitors?: number; percent?: number; match?: Match; games?: { name: string }[] } = {};
  const COUNT = topic("my-count", "state", count);
  const FOG = topic("my-fog", "state", z.object({ percent: z.number() }));
  for (const each of [COUNT, FOG, GAME]) {
    stage.bus.subscribe(each as typeof GAME, (value) => Object.assign(seen, value));
  }
  await stage.run(3);
  assert.deepEqual([seen.visitors, seen.percent], [0, 0]);
  assert.deepEqual(seen.games!.map(({ name }) => name), ["football", "pong", "boogie", "gunfight", "catch"]);

  await stage.ask(topics.hold, { mode: "play" });
  for (let i = 0; i < 80 && !seen.match?.winner; i++) {
    await stage.ask(PRESS, { presser: "a", x_m: 0.33 * Math.sin(i / 3), y_m: 0, kg: 70 });
    await stage.run(0.25);
  }
  assert.deepEqual([seen.visitors, seen.percent, seen.match!.game, seen.match!.scores[0].score], [1, 70, "catch", 3]);
  assert.deepEqual(await stage.ask(command("my-reset", z.object({}), count), {}, "counter"), { visitors: 0 });
  await assert.rejects(stage.ask(CHOOSE_GAME, { game: "cach" }), /no game "cach"; did you mean "catch"/);
});

Deno.test("under up, a user's driver reaches its device, which is made safe when the agent is killed", async () => {
  const listener = Deno.listen({ hostname: "127.0.0.1", port: 0 });
  const mqttPort = freePort();
  let heard = "";
  const serving = (async () => {
    for await (const socket of listener) {
      socket.readable.pipeTo(new WritableStream({ write: (bytes) => void (heard += new TextDecoder().decode(bytes)) }))
        .catch(() => {});
    }
  })();
  using folder = withExamples(`version: 1
site: mine
broker: { url: "mqtt://127.0.0.1:${mqttPort}", embedded_on: local }
agents:
  fog: { kind: fog.ts, link: "tcp:127.0.0.1:${listener.addr.port}" }
`);
  await using up = startInnervate(["up", folder.path, "--state", join(folder.path, "state"), "--json"]);
  await up.ready();
  await using bus = await stranger(mqttPort);
  await bus.publish("innervate/mine/modes/mode", JSON.stringify({ mode: "play", held: false }), true);
  await until("the fog", () => heard.endsWith("FOG 40\n"));
  await bus.publish("innervate/mine/modes/mode", "", true);
  const children = Deno.readTextFileSync(`/proc/${up.pid}/task/${up.pid}/children`).trim().split(" ");
  const pid = children.find((each) => Deno.readTextFileSync(`/proc/${each}/cmdline`).endsWith("\0fog\0"));
  heard = "";
  Deno.kill(Number(pid), "SIGKILL");
  // Once from the supervisor, and once from the agent that it starts again.
  await until("the safe state", () => heard === "FOG 0\nFOG 0\n");
  await up.stop();
  listener.close();
  await serving;
});

Deno.test("check names what is wrong with a user's files and their keys", async () => {
  using folder = withExamples(`${ROOM}  a: { kind: counter.ts, after: 3 }
  b: { kind: absent.ts }
  c: { kind: catch.ts }
  d: { kind: throws.ts }
  e: { kind: fog.ts }
  f: { kind: channel.ts }
  play: { games: [fotball, "My Game.ts"] }
`);
  folder.write("throws.ts", 'throw new Error("oh no");');
  folder.write("channel.ts", 'import { topic, z } from "innervate";\ntopic("tracks", "state", z.object({}));');
  const { code, stderr } = await innervate("check", folder.path);
  assert.equal(code, 2);
  for (
    const expected of [
      /site\.yaml:9: agents\.a\.after: is not a known key; did you mean "after_s"/,
      /absent\.ts: cannot read it/,
      /catch\.ts: must export by default an agent\(\), behaviour\(\) or device\(\)/,
      /throws\.ts:1: cannot be loaded: oh no/,
      /agents\.e\.link: is missing/,
      /channel\.ts:2: cannot be loaded: a channel of your own must be like my-name/,
      /no game "fotball"; did you mean "football"/,
      /the file names the game/,
    ]
  ) assert.match(stderr, expected);
  folder.write("site.yaml", `${ROOM}  play: { games: [counter.ts] }\n`);
  assert.match((await innervate("check", folder.path)).stderr, /counter\.ts: begin: must be a function/);
});

Deno.test("what a user's file imports is reloaded with it, and copied with its site", async () => {
  using folder = withExamples(`${ROOM}  mine: { kind: mine.ts }\n`);
  folder.write("limit.ts", "export const LIMIT = 1;");
  folder.write(
    "mine.ts",
    `import { agent, z } from "innervate";
import { LIMIT } from "./limit.ts";
export default agent({ config: { limit: z.number().default(LIMIT) }, start() {} });`,
  );
  const load = () => loadSite(folder.path, KINDS);
  assert.deepEqual((await load()).agents.at(-1)!.config, { limit: 1 });
  folder.write("limit.ts", "export const LIMIT = 20;");
  assert.deepEqual((await load()).agents.at(-1)!.config, { limit: 20 });
  assert.match(accessList(await load()), /^topic write innervate\/mine\/mine\/#$/m);

  await innervate("init", join(folder.path, "copy"), "--from", folder.path);
  for (const name of ["mine.ts", "limit.ts", "fog.ts"]) assert.ok(existsSync(join(folder.path, "copy", name)), name);
});

Deno.test("a file that is saved while the demo starts is reloaded", async () => {
  using folder = withExamples(`${ROOM}  mine: { kind: mine.ts }\n`);
  const version = (start: string) =>
    `import { agent } from "innervate";\nexport default agent({ start() { ${start} } });`;
  const second = JSON.stringify(version('console.error("the second version")'));
  folder.write("mine.ts", version(`Deno.writeTextFileSync(import.meta.dirname + "/mine.ts", ${second})`));
  await using demo = startInnervate(["demo", folder.path, "--port", "0", "--mqtt-port", "0"]);
  await until("the reload", () => /the second version.*Reloaded mine\./s.test(demo.output.stderr));
});
