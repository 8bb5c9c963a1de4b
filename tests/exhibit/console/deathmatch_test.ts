import assert from "node:assert/strict";
import { REFEREE } from "../../../mqtt/topics/avatar.ts";
import { testWith } from "../../needs.ts";
import { until } from "../../support/waiting.ts";
import { overflow_px, PHONE, shows, startBrowser } from "./browser.ts";
import { demo, mindOf } from "./demo.ts";

testWith(["chromium"], "the Deathmatch page drives the bot, saves its map, and lets a person play", async () => {
  await using run = await demo("neurobot", "--set", "agents.twin.arena={map: hall, rivals: []}");
  assert.match(run.output.stdout, /"gamebots":\{"bots":\d+,"observers":\d+\}/);
  await using mind = await mindOf(run, "neurobot");
  await using browser = await startBrowser();
  await using tab = await browser.open(run.url);
  const { page } = tab;
  const player = async (name: string) =>
    (await mind.insist(REFEREE, "twin", {})).players.find((it) => it.name === name);

  await page.getByRole("switch", { name: "Drive it" }).click();
  await shows(page, "#headline", "NeuroBot is being driven.");
  await page.keyboard.down("f");
  await shows(page, ".traffic pre", /SHOOT \{Location/);
  await page.keyboard.up("f");
  await page.keyboard.press("Escape");
  await page.getByRole("switch", { name: "Error correction" }).click();
  await page.getByRole("switch", { name: "Error correction", checked: true }).waitFor();
  await page.locator(".rays").waitFor({ state: "attached" });
  await page.getByRole("switch", { name: "Rays" }).click();
  await page.locator(".rays").waitFor({ state: "detached" });
  const [download] = await Promise.all([
    page.waitForEvent("download"),
    page.getByRole("button", { name: "map.csv" }).click(),
  ]);
  assert.match(Deno.readTextFileSync(await download.path()), /kind,x_m,y_m\r\nwall,/);

  await page.getByLabel("Your name").fill("<b>Ann");
  await page.getByRole("button", { name: "Join the game" }).click();
  await shows(page, "[aria-label='Kills and deaths'] li", /^<b>Ann \d+–\d+$/);
  const apart = (y_m: number) => ({ x_m: 10, y_m, heading_rad: 0 });
  await mind.insist(REFEREE, "twin", {
    players: { NeuroBot: { place: apart(10), frozen: true }, "<b>Ann": { place: apart(0) } },
  });
  await page.keyboard.down("d");
  await until("Ann to reach the east wall", async () => (await player("<b>Ann"))!.x_m > 19);
  await page.getByRole("img", { name: "The arena from above" }).hover();
  await page.mouse.down();
  await until("Ann to fire at the middle", async () => {
    const { firing, heading_rad } = (await player("<b>Ann"))!;
    return firing && Math.cos(heading_rad) < -0.5;
  });
  await page.keyboard.press("Escape");
  await until("Ann to leave", async () => !await player("<b>Ann"));
  await page.setViewportSize(PHONE.viewport);
  assert.deepEqual([await overflow_px(page), tab.errors], [0, []]);
});
