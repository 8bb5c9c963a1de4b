import assert from "node:assert/strict";
import type { Page } from "playwright-core";
import { scratch, testWith } from "../../needs.ts";
import { stranger } from "../../support/brokers.ts";
import { eventually, freePort, until } from "../../support/waiting.ts";
import { isShown, LAPTOP, overflow_px, PHONE, shows, startBrowser } from "./browser.ts";
import { demo, serve } from "./demo.ts";

const PLASTIC = {
  populations: {
    touch: { model: "poisson", size: 400, rate_hz: 15 },
    cells: { model: "izhikevich", size: 20 },
    quiet: { model: "poisson", size: 10 },
  },
  projections: {
    feed: { from: "touch", to: "cells", connect: "all-to-all", weight: 1, stdp: { limit: 2, rewarded: true } },
  },
};
const layer = (i: number) => [`a-rather-long-name-for-layer-${i}`, { model: "poisson", size: 4, rate_hz: 20 }];
const FORTY = { populations: Object.fromEntries(Array.from({ length: 40 }, (_, i) => layer(i))) };

/** A lane's raster from left to right, a character a column: `-` no data, `.` silence, `|` spikes. */
function columns(page: Page, population: string) {
  return page.locator(`[data-population="${population}"] canvas`).evaluate((canvas: HTMLCanvasElement) => {
    const { data, width, height } = canvas.getContext("2d")!.getImageData(0, 0, canvas.width, canvas.height);
    return Array.from({ length: width }, (_, x) => {
      if (data[4 * x + 3] === 0) return "-";
      for (let y = 0; y < height; y++) if (data[4 * (y * width + x)] > 100) return "|";
      return ".";
    }).join("");
  });
}

testWith(["chromium"], "the Network page shows and steers a site's networks", async (t) => {
  using folder = scratch();
  const agents = Object.entries({ first: PLASTIC, second: FORTY }).flatMap(([id, network]) => {
    const file = folder.write(`${id}.yaml`, JSON.stringify(network));
    return ["kind=network", `network=${file}`, "threads=1"].flatMap((key) => ["--set", `agents.${id}.${key}`]);
  });
  await using mini = await demo("mini", ...agents);
  await using browser = await startBrowser();
  await using bus = await stranger(mini.mqttPort, "innervate/mini/first/weights", "innervate/mini/first/activity");
  const published = (channel: string) => bus.on(`innervate/mini/first/${channel}`).map((text) => JSON.parse(text));
  const feed = () => published("weights").at(-1).projections[0];

  await t.step("a phone fits eight entries in the menu, and forty populations", async () => {
    await using tab = await browser.open(`${mini.url}#network`, PHONE);
    await tab.page.getByRole("combobox").selectOption("second");
    await shows(tab.page, ".engine dd", "160");
    await until("spikes in the last lane", async () => (await columns(tab.page, layer(39)[0])).includes("|"));
    assert.equal(await tab.page.locator("canvas").count(), 40);
    assert.equal(await tab.page.locator("nav a").count(), 8);
    assert.equal(await overflow_px(tab.page), 0);
    assert.ok(await tab.page.locator("h1").evaluate((name) => name.scrollWidth <= name.clientWidth));
    assert.deepEqual(tab.errors, []);
  });

  await using tab = await browser.open(`${mini.url}#network`);
  const { page } = tab;

  await t.step("rates, size and back end are the network's", async () => {
    await shows(page, '[data-population="touch"] .rate', /^1[45]\.\d Hz$/);
    await shows(page, '[data-population="quiet"] .rate', "0.0 Hz");
    await shows(page, ".engine dd", "8,000");
    await shows(page, "#backend", /CPU, on 1 thread/);
    await shows(page, "#lag", /^[\d,]+ ms behind$/);
  });

  await t.step("Reward moves the weights, and the switch stops and starts learning", async () => {
    await shows(page, ".mean", "mean 1");
    await eventually(() => assert.equal(feed().mean, 1));
    await page.getByRole("button", { name: "Reward feed" }).click();
    await until("the weights to move", () => feed().mean !== 1);
    for (const [checked, learning] of [[true, 0], [false, 1]]) {
      await page.getByRole("switch", { name: "Learning in feed", checked }).click();
      await until(`learning of ${learning}`, () => feed().learning === learning);
    }
  });

  await t.step("the raster has no hole, even when the page has stalled for ten frames", async () => {
    // A stream may lose a frame while a busy machine opens the page. That hole must scroll out before the stall.
    await until("a whole raster", async () => /^\.+$/.test(await columns(page, "quiet")));
    const debug = await page.context().newCDPSession(page);
    await debug.send("Debugger.enable");
    await debug.send("Debugger.pause");
    const before = published("activity").length;
    await until("frames to pile up", () => published("activity").length > before + 10);
    await debug.send("Debugger.resume");
    await bus.publish("innervate/mini/first/stimulate", JSON.stringify({ population: "quiet", fire: [4] }));
    await until("the forced spike", async () => (await columns(page, "quiet")).includes("|."));
    assert.match(await columns(page, "quiet"), /^-*\.{100,}\|{1,2}\.+$/);
    assert.match(await columns(page, "touch"), /^-*\|{100,}$/);
  });

  await t.step("when the agent is lost, the page says so and shows nothing stale", async () => {
    await bus.publish("homie/5/mini--first/$state", "lost");
    await shows(page, ".absent", /^The first agent is not running/);
    await bus.publish("homie/5/mini--first/$state", "ready");
    await shows(page, '[data-population="touch"] .rate', /^1\d\.\d Hz$/);
    assert.deepEqual(tab.errors, []);
  });
});

testWith(["chromium"], "the Network page draws missing frames as a gap, and blanks when they stop", async () => {
  using folder = scratch();
  // The site's network is on a host that is not run, and the test speaks for it.
  const port = freePort();
  const site = folder.write(
    "site.yaml",
    JSON.stringify({
      version: 1,
      site: "lab",
      hosts: { desk: {}, rack: {} },
      broker: { url: `mqtt://127.0.0.1:${port}`, embedded_on: "desk" },
      agents: { console: { host: "desk", port: 0 }, network: { host: "rack", network: "izh-1k" } },
    }),
  );
  await using desk = await serve(["up", site, "--host", "desk", "--state", folder.path]);
  await using browser = await startBrowser();
  await using bus = await stranger(port);
  await using tab = await browser.open(desk.url, { ...LAPTOP, reducedMotion: "reduce" });
  const { page } = tab;
  await shows(page, ".absent", /^The network agent is not running/);
  await shows(page, ".projections p", "No word of the weights.");

  const say = (channel: string, value: object) =>
    bus.publish(`innervate/lab/network/${channel}`, JSON.stringify(value));
  const populations = [{ name: "cell", model: "ncs", neurons: 1, rows: 1 }];
  await say("network", { backend: "<b>paper</b>", dt_ms: 1, synapses: 0, populations });
  await shows(page, "#backend", "<b>paper</b>");
  // All this is shown only until the page takes the frames to have stopped, so it may need them again.
  await eventually(async () => {
    for (const [from_s, at_ms] of [[10, []], [12, [500]], [13, []]]) {
      const frame = { from_s, to_s: from_s + 1, lag_ms: 250, populations: [{ rate_hz: 2, at_ms, rows: [0] }] };
      await say("activity", frame);
    }
    const drawn = await until("a gap", async () => /^\.+-+\.+\|+\.+$/.exec(await columns(page, "cell"))?.[0], 5000);
    const at_s = (column: number) => Math.round(40 * column / drawn.length) / 10 + 10;
    assert.deepEqual([drawn.indexOf("-"), drawn.lastIndexOf("-"), drawn.indexOf("|")].map(at_s), [11, 12, 12.5]);
    assert.equal((await page.locator(".line").getAttribute("d"))!.match(/M/g)!.length, 2);
    assert.ok(await isShown(page, "#lag.notable", "250 ms behind"));
  });

  await shows(page, ".notice", "No spikes are arriving.");
  await shows(page, ".rate", "– Hz");
  await until("a blank raster", async () => /^-+$/.test(await columns(page, "cell")));
  assert.deepEqual(tab.errors, []);
});
