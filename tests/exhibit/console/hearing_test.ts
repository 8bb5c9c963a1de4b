import assert from "node:assert/strict";
import { hallText } from "../../edge/microphones/stage.ts";
import { scratch, testWith } from "../../needs.ts";
import { overflow_px, PHONE, shows, startBrowser } from "./browser.ts";
import { demo } from "./demo.ts";

testWith(
  ["chromium"],
  "a click, a key or a double click claps, and the Hearing page shows where it was heard",
  async () => {
    using folder = scratch();
    await using run = await demo(folder.write("site.yaml", hallText()));
    await using browser = await startBrowser();
    await using tab = await browser.open(`${run.url}#hearing`);
    const { page } = tab;
    await page.locator(".spectrum rect").first().waitFor();
    await page.locator("canvas").click();
    await shows(page, ".heard tbody tr:first-child", /^clap.*%-?0\.0, -?0\.0$/);
    for (const key of ["ArrowRight", "Space"]) await page.keyboard.press(key);
    await shows(page, ".heard tbody tr:first-child", /^clap.*%-3\.8, /);

    await page.getByRole("link", { name: "Room" }).click();
    await page.getByText("double-click to clap").waitFor();
    await page.locator("canvas").dblclick();
    await using phone = await browser.open(`${run.url}#hearing`, PHONE);
    await shows(phone.page, ".heard tbody tr:first-child", /^clap.*%-?0\.0, -?0\.0$/);
    assert.equal(await overflow_px(phone.page), 0);
    assert.deepEqual([...tab.errors, ...phone.errors], []);
  },
);
