import assert from "node:assert/strict";
import { GROUPING, HAPPENING } from "../../../mqtt/topics/mind.ts";
import { TRACKS } from "../../../mqtt/topics/room.ts";
import { PRESS } from "../../../mqtt/topics/twin.ts";
import { testWith } from "../../needs.ts";
import { repeatUntil, until } from "../../support/waiting.ts";
import { overflow_px, PHONE, shows, startBrowser } from "./browser.ts";
import { demo, mindOf, NOBODY } from "./demo.ts";

testWith(["chromium"], "the Room page plays games and leads the crowd", async (t) => {
  await using ada = await demo("ada", "--seed", "1", ...NOBODY);
  await using mind = await mindOf(ada, "ada");
  await using browser = await startBrowser();
  await using tab = await browser.open(ada.url, PHONE);
  const { page } = tab;
  const happenings = mind.collect(HAPPENING);
  const tracks = mind.collect(TRACKS);
  const groupings = mind.collect(GROUPING);
  const tap = async (across: number, down: number) => {
    const { width, height } = (await page.locator("canvas").boundingBox())!;
    await page.locator("canvas").tap({ position: { x: across * width, y: down * height } });
  };
  const happens = (kind: string) => until(kind, () => happenings.splice(0).find((it) => it.kind === kind));

  await t.step("taps win a Gunfight against someone who stands still", async () => {
    await page.getByRole("button", { name: "Gunfight" }).tap();
    await shows(page, "#mode", "Play");
    await shows(page, ".call", "Gunfight: stand on the floor to take part");
    await tap(0.25, 0.48);
    const { y_m } = await until("a track", () => tracks.at(-1)?.tracks[0]);
    const stop = mind.clock.every(
      500,
      () => mind.bus.request(PRESS, "twin", { presser: "foe", x_m: 3, y_m, kg: 80 }).catch(() => {}),
    );
    await happens("start");
    await shows(page, ".scores li", "You 3");
    assert.equal(await overflow_px(page), 0);
    // The floor can miss a jump that falls into a stall of the machine.
    const struck = () => happenings.filter(({ kind }) => kind === "hit" || kind === "out");
    for (const shot of [0, 1, 2]) await repeatUntil("a hit", () => tap(0.8, 0.48), () => struck()[shot]);
    assert.deepEqual(struck().map(({ kind, x_m }) => [kind, x_m! > 2]), [["hit", true], ["hit", true], ["out", true]]);
    await shows(page, ".call", "You win!");
    await happens("start");
    const own_m = Math.min(...tracks.at(-1)!.tracks.map(({ x_m }) => x_m));
    const shield = await repeatUntil(
      "a shield",
      () => page.locator("canvas").press("Space"),
      () => happenings.find(({ kind }) => kind === "shield"),
    );
    assert.ok(own_m < 2, `at ${shield.x_m} m, for a player at ${own_m} m`);
    assert.ok(Math.abs(shield.x_m! - own_m) < 0.66, `at ${shield.x_m} m, for a player at ${own_m} m`);
    stop();
  });

  await t.step("letting go frees the mode, and the player leaves the floor with the game", async () => {
    await page.getByRole("button", { name: "Let go" }).tap();
    await shows(page, ".dial p span", /% of usual time/);
    await page.getByRole("button", { name: "Hold Group" }).tap();
    await shows(page, "#visitors", "0");
  });

  await t.step("a tap moves Group's goal, and a button puts it back", async () => {
    const { goal } = await until("the goal", () => groupings.at(-1));
    await page.getByRole("button", { name: "Move the goal" }).tap();
    await tap(0.25, 0.25);
    await until("the new goal", () => groupings.at(-1)!.goal.x_m < -2 && groupings.at(-1)!.goal.y_m > 2);
    await page.getByRole("button", { name: "Put it back" }).tap();
    await until(
      "the old goal",
      () => groupings.at(-1)!.goal.x_m === goal.x_m && groupings.at(-1)!.goal.y_m === goal.y_m,
    );
    assert.deepEqual(tab.errors, []);
  });
});
