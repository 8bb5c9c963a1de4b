import assert from "node:assert/strict";
import { testWith } from "../../../needs.ts";
import { eventually } from "../../../support/waiting.ts";
import { startBrowser } from "../../console/browser.ts";
import { demo, NOBODY } from "../../console/demo.ts";

/** The colour of the first scanner and of its returns. */
const INK = [0x5f, 0xd4, 0xe8];

testWith(
  ["chromium"],
  "the Room page draws a scanner, and its returns from someone who presses on the plan",
  async () => {
    await using running = await demo("gallery", ...NOBODY);
    await using browser = await startBrowser();
    await using tab = await browser.open(running.url);
    const canvas = tab.page.locator("canvas").first();
    const inked = (share: number) =>
      canvas.evaluate((element, { ink, share }) => {
        const { width, height } = element;
        const margin = (1 - share) / 2;
        const { data } = element.getContext("2d").getImageData(
          margin * width,
          margin * height,
          share * width,
          share * height,
        );
        return data.filter((_, at) => at % 4 === 0 && ink.every((level, i) => data[at + i] === level)).length;
      }, { ink: INK, share });
    await eventually(async () => assert.ok(await inked(1) > 20));
    assert.equal(await inked(0.3), 0);
    // Whoever stands there while the scanners learn the room is background, so the visitor keeps moving.
    const box = (await canvas.boundingBox())!;
    await canvas.hover();
    await tab.page.mouse.down();
    let step = 0;
    await eventually(async () => {
      await tab.page.mouse.move(box.x + box.width * (0.5 + 0.1 * Math.sin(step++ / 5)), box.y + box.height / 2);
      assert.ok(await inked(0.3) > 0);
    });
    assert.deepEqual(tab.errors, []);
  },
);
