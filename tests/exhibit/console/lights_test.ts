import assert from "node:assert/strict";
import type { Page } from "playwright-core";
import { angleBetween_deg, type Vector } from "../../../core/vector.ts";
import { GAZERS, VIEWS } from "../../../mqtt/topics/gazers.ts";
import { RIG, SPOTS } from "../../../mqtt/topics/lights.ts";
import { testWith } from "../../needs.ts";
import { eventually, until } from "../../support/waiting.ts";
import { LAPTOP, overflow_px, shows, startBrowser } from "./browser.ts";
import { litLab } from "./lit_lab.ts";

const MARKUP = "<img src=x>";
const LEFT = '[data-fixture="lights/left"]';

/** The canvas's pixel for a place on the lab's floor, which is 5.6 m square within a margin of 6 % or 27 px. */
async function pixelOf(page: Page, x_m: number, y_m: number) {
  const { width, height } = (await page.locator("canvas").boundingBox())!;
  const side = Math.min(width, height);
  const px_per_m = (side - 2 * Math.max(27, 0.06 * side)) / 5.6;
  return { x: Math.round(width / 2 + x_m * px_per_m), y: Math.round(height / 2 - y_m * px_per_m) };
}

/** How much redder than green the plan is at a place. */
async function redness(page: Page, x_m: number, y_m: number) {
  return await page.evaluate(({ x, y }) => {
    const [red, green] = document.querySelector("canvas")!.getContext("2d")!.getImageData(x, y, 1, 1).data;
    return red - green;
  }, await pixelOf(page, x_m, y_m));
}

testWith(["chromium", "ffmpeg"], "the Lights page works the twin's lights and gazers", async (t) => {
  await using lab = await litLab("--set", "agents.gazers.pictures.enabled=true");
  await using browser = await startBrowser();
  await using tab = await browser.open(`${lab.url}#lights`);
  const { page } = tab;
  const { bus, clock } = lab.onlooker;
  const press = (name: string) => page.getByRole("button", { name, exact: true }).click();
  const pick = (key: string) => page.getByLabel("Fixture", { exact: true }).selectOption(key);
  const clickAt = async (x_m: number, y_m: number) =>
    await page.locator("canvas").click({ position: await pixelOf(page, x_m, y_m) });
  const lands = (x_m: number, y_m: number) =>
    until(`the beam at ${x_m}, ${y_m}`, async () => {
      const pool = await lab.pool();
      return pool && Math.hypot(pool[0] - x_m, pool[1] - y_m) < 0.05;
    });
  const finger = async () => (await lab.shining()).find(({ name }) => name === "left");
  const rigs = lab.onlooker.collect(RIG);

  await t.step("a spot's holder is named, and one with no finger waits, as text", async () => {
    const spots = [{ id: "first", x_m: 0, y_m: 0, priority: 1 }, { id: MARKUP, x_m: 1, y_m: 0 }];
    const stop = clock.every(100, () => bus.publish(SPOTS, { spots }));
    await shows(page, LEFT, "lights/left* Lit first");
    await shows(page, "#waiting", `Waiting for a finger: onlooker/${MARKUP}`);
    stop();
  });

  await t.step("a click picks a finger, the next aims it, and keys move it on", async () => {
    await clickAt(-2, 0);
    await shows(page, "#aiming", /aim lights\/left/);
    await clickAt(0.8, 1.35);
    await lands(0.8, 1.35);
    await page.keyboard.press("ArrowUp");
    await lands(0.8, 1.6);
    await shows(page, LEFT, /Lit operator$/);
  });

  await t.step("the Room page draws the pool in its colour, and only where it falls", async () => {
    await page.getByLabel("Colour").fill("#ff0000");
    await until("red light", async () => (await finger())?.colour[1]! < 0.2);
    await page.getByRole("link", { name: "Room" }).click();
    await shows(page, ".legend li", "Finger");
    await until("a red pool", async () => await redness(page, 0.8, 1.6) - await redness(page, 0.8, -1.6) > 15);
    await page.getByRole("link", { name: "Lights" }).click();
    await pick("lights/left");
  });

  await t.step("level and grand master multiply", async () => {
    await page.getByRole("slider", { name: "Level" }).fill("50");
    await page.getByRole("slider", { name: "Grand master of lights" }).fill("50");
    await until("a quarter of the light", async () => Math.abs((await finger())?.level! - 0.25) < 0.02);
  });

  await t.step("blackout darkens both agents' lights, and the other pages say so", async () => {
    await eventually(async () =>
      assert.deepEqual(new Set((await lab.shining()).map(({ agent }) => agent)), new Set(["lights", "house"]))
    );
    await press("Blackout");
    await until("darkness", async () => (await lab.shining()).length === 0);
    await page.getByRole("link", { name: "Health" }).click();
    await shows(page, ".darkness", /blacked out/);
    await page.getByRole("link", { name: "Change that" }).click();
    await page.getByRole("button", { name: "Blackout", pressed: true }).click();
    await lands(0.8, 1.6);
  });

  await t.step("a finger aimed into a no-go zone is dark and says why, until it is released", async () => {
    await pick("lights/left");
    await clickAt(2.4, -2.4);
    await shows(page, LEFT, /No-go zone/);
    await until("no beam", async () => !await finger());
    await press("Release");
    await shows(page, LEFT, /Free$/);
  });

  await t.step("an ambient group takes a colour", async () => {
    await page.locator('[data-fixture="house/ring"]').click();
    await page.getByLabel("Colour").fill("#00ff00");
    await until("four green lamps", async () => {
      return (await lab.shining()).filter(({ colour }) => colour.join() === "0,1,0").length === 4;
    });
  });

  await t.step("dousing asks first, and sends nothing if it is cancelled", async () => {
    await press("Douse all…");
    await shows(page, "dialog[open]", /must cool/);
    await press("Cancel");
    await page.getByRole("slider", { name: "Grand master of lights" }).fill("90");
    const later = await until("a later command", () => rigs.find(({ grand_master }) => grand_master === 0.9));
    assert.equal(later.fingers[0].lamp, "on");
    await press("Douse all…");
    await press("Douse now");
    await shows(page, LEFT, /Dousing|Lamp cooling/);
  });

  await t.step("a gazer is aimed, takes an effect, and shows its picture", async () => {
    const views = lab.onlooker.collect(VIEWS);
    const states = lab.onlooker.collect(GAZERS);
    await pick("gazers/eye");
    await clickAt(1, -1);
    const wanted: Vector = [1, -3.5, 0.9 - 3];
    await until("it to look there", () => {
      const [x, y, z] = views.at(-1)?.views[0].direction ?? [0, 0, 1];
      return angleBetween_deg([x, y, z], wanted) < 1;
    });
    await page.getByLabel("Effect").selectOption("negative");
    await until("the effect", () => states.at(-1)?.gazers[0].settings.effect === "negative");
    await until("a picture", () => page.locator(".picture").evaluate((it: HTMLImageElement) => it.naturalWidth > 0));
    await press("Release");
    await until("the release", () => states.at(-1)?.gazers[0].overridden === false);
  });

  await t.step("on a phone, a finger that is picked from the list has its controls brought into view", async () => {
    await page.setViewportSize({ width: 390, height: 640 });
    await page.locator(LEFT).evaluate((row) => row.scrollIntoView({ block: "center" }));
    await page.locator(LEFT).click();
    await shows(page, ".about", /MAC 250\+, mode 4/);
    await eventually(async () => {
      const { y } = (await page.getByLabel("Fixture", { exact: true }).boundingBox())!;
      assert.ok(y > 200, `${y}`);
      assert.ok(y < 400, `${y}`);
    });
  });

  await t.step("the page fits a narrow phone, and nothing was logged as an error", async () => {
    for (const width of [360, 900, LAPTOP.viewport.width]) {
      await page.setViewportSize({ width, height: 640 });
      await eventually(async () => assert.equal(await overflow_px(page), 0));
    }
    assert.deepEqual(tab.errors, []);
  });
});
