import assert from "node:assert/strict";
import { readRecording } from "../../../core/wav/file.ts";
import { wavHeader } from "../../../core/wav/format.ts";
import { encodeSamples } from "../../../core/wav/samples.ts";
import { scratch, testWith, testWithData } from "../../needs.ts";
import { eventually } from "../../support/waiting.ts";
import { overflow_px, PHONE, shows, startBrowser } from "./browser.ts";
import { demo } from "./demo.ts";

const colours = () => demo("colours", "--set", "agents.bridge.socketServer.port=0");

testWith(["chromium"], "the avatar is graded by key and by number, and the tabs show the config's plots", async () => {
  await using run = await colours();
  await using browser = await startBrowser();
  await using tab = await browser.open(run.url, PHONE);
  const { page } = tab;
  await shows(page, "#headline", /^Grade Saw (Red|Blue) Pointed (Left|Right)/);
  await page.keyboard.press("y");
  await shows(page, ".strings li", "bridge REWARD syn_EE 1;");
  // The newest string is first. Until the next question is among them, the headline may still be that of the last.
  await shows(page, ".strings ol", /Saw_\w+_Pointed.*REWARD syn_EE 1;/);
  await shows(page, "#headline", /^Grade/);
  await page.getByRole("spinbutton", { name: "Grade" }).fill("3");
  await page.keyboard.press("Enter");
  await shows(page, ".strings li", "bridge REWARD syn_EE -0.4;");
  await page.getByRole("textbox", { name: "A string" }).fill("<b>y</b>");
  await page.keyboard.press("Enter");
  await shows(page, ".strings li", "mqtt <b>y</b>");
  await eventually(async () =>
    assert.deepEqual([await page.locator(".chart rect").count(), await page.locator(".chart polyline").count()], [2, 4])
  );
  await page.getByRole("button", { name: "Spikes" }).click();
  await page.locator('.chart g path[d*="v"]').first().waitFor({ state: "attached" });
  assert.deepEqual([await overflow_px(page), tab.errors], [0, []]);
});

testWithData("a happy voice at the browser's microphone rewards it", async (data) => {
  using folder = scratch();
  const padded = new Float32Array(4 * 16_000);
  padded.set((await readRecording(`${data}/emodb/wav/16a04Fa.wav`, { longest_s: 9 })).samples);
  const voice = folder.write(
    "voice.wav",
    Uint8Array.from([...wavHeader(1, 16_000, padded.length), ...encodeSamples([padded])]),
  );
  await using run = await colours();
  await using browser = await startBrowser(
    "--use-fake-ui-for-media-stream",
    "--use-fake-device-for-media-stream",
    `--use-file-for-fake-audio-capture=${voice}`,
  );
  await using tab = await browser.open(run.url);
  await tab.page.getByRole("switch", { name: "Tone of voice" }).click();
  await shows(tab.page, ".strings li", "bridge REWARD syn_EE 1;");
  assert.deepEqual(tab.errors, []);
}, ["chromium"]);
