// The manual's gallery, which has no floor, through a whole cycle of modes.
import assert from "node:assert/strict";
import { join } from "node:path";
import { openStage } from "../../exhibit/experiments/stage.ts";
import { topics } from "../../mod.ts";
import { blocksOf } from "../docs/reader.ts";
import { shows, startBrowser } from "../exhibit/console/browser.ts";
import { demo, NOBODY } from "../exhibit/console/demo.ts";
import { scratch, testWith } from "../needs.ts";
import { innervate } from "../support/cli.ts";

const GALLERY = blocksOf("space.md")[0].code;
const BRAIN = ["outside-tracker", "zones", "modes", "effects", "identify", "group", "play"];

function gallery(more = "") {
  const folder = scratch();
  folder.write("site.yaml", GALLERY + more);
  return folder;
}

Deno.test("a room with no floor goes through its modes, plays, paints its visitors and counts them at both doors", async () => {
  using folder = gallery("  mine: { kind: mine.ts }\n");
  folder.write(
    "mine.ts",
    `import { behaviour, topic, z } from "innervate";
const SEEN = topic("my-seen", "state", z.object({ cells: z.int(), kg: z.number() }));
export default behaviour({ start: (_, { bus, site }) => ({ visitors: [first] }) => {
  if (first) bus.publish(SEEN, { cells: site.floor.count, kg: first.weight_kg });
} });`,
  );
  await using stage = await openStage(folder.path, { seed: 1, agents: [...BRAIN, "mine"] });
  const heard = (topic) => {
    const values = [];
    stage.bus.subscribe(topic, (value) => values.push(value));
    return values;
  };
  const [modes, games, interactions, zones, occupancy] = ["mode", "game", "interaction", "zone", "occupancy"]
    .map((channel) => heard(topics[channel]));
  const mine = heard(stage.site.topics.find(({ channel }) => channel === "my-seen"));
  let crowd = 0;
  stage.bus.subscribe(topics.tracks, ({ tracks }) => crowd = Math.max(crowd, tracks.length));
  for (let t_s = 0; t_s < 600 && modes.length < 7; t_s++) await stage.run(1);

  assert.deepEqual(modes.map(({ mode }) => mode), ["sleep", "wake", "explore", "group", "play", "leave", "sleep"]);
  assert.deepEqual(games.at(-1).games.map(({ name }) => name), ["football", "pong"]);
  const kinds = new Set(interactions.map(({ kind }) => kind));
  for (const kind of ["greeted", "complied", "gathered", "played"]) assert.ok(kinds.has(kind), kind);
  assert.deepEqual(mine.at(-1), { cells: 192, kg: 70 });

  await stage.run(1);
  const { main, garden } = occupancy.at(-1).doors;
  assert.ok(main.arrivals > 0);
  assert.ok(garden.arrivals > 0);
  assert.deepEqual([main.arrivals + garden.arrivals, main.departures + garden.departures], [crowd, crowd]);
  const count = (change: string) => zones.filter((event) => event.change === change).length;
  assert.ok(count("entered") > 5);
  assert.equal(count("left"), count("entered"));
});

Deno.test("check says which games are left out, and a report counts the arrivals at every door", async () => {
  using folder = gallery();
  assert.match((await innervate("check", folder.path)).stdout, /192 cells.*play: leaves out boogie and gunfight/s);
  const recording = join(folder.path, "a.mcap");
  const set = ["--set", "agents.twin.group_size=4"];
  assert.equal((await innervate("rehearse", folder.path, "--for", "30s", "--record", recording, ...set)).code, 0);
  const { json } = await innervate("report", recording, "--out", join(folder.path, "a.html"), "--json");
  assert.deepEqual(json().days.map(({ arrivals, most }) => [arrivals, most]), [[4, 4]]);

  folder.write("site.yaml", GALLERY.replace("  zones:\n  modes:", "  modes:"));
  assert.match((await innervate("check", folder.path)).stdout, /Warning: the space has zones, and nothing says who/);
});

testWith(
  ["chromium"],
  "pressing on the plan puts you in a zone, and the page has only the site's own panels",
  async () => {
    using folder = scratch();
    folder.write("site.yaml", GALLERY.replace(/ {2}modes:[^]*/, ""));
    await using running = await demo(folder.path, ...NOBODY, "--set", "space.zones.bench.y_m=0");
    await using browser = await startBrowser();
    await using tab = await browser.open(running.url);
    const { page } = tab;
    await shows(page, "#visitors", "0");
    assert.deepEqual(await page.locator(".readings h2").allTextContents(), ["Visitors", "Zones and doors"]);
    await page.locator("canvas").hover();
    await page.mouse.down();
    await shows(page, "#visitors", "1");
    await shows(page, "tr:has(th:text-is('bench')) td:nth-of-type(1)", "1");
    assert.deepEqual(tab.errors, []);
  },
);
