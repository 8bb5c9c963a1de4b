import assert from "node:assert/strict";
import type { Page } from "playwright-core";
import { facts } from "../../../exhibit/components/calibration/console.ts";
import { KINDS } from "../../../exhibit/components/kinds.ts";
import { loadSite } from "../../../exhibit/site/load.ts";
import { testWith } from "../../needs.ts";
import { overflow_px, PHONE, shows, startBrowser } from "./browser.ts";
import { demo, NOBODY } from "./demo.ts";

/** A site's pages are in the order of its menu, each with something that is there once its agents have spoken. */
const TOURS = [{
  site: "companion",
  flags: NOBODY,
  pages: {
    Room: ".legend .robot",
    Brainarium: "#headline em",
    Screen: ".screen",
    Lights: ".roll li",
    Hearing: ".spectrum rect",
    Robot: ".synapses .sensor",
    Bridge: ".chart",
    Network: "[data-projection]",
    Health: ".agent .vitals",
    Monitor: ".topics button",
    Calibrate: ".upkeep button",
  },
}, {
  site: "neurobot",
  flags: [],
  pages: {
    Deathmatch: "#headline em",
    Workspace: ".stimuli input",
    Health: ".agent .vitals",
    Monitor: ".topics button",
  },
}, {
  site: "lamprey",
  flags: ["--set", "agents.console.read_only=true"],
  pages: { Tissue: ".protocol li", Robot: ".sensor" },
}];

/** A line of the accessibility tree that has a control's role, and no quoted name after it. */
const UNNAMED =
  /^ *- (button|link|switch|checkbox|radio|slider|textbox|searchbox|combobox|spinbutton|application)(?!\w| ").*/gm;

async function unnamed(page: Page) {
  return (await page.locator("body").ariaSnapshot()).match(UNNAMED) ?? [];
}

testWith(["chromium"], "every page fits a phone, names its controls and logs no error", async (t) => {
  await using browser = await startBrowser();
  for (const { site, flags, pages } of TOURS) {
    await t.step(site, async () => {
      await using run = await demo(site, ...flags);
      await using tab = await browser.open(run.url, PHONE);
      const { page } = tab;
      await shows(page, "#link", "Live");
      const links = page.locator("nav a");
      assert.deepEqual((await links.allTextContents()).map((text) => text.split(" ")[0]), Object.keys(pages));

      await page.locator("main").waitFor();
      await page.keyboard.press("Tab");
      await page.keyboard.press("Enter");
      assert.equal(await page.locator("main:focus").count(), 1);

      for (const [i, [title, sign]] of Object.entries(pages).entries()) {
        await links.nth(i).press("Enter");
        await shows(page, "nav [aria-current]", new RegExp(`^${title}`));
        await page.locator(`main ${sign}`).first().waitFor({ state: "attached" });
        assert.deepEqual([title, await overflow_px(page), await unnamed(page), tab.errors], [title, 0, [], []]);
      }
    });
  }
});

Deno.test("a wizard is offered only where it has something to measure", async () => {
  const subjects = async (site: string) => facts(await loadSite(site, KINDS)).subjects;
  assert.deepEqual(await subjects("companion"), ["floor", "lights", "microphones", "robot"]);
  assert.deepEqual(await subjects("mini"), ["floor"]);
  assert.deepEqual(await subjects("lamprey"), ["robot", "tissue"]);
  assert.deepEqual(await subjects("neurobot"), []);
});
