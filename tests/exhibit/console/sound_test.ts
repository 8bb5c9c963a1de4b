import assert from "node:assert/strict";
import { testWith } from "../../needs.ts";
import { until } from "../../support/waiting.ts";
import { startBrowser } from "./browser.ts";
import { demo } from "./demo.ts";

declare const heard: AnalyserNode[];

/** Listens to whatever the page sends to its loudspeakers. */
function eavesdrop() {
  const heard = [] as AnalyserNode[];
  const { connect } = AudioNode.prototype;
  Object.assign(globalThis, { heard });
  AudioNode.prototype.connect = function (this: AudioNode, to: AudioNode) {
    if (to instanceof AudioDestinationNode) heard.push(Reflect.apply(connect, this, [new AnalyserNode(this.context)]));
    return Reflect.apply(connect, this, [to]);
  } as typeof connect;
}

testWith(
  ["chromium"],
  "the sound button plays the composer's music on every page, until it is pressed again",
  async () => {
    await using ada = await demo("ada", "--seed", "1");
    await using browser = await startBrowser();
    await using tab = await browser.open(`${ada.url}#health`);
    const { page } = tab;
    await page.evaluate(eavesdrop);
    await page.getByRole("button", { name: "Sound" }).click();
    await page.getByRole("link", { name: "Hearing" }).click();
    await until("music", () =>
      page.evaluate(() => {
        const samples = new Float32Array(2048);
        heard[0]?.getFloatTimeDomainData(samples);
        return Math.max(...samples) > 0.02;
      }));
    await page.getByRole("button", { name: "Sound", pressed: true }).click();
    await until("silence", () => page.evaluate(() => heard[0].context.state === "closed"));
    assert.deepEqual(tab.errors, []);
  },
);
