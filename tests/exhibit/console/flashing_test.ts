import assert from "node:assert/strict";
import type * as scenery from "../../../exhibit/components/screen/page/scenery.ts";
import type * as show from "../../../exhibit/components/screen/show/show.ts";
import { testWith } from "../../needs.ts";
import { inject, startBrowser } from "./browser.ts";

declare const modules: typeof scenery & typeof show;

/**
 * Draws four seconds of a room that changes everything at some rate, and returns the share of the picture that flashed
 * more than three times in a second. A flash is a rise and a fall of a tenth of full luminance (WCAG 2.1, 2.3.1).
 */
function flashing({ rate_hz, raw }: { rate_hz: number; raw: boolean }) {
  const width = 96;
  const height = 54;
  const frames_hz = 30;
  const canvas = document.createElement("canvas");
  const drawn = new modules.Scenery(canvas);
  const model = new modules.Show({ x_m: 0, y_m: 0 });
  const gl = canvas.getContext("webgl2")!;
  const rgba = new Uint8Array(4 * width * height);
  const pixels = Array.from(
    { length: width * height },
    () => ({ low: 1, high: 0, rising: true, turns: [] as number[] }),
  );
  let was = 0;
  for (let frame = 0; frame < 4 * frames_hz; frame++) {
    const on = Math.floor(2 * rate_hz * frame / frames_hz) % 2;
    const affect = { arousal: on, valence: on, joy: on, surprise: on, sadness: 1 - on, anger: 1 - on };
    if (on > was) model.happen({ kind: "win" });
    was = on;
    model.step(1 / frames_hz, affect, []);
    drawn.draw({ ...model.still(), ...raw && { affect } }, { from: 0.9, span: 0.25 }, width, height);
    gl.readPixels(0, 0, width, height, gl.RGBA, gl.UNSIGNED_BYTE, rgba);
    pixels.forEach((pixel, i) => {
      const light = [0.2126, 0.7152, 0.0722].reduce((sum, part, c) => sum + part * (rgba[4 * i + c] / 255) ** 2.2, 0);
      Object.assign(pixel, { low: Math.min(pixel.low, light), high: Math.max(pixel.high, light) });
      if ((pixel.rising ? pixel.high - light : light - pixel.low) < 0.1) return;
      Object.assign(pixel, { low: light, high: light, rising: !pixel.rising }).turns.push(frame);
    });
  }
  drawn.release();
  return pixels.filter(({ turns }) => turns.some((frame, i) => turns[i + 6] - frame < frames_hz)).length /
    pixels.length;
}

testWith(["chromium"], "however fast feelings and events come, no large part of the screen flashes", async () => {
  await using browser = await startBrowser();
  await using tab = await browser.open("about:blank");
  await inject(tab.page, "screen/page/scenery.ts", "screen/show/show.ts");
  const unsmoothed = await tab.page.evaluate(flashing, { rate_hz: 5, raw: true });
  assert.ok(unsmoothed > 0.15, `feelings that were drawn as they came flashed only ${unsmoothed} of it`);
  for (const rate_hz of [2, 3.75, 5, 7.5]) {
    const share = await tab.page.evaluate(flashing, { rate_hz, raw: false });
    assert.ok(share < 0.025, `${share} of it at ${rate_hz} Hz`);
  }
});
