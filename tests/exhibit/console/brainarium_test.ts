import assert from "node:assert/strict";
import { CUES, GROUPING } from "../../../mqtt/topics/mind.ts";
import { HOLD } from "../../../mqtt/topics/room.ts";
import { testWith } from "../../needs.ts";
import { eventually, until } from "../../support/waiting.ts";
import { overflow_px, PHONE, shows, startBrowser } from "./browser.ts";
import { demo, mindOf } from "./demo.ts";

testWith(["chromium"], "a read-only console shows the public the room's mind", async (t) => {
  await using ada = await demo("ada", "--seed", "1", "--set", "agents.console.read_only=true");
  await using mind = await mindOf(ada, "ada");
  await using browser = await startBrowser();
  await using tab = await browser.open(`${ada.url}#brainarium`, PHONE);
  const { page } = tab;
  const figure = async (selector: string, name: string) => Number(await page.locator(selector).getAttribute(name));

  await t.step("the Brainarium follows the mode, the goals, the feelings and the microphones", async () => {
    await mind.insist(HOLD, "modes", { mode: "explore" });
    await shows(page, "#headline", /^Ada is exploring, and feels \w+\.$/);
    await shows(page, "#happiness", /^0\.[1-9]/);
    await shows(page, ".feeling .levels div", /^(Joy|Surprise)0\.[1-9]/);
    await until("arousal", async () => await figure("#mood", "cy") < 60);
    const chosen = (mode: string) => figure(`.neurons [data-mode=${mode}] .select .activity`, "r");
    await until("a winner", async () => await chosen("explore") > 10 && await chosen("sleep") < 3);
    await eventually(async () => assert.equal(await page.locator(".listening rect").count(), 16));
    assert.equal(await overflow_px(page), 0);
  });

  await t.step("each weight is drawn under its own cue and crowd, by area", async () => {
    const weights = (cue: string, crowd: number, weight: number) =>
      [0, 1, 2, 3].map((row) => CUES.map((it) => it === cue && row === crowd ? weight : 0));
    // The group agent has its own say now and then.
    mind.clock.every(100, () =>
      mind.bus.publish(GROUPING, {
        ...{ goal: { x_m: 0, y_m: 0 }, crowdedness: 2, cue: "blue-bullet", chosen_by: "memory" } as const,
        appetitive: weights("blue-bullet", 2, 0.8),
        aversive: weights("white-flash", 0, 0.2),
      }));
    await shows(page, "#cue", "Trying blue running lights, from memory");
    await until("a disc twice as wide as the ring", async () => {
      const ring = await figure("[data-cue=white-flash] .aversive >> nth=0", "r");
      return ring > 0 && await figure("[data-cue=blue-bullet] .appetitive >> nth=2", "r") === 2 * ring;
    });
  });

  await t.step("it offers no operator's page and no control", async () => {
    assert.deepEqual((await page.locator("nav a").allTextContents()).map((it) => it.trim()), [
      "Room",
      "Brainarium",
      "Screen",
      "Hearing",
    ]);
    await page.getByRole("link", { name: "Room" }).click();
    await shows(page, "#mode", "Explore");
    assert.equal(await page.locator("main :is(button:enabled, input, .pressable)").count(), 0);
    assert.deepEqual(tab.errors, []);
  });
});
