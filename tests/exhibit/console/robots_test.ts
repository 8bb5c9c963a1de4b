import assert from "node:assert/strict";
import { testWith } from "../../needs.ts";
import { overflow_px, PHONE, shows, startBrowser } from "./browser.ts";
import { demo } from "./demo.ts";

testWith(
  ["chromium"],
  "a click kills a Khepera's sensor on every page, and the twin is calibrated by hand",
  async () => {
    await using run = await demo("khepera");
    await using browser = await startBrowser();
    await using tab = await browser.open(run.url);
    await using phone = await browser.open(run.url, PHONE);
    const { page } = tab;
    await page.getByRole("switch", { name: "Sensor 1", exact: true }).click();
    await phone.page.getByRole("switch", { name: "Sensor 1 on the robot", checked: false }).press("Enter");
    await page.getByRole("switch", { name: "Sensor 1", exact: true, checked: true }).waitFor();
    assert.equal(await overflow_px(phone.page), 0);

    await page.getByRole("link", { name: "Calibrate" }).click();
    for (const name of ["Start", "Put the twin against a white wall", "It is there"]) {
      await page.getByRole("button", { name }).click();
    }
    // Six radii by the data sheet, on wheels that are 4 % larger.
    await shows(page, ".workbench output", /^A ruler reads 17\d mm\.$/);
    assert.deepEqual([...tab.errors, ...phone.errors], []);
  },
);

testWith(["chromium"], "the Vision page shows the patches and maps, closes an eye, and starts again", async () => {
  await using run = await demo("koala");
  await using browser = await startBrowser();
  await using tab = await browser.open(run.url);
  const { page } = tab;
  await page.getByRole("img", { name: "The left patch" }).click();
  await page.getByText("Left, closed").waitFor();
  await page.getByRole("switch", { name: "Plasticity" }).click();
  await shows(page, "#headline", /frozen/);
  await page.getByRole("button", { name: "Grow again…" }).click();
  await page.getByRole("button", { name: "Grow again", exact: true }).click();
  await shows(page, ".explanation", /^0 iterations/);
  assert.deepEqual(tab.errors, []);
});

testWith(
  ["chromium"],
  "the Tissue page shows traces, rates and the path, and pauses and starts protocols",
  async () => {
    await using run = await demo("lamprey");
    await using browser = await startBrowser();
    await using tab = await browser.open(run.url, PHONE);
    const { page } = tab;
    await shows(page, "#headline", /being stimulated/);
    for (const drawn of ['.traces .spikes[d*="V"]', '.rates polyline[points*=" "]', '.paths polyline[points*=" "]']) {
      await page.locator(drawn).first().waitFor({ state: "attached" });
    }
    for (const name of ["Pause", "Abandon"]) await page.getByRole("button", { name }).click();
    await shows(page, "#headline", /at rest/);
    await page.getByRole("combobox", { name: "Protocol" }).selectOption("stability.yaml");
    await page.getByRole("button", { name: "Start" }).click();
    await shows(page, ".protocol [aria-current]", /First set/);
    assert.deepEqual([await overflow_px(page), tab.errors], [0, []]);
  },
);
