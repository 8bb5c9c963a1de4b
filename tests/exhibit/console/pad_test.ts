import assert from "node:assert/strict";
import { RealClock } from "../../../core/clock.ts";
import { joinNudges } from "../../../exhibit/components/calibration/page/steering.ts";
import { Outbox } from "../../../exhibit/console/page/outbox.ts";
import { type Steer, WIZARD } from "../../../mqtt/topics/wizard.ts";
import { testWith } from "../../needs.ts";
import { stranger } from "../../support/brokers.ts";
import { until } from "../../support/waiting.ts";
import { overflow_px, PHONE, shows, startBrowser } from "./browser.ts";
import { litLab } from "./lit_lab.ts";

Deno.test("nudges that wait for a slow link go as one, in order, and none is lost", async () => {
  const sent: Steer[] = [];
  const link = Promise.withResolvers<void>();
  const outbox = new Outbox<Steer>(new RealClock(), {
    send: (request) => (sent.push(request), link.promise),
    merge: joinNudges,
    failed: (error) => assert.fail(String(error)),
  });
  const nudge = (pan_deg: number, tilt_deg: number): Steer => ({ action: "nudge", pan_deg, tilt_deg });
  const centred: Steer = { action: "answer", choice: "centred" };
  for (let i = 0; i < 101; i++) outbox.post(nudge(5, -0.25));
  outbox.post(centred);
  const emptied = outbox.post(nudge(1, 0));
  assert.equal(sent.length, 1);
  link.resolve();
  await emptied;
  assert.deepEqual(sent, [nudge(5, -0.25), nudge(360, -18), nudge(140, -7), centred, nudge(1, 0)]);
});

Deno.test("an answer is not sent after the nudge before it has failed", async () => {
  const sent: unknown[] = [];
  const errors: unknown[] = [];
  const outbox = new Outbox<Steer>(new RealClock(), {
    send: ({ action }) => (sent.push(action), Promise.reject("no link")),
    merge: joinNudges,
    failed: (error) => errors.push(error),
  });
  outbox.post({ action: "nudge", pan_deg: 1 });
  await outbox.post({ action: "answer", choice: "centred" });
  assert.deepEqual([sent, errors], [["nudge"], ["no link"]]);
});

testWith(["chromium"], "the Calibrate page steers a beam from a small phone", async (t) => {
  await using lab = await litLab();
  await using browser = await startBrowser();
  await using tab = await browser.open(`${lab.url}#lights`, { ...PHONE, viewport: { width: 360, height: 640 } });
  await using bus = await stranger(lab.mqttPort, "innervate/lab/calibration/steer");
  const { page } = tab;
  const wizard = lab.onlooker.collect(WIZARD);
  const turned = (axis: "pan_deg" | "tilt_deg") =>
    bus.heard.reduce((sum, { text }) => sum + Number(new RegExp(`"${axis}":([^,}]+)`).exec(text)?.[1] ?? 0), 0);
  const miss = (expected: string | RegExp) => shows(page, ".loupe figcaption", expected);

  await t.step("with pictures off, a gazer says how to allow them", async () => {
    await page.getByLabel("Fixture", { exact: true }).selectOption("gazers/eye");
    await shows(page, ".no-picture", /are off.*pictures: \{ enabled: true \}/);
    assert.equal(await page.locator("img").count(), 0);
  });

  await t.step("Enter takes the usual choice, and the pad and the main button share the screen", async () => {
    await page.getByRole("link", { name: "Calibrate" }).click();
    await page.locator(".upkeep > div", { hasText: "Light fingers" }).getByRole("button").click();
    await shows(page, ".instruction", /is not calibrated/);
    await page.keyboard.press("Enter");
    await miss("0 cm off");
    await page.evaluate(() => scrollTo(0, 0));
    const [pad, main] = await Promise.all(
      [".surface", ".choices .primary"].map((it) => page.locator(it).boundingBox()),
    );
    assert.ok(pad!.y + pad!.height <= main!.y);
    assert.ok(main!.y + main!.height <= 640);
    assert.equal(await overflow_px(page), 0);
  });

  await t.step("a button turns the beam, and the page shows by how far it misses", async () => {
    const [x_m, y_m] = (await lab.pool())!;
    await page.getByRole("button", { name: "Coarser steps" }).tap();
    await page.getByRole("button", { name: "Pan right" }).tap();
    // The chord of 3° on the circle round the place where the finger hangs.
    const chord_cm = 200 * Math.hypot(x_m + 2, y_m) * Math.sin(1.5 * Math.PI / 180);
    await until("the chord", async () => {
      return Math.abs(parseInt(await page.locator(".loupe figcaption").innerText()) - chord_cm) <= 1;
    });
  });

  await t.step("keys take it off the plan, where an arrow points to it, and back", async () => {
    for (const key of ["ArrowLeft", "+", ...Array(7).fill("ArrowUp")]) await page.keyboard.press(key);
    await page.locator(".plan .beam.away").waitFor({ state: "attached" });
    for (const key of [...Array(7).fill("ArrowDown"), "Shift+ArrowUp"]) await page.keyboard.press(key);
    await until("the finest step", () => Math.abs(turned("tilt_deg") - 0.05) < 1e-9);
    await miss(/^[01] cm off$/);
  });

  await t.step("a slow drag turns it less than a quick one, and neither scrolls the page", async () => {
    const touch = await page.context().newCDPSession(page);
    const { x, y, height } = (await page.locator(".surface").boundingBox())!;
    const drag = async (gap_s: number) => {
      const before = turned("pan_deg");
      const start_s = Date.now() / 1000;
      const at = (i: number) => ({
        timestamp: start_s + i * gap_s,
        touchPoints: [{ x: x + 20 + 20 * i, y: y + height - 10 - 20 * i }],
      });
      for (let i = 0; i <= 4; i++) {
        await touch.send("Input.dispatchTouchEvent", { type: i ? "touchMove" : "touchStart", ...at(i) });
      }
      await touch.send("Input.dispatchTouchEvent", { ...at(4), type: "touchEnd", touchPoints: [] });
      return before;
    };
    const slow = await drag(1);
    await until("80 px at 0.01° each", () => Math.abs(turned("pan_deg") - slow - 0.8) < 0.02);
    const quick = await drag(0.005);
    await until("80 px at 0.25° each", () => Math.abs(turned("pan_deg") - quick - 20) < 0.5);
    assert.equal(await page.evaluate(() => scrollY), 0);
  });

  await t.step("Enter, even after a tap on an arrow, goes on to the next point", async () => {
    await page.getByRole("button", { name: "Pan left" }).tap();
    await page.keyboard.press("Enter");
    await until("the second point", () => wizard.at(-1)?.run?.prompt.text.includes("point 2"));
    assert.deepEqual(tab.errors, []);
  });
});
