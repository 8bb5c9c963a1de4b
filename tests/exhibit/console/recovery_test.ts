import assert from "node:assert/strict";
import type { Page } from "playwright-core";
import { startBroker } from "../../../mqtt/broker.ts";
import { testWith } from "../../needs.ts";
import { stranger } from "../../support/brokers.ts";
import { eventually, freePort, until } from "../../support/waiting.ts";
import { paint, shows, startBrowser } from "./browser.ts";
import { ALL_RUNNING, demo, NOBODY } from "./demo.ts";

/** An empty room sleeps, in blue. */
async function isLive(page: Page) {
  await shows(page, "#link", "Live");
  await shows(page, "#mode", "Sleep");
  await shows(page, "#visitors", "0");
  await until("a blue floor", async () => (await paint(page)).blue > 0.1);
}

async function showsNothingStale(page: Page) {
  for (const figure of ["#mode", "#visitors", "#happiness"]) await shows(page, figure, "–");
  await until("a dark floor", async () => (await paint(page)).blue === 0);
}

const LONG_SLEEP = [...NOBODY, "--set", "agents.modes.lengths.sleep=1h"];

testWith(["chromium"], "the page recovers by itself", async (t) => {
  await using stack = new AsyncDisposableStack();
  let broker = await startBroker({ port: freePort() });
  stack.defer(() => broker[Symbol.asyncDispose]());
  const where = ["--port", String(freePort()), "--broker", `mqtt://127.0.0.1:${broker.port}`, ...LONG_SLEEP];
  let server = stack.use(await demo("mini", ...where));
  const { page } = await stack.use(await startBrowser()).open(server.url);
  let loads = 0;
  page.on("load", () => loads++);
  await isLive(page);

  await t.step("when the broker goes away and returns, without the alerts that it has forgotten", async () => {
    await using bus = await stranger(broker.port);
    await bus.publish("homie/5/mini--guest/$alert/old", "It is over by the time the broker is back.", true);
    await shows(page, ".badge", "1");
    await broker[Symbol.asyncDispose]();
    await shows(page, ".trouble", /cannot reach the MQTT broker/);
    await showsNothingStale(page);
    broker = await startBroker({ port: broker.port });
    await isLive(page);
    await page.getByRole("link", { name: "Health" }).click();
    await shows(page, ".verdict li", ALL_RUNNING);
    await shows(page, "#verdict", "All is well");
    await page.getByRole("link", { name: "Room" }).click();
  });

  await t.step("when the server is killed and started again, without reloading", async () => {
    await isLive(page);
    await server.stop("SIGKILL");
    await shows(page, ".trouble", /Reconnecting/);
    await showsNothingStale(page);
    server = stack.use(await demo("mini", ...where));
    await isLive(page);
    assert.equal(loads, 0);
  });

  await t.step("when the server freezes and closes nothing", async () => {
    Deno.kill(server.pid, "SIGSTOP");
    try {
      await shows(page, ".trouble", /Reconnecting/);
      await showsNothingStale(page);
    } finally {
      Deno.kill(server.pid, "SIGCONT");
    }
    await isLive(page);
  });

  await t.step("when the server comes back with another site, by reloading", async () => {
    assert.equal((await server.stop()).code, 0);
    server = stack.use(await demo("ada", ...where));
    await shows(page, "h1", /^Ada/);
    await isLive(page);
    await eventually(() => assert.equal(loads, 1));
  });

  await t.step("when a page's own script does not come, by reloading", async () => {
    await page.route(/page-\w+\.js/, (route) => route.abort(), { times: 1 });
    await page.getByRole("link", { name: "Brainarium" }).click();
    await shows(page, "#headline", /^Ada is asleep/);
    await eventually(() => assert.equal(loads, 2));
  });
});
