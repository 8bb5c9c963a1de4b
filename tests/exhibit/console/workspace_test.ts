import assert from "node:assert/strict";
import { testWith } from "../../needs.ts";
import { until } from "../../support/waiting.ts";
import { overflow_px, PHONE, shows, startBrowser } from "./browser.ts";
import { demo } from "./demo.ts";

testWith(["chromium"], "the Workspace page shows spikes, sets a stimulus by hand, silences and pauses", async () => {
  await using run = await demo("neurobot", "--set", "agents.twin.arena={ map: hall, rivals: [] }");
  await using browser = await startBrowser();
  await using tab = await browser.open(`${run.url}#workspace`, PHONE);
  const { page } = tab;
  await until(
    "spikes in every node",
    () =>
      page.locator(".rasters canvas").evaluateAll((all: HTMLCanvasElement[]) =>
        all.length === 4 &&
        all.every((it) => it.getContext("2d")!.getImageData(0, 0, it.width, it.height).data.some(Boolean))
      ),
  );
  await page.getByRole("slider", { name: "Value of enemy-proximity" }).fill("70");
  await shows(page, "#headline", /chasing/);
  await page.getByRole("checkbox", { name: "Let chasing fire" }).click();
  await shows(page, "#headline", /^Now (?!.*chasing)/);
  await page.getByRole("switch", { name: "Pause" }).click();
  await shows(page, "#headline", /^Paused/);
  assert.equal(await overflow_px(page), 0);
  assert.deepEqual(tab.errors, []);
});
