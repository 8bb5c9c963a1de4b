import assert from "node:assert/strict";
import { LOAD } from "../../../mqtt/topics/floor.ts";
import { scratch, testWith } from "../../needs.ts";
import { stranger } from "../../support/brokers.ts";
import { onPort, probe } from "../../support/probe.ts";
import { freePort, repeatUntil, until } from "../../support/waiting.ts";
import { isShown, overflow_px, paint, PHONE, shows, startBrowser } from "./browser.ts";
import { demo, serve } from "./demo.ts";

const MARKUP = "<img src=x onerror=alert(1)>";
const UNBROKEN = "w".repeat(150);

testWith(["chromium"], "the Health page tells what is wrong, on a phone", async (t) => {
  using folder = scratch();
  folder.write("tiles.csv", `tile,x_m,y_m\na,0,0\n${MARKUP},0.6,0\nc,0,0.6\nd,0.6,0.6\n`);
  const site = folder.write(
    "site.yaml",
    `version: 1
site: lab
floor: { tiles: tiles.csv }
agents:
  twin: { group_size: 0 }
  floor: { rings: { main: { link: twin, tiles: a..d } } }
  effects:
  tracker:
  modes:
`,
  );
  await using lab = await demo(site);
  await using browser = await startBrowser();
  await using tab = await browser.open(`${lab.url}#health`, PHONE);
  await using bus = await stranger(lab.mqttPort, "innervate/lab/floor/tare");
  const { page } = tab;
  const inflict = async (tile: string, fault: string) => {
    await page.getByLabel("Tile").fill(tile);
    await page.getByLabel("Fault").selectOption(fault);
    await page.getByRole("button", { name: "Apply" }).click();
  };

  await t.step("a sound site is well, and its agents show their figures", async () => {
    await shows(page, "#verdict", "All is well");
    await shows(page, "#broker", "Broker connected");
    await shows(page, "[data-agent=floor] .figures div", /^Tiles answering, of 4 ?4$/);
  });

  await t.step("tare asks first, and sends nothing if it is cancelled", async () => {
    await page.getByRole("button", { name: "Tare…" }).click();
    await page.getByRole("button", { name: "Cancel" }).click();
    await page.getByRole("button", { name: "Tare…" }).click();
    await page.getByRole("button", { name: "Tare now" }).click();
    await shows(page, "output", "floor: 4 tiles tared");
    await until("the command", () => bus.heard.length > 0);
    assert.equal(bus.heard.length, 1);
  });

  await t.step("a refusal is shown with its reason", async () => {
    await inflict("nowhere", "dead");
    await shows(page, "[role=alert]", /twin refused "fault": the floor has no tile "nowhere"/);
    await page.getByRole("button", { name: "Dismiss" }).click();
  });

  await t.step("a dead tile's alert keeps markup as text, marks the floor, and ends when it is mended", async () => {
    await inflict(MARKUP, "dead");
    await shows(page, ".alerts p", /^Tile <img src=x onerror=alert\(1\)> .* is dead: .* replace it\.$/);
    assert.equal(await page.locator("img").count(), 0);
    await page.getByRole("link", { name: "Room" }).click();
    await until("a mark", async () => await page.locator("canvas").count() && (await paint(page)).amber > 0);
    await page.getByRole("link", { name: "1 tile in trouble" }).click();
    await inflict(MARKUP, "none");
    await shows(page, "#verdict", "All is well");
  });

  await t.step("an agent that the site does not name is listed, and its long texts do not widen the page", async () => {
    await using guest = await probe("guest", { ...onPort(lab.mqttPort), site: { name: "lab", folder: "." } });
    guest.report(() => [{ name: "x", label: MARKUP + UNBROKEN, value: 7, unit: "<b>" }]);
    guest.alerts.raise("long", UNBROKEN);
    await shows(page, "[data-agent=guest] h3", /not in the site file/);
    await shows(page, "[data-agent=guest] .figures dt", MARKUP + UNBROKEN);
    await shows(page, ".alerts p", UNBROKEN);
    assert.equal(await page.locator("img, .figures b").count(), 0);
    assert.equal(await overflow_px(page), 0);
    await guest[Symbol.asyncDispose]();
    await shows(page, "[data-agent=guest] .standing", "Stopped");
    assert.deepEqual(tab.errors, []);
  });
});

testWith(["chromium"], "a console whose site is mostly missing says what is missing", async (t) => {
  using folder = scratch();
  const site = folder.write(
    "site.yaml",
    `version: 1
site: lab
broker: { url: "mqtt://127.0.0.1:${freePort()}", embedded_on: desk }
hosts: { desk: , rack: }
floor: { grid: { columns: 3, rows: 3 } }
agents:
  console: { host: desk, port: 0 }
  floor: { host: rack, rings: { main: { link: "serial:${folder.path}/tty", tiles: 0..8 } } }
  effects: { host: rack }
  tracker: { host: rack }
  modes: { host: rack }
`,
  );
  await using lab = await serve(["up", site, "--host", "desk", "--state", folder.path]);
  await using browser = await startBrowser();
  await using tab = await browser.open(`${lab.url}#health`);
  const { page } = tab;

  await t.step("agents that have never been seen are listed under their host", async () => {
    await shows(page, "#verdict", "1 host down, 4 agents down");
    await shows(page, ".alerts p", /^The host rack does not answer\. The room does not feel .* Check that PC's power/);
    await shows(page, ".host:has([data-agent=floor]) h2", "Host rack");
    await shows(page, "[data-agent=floor] .standing", "Never seen");
    await shows(page, "[data-agent=console] .standing", "Running");
  });

  await t.step("an agent that stops reporting is silent, and its figures are taken away", async () => {
    await using bus = await stranger(lab.mqttPort);
    const dropped = { malformed: 2, stale: 0, retained: 0, superseded: 0, excess: 0 };
    const health = { kind: "modes", host: "rack", uptime_s: 3725, restarts: 1, dropped, figures: [] };
    await bus.publish("homie/5/lab--modes/$state", "ready");
    await repeatUntil(
      "its figures",
      () => bus.publish("innervate/lab/modes/health", JSON.stringify(health)),
      () => isShown(page, "[data-agent=modes] .vitals", /Uptime1 h 2 min.*Restarts1.*Dropped2 malformed/),
    );
    await shows(page, "[data-agent=modes] .standing", "Silent");
    assert.equal(await page.locator("[data-agent=modes] .vitals").count(), 0);
  });

  await t.step("without a twin there is nothing to press or break", async () => {
    assert.equal(await page.getByText("Rehearse a fault").count(), 0);
    await page.getByRole("link", { name: "Room" }).click();
    await shows(page, ".notice", "Neither colours nor load are arriving.");
    assert.equal(await page.getByRole("slider").count(), 0);
  });

  await t.step("without colours the floor shows load, and a ring with an alert is marked", async () => {
    assert.ok((await paint(page)).white < 0.01);
    await using floor = await probe("floor", { ...onPort(lab.mqttPort), site: { name: "lab", folder: "." } });
    floor.clock.every(50, () => floor.bus.publish(LOAD, { tiles: [4], kg: [80] }));
    await shows(page, ".notice", "No colours are arriving. Showing load only.");
    await until("a white tile", async () => (await paint(page)).white > 0.02);
    floor.alerts.raise("ring-main", "The ring does not answer.");
    await shows(page, ".legend a", /9 tiles in trouble/);
    assert.deepEqual(tab.errors, []);
  });
});
