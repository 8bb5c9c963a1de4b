import assert from "node:assert/strict";
import { testWith } from "../../needs.ts";
import { stranger } from "../../support/brokers.ts";
import { eventually } from "../../support/waiting.ts";
import { overflow_px, shows, startBrowser } from "./browser.ts";
import { demo } from "./demo.ts";

const MARKUP = "<img src=x onerror=alert(1)>";

testWith(["chromium"], "the Monitor page", async (t) => {
  const login = (username: string) => ({ username, password: { env: "PASSWORD" } });
  const settings = JSON.stringify({ port: 0, ...login("boss"), viewer: login("guest") });
  Deno.env.set("PASSWORD", "a long enough password");
  await using mini = await demo("mini", "--set", `agents.console=${settings}`);
  await using other = await stranger(mini.mqttPort);
  await other.publish(`shed/${MARKUP}`, MARKUP, true);
  await using browser = await startBrowser();
  const open = (username: string) =>
    browser.open(`${mini.url}#monitor`, { httpCredentials: { username, password: Deno.env.get("PASSWORD")! } });
  await using tab = await open("boss");
  const { page } = tab;
  const press = (name: string) => page.getByRole("button", { name, exact: true }).click();

  await t.step("plots a number of a topic that is found by a word", async () => {
    await page.getByLabel("Filter").fill("goals");
    await press("goals");
    await page.getByLabel("Number to plot").selectOption({ label: "survival" });
    await page.getByRole("img", { name: "survival against time" }).waitFor();
    await shows(page, ".close-up pre", /"happiness": /);
  });

  await t.step("publishes a command, and shows its answer", async () => {
    await press("Publish…");
    await page.getByLabel("Topic", { exact: true }).fill("innervate/mini/modes/hold");
    await page.getByLabel("Payload").fill('{"mode":"play"}');
    await press("Send");
    await shows(page, "dialog [role=status]", /^Answered: .*"ok":true/);
    await press("Close");
  });

  await t.step("shows a viewer the site's topics alone, and no way to change them", async () => {
    await using guest = await open("guest");
    await shows(guest.page, "tbody th", "innervate");
    assert.equal(await guest.page.getByRole("button", { name: /shed|Publish/ }).count(), 0);
  });

  await t.step("keeps markup as text, and clears what is retained", async () => {
    await page.getByLabel("Filter").fill("shed");
    await press(MARKUP);
    await shows(page, ".close-up pre", MARKUP);
    assert.equal(await page.locator("img").count(), 0);
    await press("Clear retained…");
    await press("Clear");
    await shows(page, ".close-up [role=status]", "Cleared 1 retained topic.");
  });

  await t.step("scrolls through thousands of topics with a hundred rows", async () => {
    await Promise.all(Array.from({ length: 3000 }, (_, i) => other.publish(`many/n${i}`, "1")));
    await page.getByLabel("Filter").fill("many/#");
    await shows(page, "#totals", /^3,000 topics/);
    await page.locator(".topics").evaluate((box) => box.scrollTo(0, box.scrollHeight));
    await shows(page, "tbody th", "n2999");
    await eventually(async () => assert.equal(await page.locator("tbody th").count(), 100));
    for (const width of [390, 900, 1060]) {
      await page.setViewportSize({ width, height: 800 });
      await page.locator(".topics").waitFor();
      await eventually(async () => assert.equal(await overflow_px(page), 0, `at ${width} px`));
    }
    assert.deepEqual(tab.errors, []);
  });
});
