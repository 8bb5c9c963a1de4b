// Users reach every topic, their own channels can be named in the site file, and `check` knows who publishes what.
import assert from "node:assert/strict";
import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { KINDS } from "../../../../exhibit/components/kinds.ts";
import { openStage } from "../../../../exhibit/experiments/stage.ts";
import { loadSite } from "../../../../exhibit/site/load.ts";
import { builtInSites } from "../../../../exhibit/site/locate.ts";
import { missingPublishers } from "../../../../exhibit/site/publishers.ts";
import { topics } from "../../../../mod.ts";
import { blocksOf } from "../../../docs/reader.ts";
import { ROOT, scratch } from "../../../needs.ts";
import { stranger } from "../../../support/brokers.ts";
import { innervate, startInnervate } from "../../../support/cli.ts";
import { freePort, until } from "../../../support/waiting.ts";

const FLOOR = "version: 1\nsite: mine\nfloor: { grid: { columns: 3, rows: 3 } }\nagents:\n";

const PANEL = `import { agent, topic, z } from "innervate";
const BUTTON = topic("my-button", "event", z.object({ level: z.number() }));
export default agent({ start(_config, { bus, clock }) { clock.every(100, () => bus.publish(BUTTON, { level: 1 })); } });`;

const SCALES = blocksOf("extending.md").find(({ code }) => code.startsWith("// scales.ts")).code;

const TRACKER = `import { agent, topics } from "innervate";
export default agent({ hears: [topics.load], publishes: [topics.tracks], start() {} });`;

function siteWith(text: string) {
  const folder = scratch();
  folder.write("panel.ts", PANEL);
  folder.write("scales.ts", SCALES);
  folder.write("follower.ts", TRACKER);
  folder.write("ear.yaml", "populations:\n  ear: { model: poisson, size: 50 }\n");
  folder.write("site.yaml", text);
  return folder;
}

Deno.test("a user's code can reach every topic of the manual", () => {
  const documented = Deno.readTextFileSync(join(ROOT, "docs/topics.md")).matchAll(/^### `(.+)`$/gm);
  assert.deepEqual(Object.keys(topics), Array.from(documented, ([, channel]) => channel));
  assert.equal(topics["choose-game"].kind, "command");
});

Deno.test("a user's floor driver feeds the built-in tracker", async () => {
  using folder = siteWith(`${FLOOR}  scales: { kind: scales.ts }\n  tracker:\n`);
  assert.deepEqual(missingPublishers(await loadSite(folder.path, KINDS)), []);
  await using stage = await openStage(folder.path, { seed: 1, agents: ["scales", "tracker"] });
  let seen = [];
  stage.bus.subscribe(topics.tracks, ({ tracks }) => seen = tracks);
  await stage.run(5);
  assert.deepEqual(seen.map(({ weight_kg }) => Math.round(weight_kg)), [70]);
});

Deno.test("check refuses a second publisher of a topic that allows one, built in or the user's", async () => {
  using folder = siteWith(`${FLOOR}  tracker:\n  mine: { kind: follower.ts }\n  modes:\n  more: { kind: modes }\n`);
  const { code, json } = await innervate("check", folder.path, "--json");
  assert.equal(code, 2);
  assert.deepEqual(json().errors.map(({ line, key }) => [line, key]), [[6, "agents.mine"], [8, "agents.more"]]);
  assert.match(json().errors[0].message, /^publishes tracks, as tracker does/);
});

Deno.test("check says when nobody publishes what an agent needs, which is never so in a built-in site", async () => {
  using folder = siteWith(`${FLOOR}  tracker:\n`);
  const { code, stdout } = await innervate("check", folder.path);
  assert.equal(code, 0);
  assert.match(stdout, /Warning: tracker needs the topic load, .* add an agent of the kind floor/);
  assert.doesNotMatch(stdout, /is sound/);

  folder.write("site.yaml", `${FLOOR}  scales: { kind: scales.ts }\n  mine: { kind: follower.ts }\n  modes:\n`);
  assert.deepEqual(missingPublishers(await loadSite(folder.path, KINDS)), []);
  for (const name of builtInSites()) assert.deepEqual(missingPublishers(await loadSite(name, KINDS)), [], name);
});

Deno.test("a misspelt channel or field of the user's own gets a suggestion", async () => {
  using folder = siteWith(
    "version: 1\nsite: mine\nagents:\n  recorder: { topics: [my-buton] }\n  panel: { kind: panel.ts }\n",
  );
  await assert.rejects(loadSite(folder.path, KINDS), /topics\.0: no file .* "my-buton"; did you mean "my-button"/);
  const network =
    "agents.network={ network: ear.yaml, inputs: { a: { population: ear, from: +/my-button, field: lvel } } }";
  await assert.rejects(loadSite(folder.path, KINDS, [network]), /my-button has no field lvel; did you mean "level"/);
});

Deno.test("under up, a user's own channel drives a network and is recorded, and export finds it", async () => {
  const port = freePort();
  using folder = siteWith(`version: 1
site: mine
broker: { url: "mqtt://127.0.0.1:${port}", embedded_on: local }
agents:
  recorder: { topics: [my-button] }
  network:
    network: ear.yaml
    backend: cpu
    inputs: { pressed: { population: ear, from: panel/my-button, field: level } }
    outputs: { heard: { population: ear } }
  panel: { kind: panel.ts }
`);
  await using up = startInnervate(["up", folder.path, "--state", join(folder.path, "state"), "--json"]);
  await up.ready();
  await using bus = await stranger(port, "innervate/mine/network/signals", "innervate/mine/panel/my-button");
  await until(
    "the network to answer",
    () => bus.on("innervate/mine/network/signals").some((text) => JSON.parse(text).values.heard > 0.5),
  );
  await until("the recorder", () => existsSync(join(folder.path, "traffic")));
  const presses = bus.on("innervate/mine/panel/my-button").length;
  await until("more presses", () => bus.on("innervate/mine/panel/my-button").length > presses + 3);
  await up.stop();

  const [recording] = readdirSync(join(folder.path, "traffic")).filter((name) => name.endsWith(".mcap"));
  const tables = join(folder.path, "tables");
  await innervate("export", join(folder.path, "traffic", recording), "--topics", "my-button", "--out", tables);
  assert.match(Deno.readTextFileSync(join(tables, "my-button.csv")), /,panel,1\r?\n/);
});
