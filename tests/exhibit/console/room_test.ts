import assert from "node:assert/strict";
import type { Page } from "playwright-core";
import { testWith } from "../../needs.ts";
import { stranger } from "../../support/brokers.ts";
import { eventually, until } from "../../support/waiting.ts";
import { overflow_px, paint, PHONE, shows, startBrowser } from "./browser.ts";
import { ALL_RUNNING, demo, NOBODY } from "./demo.ts";

testWith(["chromium"], "the Room page shows Ada and her visitors", async (t) => {
  await using ada = await demo("ada", "--seed", "1");
  await using browser = await startBrowser();
  await using tab = await browser.open(ada.url);
  await using bus = await stranger(ada.mqttPort, "innervate/ada/modes/mode");
  const { page } = tab;
  const published = () => JSON.parse(bus.heard.at(-1)?.text ?? "{}");

  await t.step("holding Sleep turns most of the canvas night blue", async () => {
    await page.getByRole("button", { name: "Hold Sleep" }).click();
    await until("a blue floor", async () => (await paint(page)).blue > 0.3);
    await shows(page, "#mode", "Sleep");
  });

  await t.step("tracks appear, and happiness rises from nothing", async () => {
    await shows(page, "#visitors", /^([3-9]|\d\d)$/);
    await page.getByText("List the tracks").click();
    await shows(page, ".visitors td", /^\d+ kg$/);
    await shows(page, "#happiness", /^0\.(?!00)\d\d$/);
    await until("a history", async () => (await page.locator(".happiness .line").getAttribute("d"))?.includes("L"));
  });

  await t.step("holding Leave changes the mode on the bus and lights the exit, and Release lets go", async () => {
    await eventually(async () => assert.equal((await paint(page)).green, 0));
    await page.getByRole("button", { name: "Hold Leave" }).click();
    await shows(page, "#mode", "Leave");
    await until("the hold", () => published().mode === "leave" && published().held);
    await until("green tiles", async () => (await paint(page)).green > 0.0005);
    await page.getByRole("button", { name: "Release" }).click();
    await until("the release", () => !published().held);
    await shows(page, ".dial p span", /% of usual time/);
  });

  await t.step("no request leaves the origin, and nothing is logged as an error", async () => {
    await page.getByRole("link", { name: "Health" }).click();
    await shows(page, ".verdict li", ALL_RUNNING);
    const hosts = tab.requests.filter((url) => !url.startsWith("data:")).map((url) => new URL(url).host);
    assert.deepEqual([...new Set(hosts)], [`127.0.0.1:${ada.port}`]);
    assert.deepEqual(tab.errors, []);
  });
});

/** Waits until the page lists tracks of about these weights, and no others. */
async function weighs(page: Page, ...expected_kg: number[]) {
  await until(`tracks of ${expected_kg} kg`, async () => {
    const listed = (await page.locator(".visitors td:nth-child(2)").allTextContents()).map((text) => parseInt(text));
    return listed.length === expected_kg.length && listed.every((kg, i) => Math.abs(kg / expected_kg[i] - 1) < 0.2);
  });
}

testWith(["chromium"], "pressing on the floor puts a weight on it", async (t) => {
  await using ada = await demo("ada", "--seed", "1", ...NOBODY);
  await using browser = await startBrowser();
  await using bus = await stranger(ada.mqttPort, "innervate/ada/tracker/tracks");
  const tracks = () => JSON.parse(bus.heard.at(-1)!.text).tracks;

  await t.step("the mouse makes a track of 70 kg that stays while held, follows a drag and then goes", async () => {
    await using tab = await browser.open(ada.url);
    const { page } = tab;
    await page.getByText("List the tracks").click();
    await shows(page, "#visitors", "0");
    const { x, y, width, height } = (await page.locator("canvas").boundingBox())!;
    await page.mouse.move(x + 0.25 * width, y + 0.3 * height);
    await page.mouse.down();
    await weighs(page, 70);
    await eventually(() => {
      assert.ok(tracks()[0].x_m < -2, "the upper left of the canvas is that of the floor");
      assert.ok(tracks()[0].y_m > 1, "the upper left of the canvas is that of the floor");
    });
    await until("it to outlast a single press", () => tracks()[0]?.age_s > 3.5);
    await page.mouse.move(x + 0.5 * width, y + 0.5 * height, { steps: 20 });
    await until("it to reach the middle", () => tracks().some((it: Place) => Math.hypot(it.x_m, it.y_m) < 0.5));
    await page.mouse.up();
    await weighs(page);

    await page.getByRole("slider").fill("120");
    await page.locator("canvas").focus();
    await page.keyboard.press("Space");
    await weighs(page, 120);
    await page.keyboard.press("Space");
    await weighs(page);
    assert.deepEqual(tab.errors, []);
  });

  await t.step("two fingers on a phone make two tracks, and the page is no wider than the phone", async () => {
    await using tab = await browser.open(ada.url, PHONE);
    const { page } = tab;
    await shows(page, "#visitors", "0");
    const { x, y, width, height } = (await page.locator("canvas").boundingBox())!;
    const touch = await page.context().newCDPSession(page);
    const touchPoints = [0.3, 0.7].map((share, id) => ({ id, x: x + share * width, y: y + height / 2 }));
    await page.locator("details").evaluate((details: HTMLDetailsElement) => details.open = true);
    await touch.send("Input.dispatchTouchEvent", { type: "touchStart", touchPoints });
    await weighs(page, 70, 70);
    assert.equal(await overflow_px(page), 0);
    await touch.send("Input.dispatchTouchEvent", { type: "touchEnd", touchPoints: [] });
    await weighs(page);
  });
});

interface Place {
  x_m: number;
  y_m: number;
}
